"""User positions from NumPy and MATLAB files. Shapes are checked before any data is loaded."""

import io
import struct
import zlib
from collections.abc import Callable
from math import prod
from typing import Any

import numpy as np

from dfpfa.errors import InputError
from dfpfa.files.headers import coordinate_columns, is_header
from dfpfa.files.numbers import to_metres
from dfpfa.files.tables import Positions, looks_numbered
from dfpfa.files.workbooks import MAX_UNPACKED_BYTES
from dfpfa.scenario import MAX_USERS

_NUMERIC = ("double", "single", "int", "uint")
_PREFERRED = ("users_m", "users", "positions")

Shapes = dict[str, tuple[int, ...]]


def _check_size(shape: tuple[int, ...]) -> None:
    if prod(shape) > 3 * MAX_USERS:
        raise InputError(f"an array of shape {shape} is beyond the limit of {MAX_USERS} users")


def _from_matrix(matrix: Any, unit: str = "m") -> Positions:
    """One user a row or, if only that reading has 2 or 3 coordinates, one a column."""
    if matrix.dtype.kind not in "fiu":
        raise InputError(f"holds {matrix.dtype} values; positions must be real numbers")
    matrix = np.atleast_2d(matrix).astype(float)
    word = "row"
    if matrix.ndim == 2 and len(matrix) in (2, 3) and matrix.shape[1] not in (2, 3):
        if looks_numbered(matrix[:, 0]):
            raise InputError("row 1: the first column may be a count or a user; save it as U × 3")
        matrix, word = matrix.T, "column"
    if matrix.ndim != 2 or matrix.shape[1] not in (2, 3) or not len(matrix):
        raise InputError(f"holds an array of shape {matrix.shape}; save it as U × 3 or U × 2")
    points = np.pad(_scaled(matrix, unit), ((0, 0), (0, 3 - matrix.shape[1])))
    return points, [f"{word} {number + 1}" for number in range(len(points))]


def _scaled(values: Any, unit: str) -> Any:
    def scale(value: float) -> float:
        return to_metres("", repr(float(value)), ".", unit) if np.isfinite(value) else value

    return np.vectorize(scale, otypes=[float])(values)


def _from_vectors(names: list[str], load: Callable[[str], Any]) -> Positions:
    """Variables or fields named like the columns of a table."""
    columns = coordinate_columns(names)
    units = {unit for _, unit in columns.values()}
    if "" in units and units - {"", "m"}:
        raise InputError("some of x, y and z name a unit and some do not; name it in all")
    vectors = [(load(names[columns[axis][0]]), columns[axis][1]) for axis in sorted(columns)]
    sizes = {size for vector, _ in vectors for size in (vector.size, max(vector.shape, default=1))}
    if len(sizes) > 1 or any(vector.dtype.kind not in "fiu" for vector, _ in vectors):
        raise InputError("x, y and z must be real vectors of one length")
    return _from_matrix(np.column_stack([_scaled(v.ravel(), unit) for v, unit in vectors]))


def positions_from_npy(content: bytes) -> Positions:
    """A plain or structured array. Object arrays, which need unpickling, are refused."""
    file, layout = io.BytesIO(content), np.lib.format
    first = layout.read_magic(file) == (1, 0)
    shape, _, dtype = (layout.read_array_header_1_0 if first else layout.read_array_header_2_0)(
        file
    )
    _check_size(shape)
    if dtype.hasobject or dtype.itemsize * prod(shape) > len(content):
        raise InputError("is cut short, or holds Python objects, which are never unpickled")
    array = np.load(io.BytesIO(content), allow_pickle=False)
    if dtype.names and is_header(list(dtype.names)):
        return _from_vectors(list(dtype.names), array.__getitem__)
    return _from_matrix(array)


def _from_variables(shapes: Shapes, read: Callable[[str], Any]) -> Positions:
    def load(name: str) -> Any:
        _check_size(shapes[name])
        return read(name)

    if is_header(list(shapes)):
        return _from_vectors(list(shapes), load)
    names = [name for name, shape in shapes.items() if len(shape) == 2 and {2, 3} & set(shape)]
    names = [name for name in names if name.lower() in _PREFERRED] or names
    if len(names) != 1:
        found = ", ".join(f"{name} {shape}" for name, shape in shapes.items())[:200] or "none"
        raise InputError(
            "needs one U × 3 matrix, one called users, or vectors x, y and z (not a table, struct "
            f"or cell); its numeric variables: {found}"
        )
    suffix = names[0].rpartition("_")[2].lower()
    return _from_matrix(load(names[0]), suffix if suffix in ("mm", "cm", "km", "ft") else "m")


def _check_unpacked_size(content: bytes) -> None:
    """Walk a version 5 file's elements, and refuse compressed ones that expand too far."""
    order, at, room = "<" if content[126:128] == b"IM" else ">", 128, MAX_UNPACKED_BYTES
    while content.startswith(b"MATLAB") and at + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}II", content, at)
        if kind == 15:
            room -= len(zlib.decompressobj().decompress(content[at + 8 : at + 8 + size], room))
            if room <= 0:
                raise InputError(
                    f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MiB"
                )
        at += 8 + size


def positions_from_mat(content: bytes) -> Positions:
    """A MATLAB file of any version."""
    import h5py
    from scipy.io import loadmat, whosmat

    if content.startswith(b"MATLAB 7.3"):  # HDF5, with each array transposed
        with h5py.File(io.BytesIO(content)) as file:
            local = (
                name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink)
            )
            sets = {name: file[name] for name in local if isinstance(file[name], h5py.Dataset)}
            shapes = {
                name: data.shape[::-1]
                for name, data in sets.items()
                if data.dtype.kind == "f" and not data.external and not data.is_virtual
            }
            return _from_variables(shapes, lambda name: sets[name][...].T)
    _check_unpacked_size(content)
    listed = whosmat(io.BytesIO(content))
    shapes = {name: shape for name, shape, kind in listed if kind.startswith(_NUMERIC)}
    return _from_variables(shapes, lambda n: loadmat(io.BytesIO(content), variable_names=[n])[n])
