"""Reading user positions from a file of any supported kind."""

from pathlib import Path

from dfpfa.arrays import Floats
from dfpfa.errors import InputError
from dfpfa.files.matrices import positions_from_mat, positions_from_npy
from dfpfa.files.reading import decode, read_bytes
from dfpfa.files.tables import Positions, positions_from_text
from dfpfa.files.workbooks import positions_from_workbook
from dfpfa.physics.geometry import checked_users
from dfpfa.scenario import Scenario

MAX_USERS_BYTES = 2**23

_BINARY = (
    (b"PK", ".xlsx", positions_from_workbook),
    (b"\x93NUMPY", ".npy", positions_from_npy),
    (b"MATLAB", ".mat", positions_from_mat),
)


def _positions(content: bytes, suffix: str) -> Positions:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old or encrypted Excel file; save it as plain .xlsx or as CSV")
    binary = b"\0" in content[:200]  # MATLAB's `save -ascii` writes text to a .mat file
    for signature, kind, reader in _BINARY:
        if binary and (content.startswith(signature) or suffix == kind):
            try:
                return reader(content)
            except InputError:
                raise
            except Exception as error:  # each library has its own many ways to report damage
                cause = f"{type(error).__name__}: {str(error)[:100]}"
                raise InputError(f"damaged, or not a {kind} file ({cause})") from None
    return positions_from_text(decode(content))


def read_users(path: str | Path, scenario: Scenario | None = None) -> Floats:
    """Positions (U, 3) in metres from delimited text, `.xlsx`, `.npy` or `.mat`.

    Whatever could be read in two ways, or cannot be served under `scenario`, raises an
    `InputError` with the row and the cause.
    """
    try:
        content = read_bytes(Path(path), MAX_USERS_BYTES)
        points, names = _positions(content, Path(path).suffix.lower())
        return checked_users(points, scenario or Scenario(), names)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
