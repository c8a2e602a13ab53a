"""User positions from rows of text cells, as a text file or a sheet gives them."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

import numpy as np

from dfpfa.arrays import Floats
from dfpfa.errors import InputError
from dfpfa.files.headers import coordinate_columns, is_header, words
from dfpfa.files.numbers import decimal_mark, split_number, to_metres
from dfpfa.quantities import METRES
from dfpfa.scenario import MAX_USERS

Row = tuple[int, list[str]]
Positions = tuple[Floats, list[str]]
"""Points (U, 3) in metres, and where in the file each came from."""

_DELIMITERS = ("\t", ";", ",", "|", " ")
_PREAMBLE_ROWS = 100
_SUMMARIES = {"total", "totals", "sum", "subtotal", "mean", "average", "median", "min", "max"}
_TOKEN = re.compile(r'"[^"]*"|[^ \t]+(?: +[(\[][^)\]]*[)\]])?')  # `x (m)` is one heading


def tidy(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    """The rows that hold anything, their cells trimmed; too many are refused unread."""
    trimmed = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    kept = list(islice((row for row in trimmed if any(row[1])), MAX_USERS + 2 * _PREAMBLE_ROWS + 1))
    if len(kept) > MAX_USERS + 2 * _PREAMBLE_ROWS:
        raise InputError(f"more rows than the limit of {MAX_USERS} users")
    return kept


def _tokens(line: str) -> list[str]:
    """Cells between spaces. NumPy's `savetxt` writes its header as a comment."""
    if len(line) > 10_000:
        return [line]
    cells = [token.strip('"') for token in _TOKEN.findall(line.strip())]
    return cells[1:] if cells[:1] in (["#"], ["%"]) and is_header(cells) else cells


def _split(text: str, delimiter: str) -> list[Row]:
    lines = io.StringIO(text)
    if delimiter == " ":
        return tidy(enumerate(map(_tokens, lines), 1))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        rows = tidy((reader.line_num, cells) for cells in reader)
    except csv.Error:
        return []
    for number, cells in rows:  # an unclosed quote would swallow the users after it
        if any(re.search(rf"\n[^\n]*\d[ ]*{re.escape(delimiter)} *[-+]?\d", c) for c in cells):
            raise InputError(f"row {number}: a quoted cell runs over other rows; close its quote")
    return rows


def is_numeric(cells: list[str]) -> bool:
    """Whether a row is two or more numbers and nothing else."""
    filled = [cell for cell in cells if cell]
    return len(filled) >= 2 and all(map(split_number, filled))


def positions_from_text(text: str) -> Positions:
    """Split by the delimiter that reveals a header or, failing that, the most rows of numbers."""
    text = re.sub(r'\A"?sep=."?', "", text)  # Excel's hint
    tables = {delimiter: _split(text, delimiter) for delimiter in _DELIMITERS}

    def evidence(delimiter: str) -> tuple[bool, int]:
        rows = [cells for _, cells in tables[delimiter][:_PREAMBLE_ROWS]]
        header = next((cells for cells in rows if is_header(cells)), None)
        if header:
            return True, sum(len(c) == len(header) and any(map(split_number, c)) for c in rows)
        return False, sum(map(is_numeric, rows))

    delimiter = max(_DELIMITERS, key=evidence)
    return positions_from_rows(tables[delimiter], delimiter)


def looks_numbered(values: Floats) -> bool:
    """Whether a column counts 0, 1, 2, ... or 1, 2, 3, ..."""
    return len(values) >= 3 and values[0] in (0, 1) and bool(np.all(np.diff(values) == 1))


def _is_comment(cells: list[str]) -> bool:
    """A line that starts with # or %, unless that is a user's label, as in `#7`."""
    return cells[0].startswith(("#", "%")) and not re.fullmatch(r"#\d+|#[A-Z/0]+[!?]?", cells[0])


def _without_header(rows: list[Row]) -> tuple[int, dict[str, tuple[int, str]], int]:
    """Where the numbers start, the columns they are taken for, and the table's width."""
    start = next((i for i, (_, cells) in enumerate(rows) if is_numeric(cells)), None)
    if start is None:
        where = f"row {rows[0][0]}: " if rows else ""
        raise InputError(
            f"{where}no users found; give a header with x and y, or 2 or 3 numbers a row"
        )
    filled = sorted(
        {i for _, cells in rows[start:] if is_numeric(cells) for i, c in enumerate(cells) if c}
    )
    for number, cells in rows[:start]:
        texts = [cell for cell in cells if cell]
        if _is_comment(cells):
            continue
        if split_number(texts[0]) or sum(map(bool, map(split_number, texts))) >= 2:
            raise InputError(f"row {number}: {', '.join(texts)[:60]!r} is not a row of numbers")
        if len(texts) == len(filled):
            raise InputError(
                f"row {number}: the header {', '.join(texts)[:60]!r} does not name x and y, "
                f"with no unit or one of {', '.join(METRES)}"
            )
    if len(filled) > 3:
        widest = max(rows[start:], key=lambda row: sum(map(bool, row[1])))[0]
        raise InputError(f"row {widest}: {len(filled)} columns but no header; name x, y and z")
    return start, {axis: (i, "") for axis, i in zip("xyz", filled, strict=False)}, filled[-1] + 1


