"""User positions from an Excel workbook."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from dfpfa.errors import InputError
from dfpfa.files.headers import is_header
from dfpfa.files.tables import Positions, is_numeric, positions_from_rows, tidy

MAX_UNPACKED_BYTES = 2**25
_COLUMNS = 256


def _rows(formulas: Any, values: Any) -> Iterator[tuple[int, list[str]]]:
    """A sheet's cells as text. A formula without a stored value stays a formula, not a blank."""
    for sheet in (formulas, values):
        sheet.reset_dimensions()  # some writers state a wrong size, which would cut rows off
    pairs = zip(*(s.iter_rows(values_only=True) for s in (formulas, values)), strict=True)
    for number, (typed, computed) in enumerate(pairs, 1):
        if len(typed) > _COLUMNS or number > 2**20:
            raise InputError(f"row {number}: beyond the limit of {_COLUMNS} columns or 2²⁰ rows")
        cells = (a if b is None else b for a, b in zip(typed, computed, strict=True))
        yield number, ["" if cell is None else str(cell) for cell in cells]


def positions_from_workbook(content: bytes) -> Positions:
    """The table on the one sheet that has positions."""
    from openpyxl import load_workbook

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB")
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        books = [
            load_workbook(io.BytesIO(content), read_only=True, data_only=v) for v in (False, True)
        ]
        sheets = {
            a.title: tidy(_rows(a, b)) for a, b in zip(*(b.worksheets for b in books), strict=True)
        }
    headed, numeric = (
        [title for title, rows in sheets.items() if any(test(cells) for _, cells in rows)]
        for test in (is_header, is_numeric)
    )
    tables = headed or numeric
    if len(tables) > 1:
        raise InputError(f"sheets {', '.join(map(repr, tables))} may each hold users; keep one")
    return positions_from_rows(sheets[tables[0]] if tables else max(sheets.values(), key=len))