def _check_units(columns: dict[str, tuple[int, str]], titles: list[Row], number: int) -> None:
    """A column without a unit is in metres, unless something nearby suggests otherwise."""
    bare = [axis for axis, (_, unit) in columns.items() if not unit]
    hints = [(number, unit) for _, unit in columns.values() if unit not in ("", "m")]
    others = {*METRES, "wavelengths"} - {"m", "in"}
    hints += [(n, word) for n, cells in titles for word in words(" ".join(cells)) if word in others]
    if bare and hints:
        raise InputError(
            f"row {hints[0][0]}: mentions {hints[0][1]}, but column {bare[0]} has no unit; "
            f"write it in the header, as in {bare[0]} (m)"
        )


def _with_header(rows: list[Row], at: int) -> tuple[int, dict[str, tuple[int, str]], int]:
    """As `_without_header`. A row of units may follow the header."""
    number, header = rows[at]
    try:
        columns = coordinate_columns(header)
    except InputError as error:
        raise InputError(f"row {number}: {error}") from None
    below = rows[at + 1][1] if at + 1 < len(rows) else []
    units = {axis: " ".join(words("".join(below[i : i + 1]))) for axis, (i, _) in columns.items()}
    if all(
        units[axis] in METRES and own in ("", units[axis]) for axis, (_, own) in columns.items()
    ):
        return at + 2, {axis: (i, units[axis]) for axis, (i, _) in columns.items()}, len(header)
    return at + 1, columns, len(header)


def positions_from_rows(rows: list[Row], delimiter: str = "") -> Positions:
    """Read a table whose cells were split at `delimiter`; "" stands for a sheet."""
    at = next((i for i, row in enumerate(rows[:_PREAMBLE_ROWS]) if is_header(row[1])), None)
    start, columns, width = _without_header(rows) if at is None else _with_header(rows, at)
    header = None if at is None else rows[at][1]
    _check_units(columns, rows[: start if at is None else at], rows[max(start - 1, 0)][0])
    if at is not None and (above := [n for n, cells in rows[:at] if is_numeric(cells)]):
        raise InputError(f"row {above[0]}: numbers above the header; move or remove them")

    names, found = [], []
    for number, cells in rows[start:]:
        if cells == header or _is_comment(cells):
            continue
        if any(cells[width:]) or (delimiter == " " and len(cells) != width):
            raise InputError(
                f"row {number}: {len(cells)} cells where {width} are expected; "
                "is a decimal comma or a space splitting a cell?"
            )
        if labels := _SUMMARIES.intersection(cell.lower().rstrip(":") for cell in cells):
            raise InputError(f"row {number}: {labels.pop()!r} looks like a summary; remove the row")
        names.append(f"row {number}")
        for axis, (index, unit) in columns.items():
            place, cell = f"row {number}, {axis}", "".join(cells[index : index + 1])
            if not (parts := split_number(cell)):
                cause = f"{cell[:40]!r} is not a finite number" if cell else "the cell is empty"
                raise InputError(f"{place}: {cause}")
            if unit and parts[1] not in ("", unit):
                raise InputError(f"{place}: {cell} is not in the column's unit, {unit}")
            found.append((place, parts[0], parts[1] or unit))
    if not names:
        raise InputError("no users below the header")
    if len({unit or "m" for *_, unit in found}) > 1 and (bare := [f for f in found if not f[2]]):
        raise InputError(f"{bare[0][0]}: {bare[0][1]} has no unit, while other cells have one")

    small_units = any(unit in ("mm", "cm") for *_, unit in found)
    doubtful = "," * (small_units or delimiter == ",") + "." * (small_units and delimiter == ";")
    mark = decimal_mark([(place, digits) for place, digits, _ in found], doubtful)
    values = [to_metres(place, digits, mark, unit) for place, digits, unit in found]
    by_axis = dict(zip(columns, np.reshape(values, (len(names), -1)).T, strict=True))
    points = np.column_stack([by_axis.get(axis, np.zeros(len(names))) for axis in "xyz"])
    if header is None and looks_numbered(points[:, 0]) and np.all(points[:, 2] > 0):
        raise InputError(f"{names[0]}: the first column may be x or a count; add a header")
    return points, names
