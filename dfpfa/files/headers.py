"""Recognising the x, y and z columns of a table, and their units."""

import re

from dfpfa.errors import InputError
from dfpfa.quantities import METRES

_FILLER = {"pos", "position", "coord", "coordinate", "user", "ue", "location", "loc", "axis"}
_HEIGHTS = {"h", "height", "altitude", "alt", "elevation", "elev"}
_SPELLINGS = {"feet": "ft", "foot": "ft", "inch": "in", "inches": "in"} | {
    f"{prefix}{word}": symbol
    for prefix, symbol in (("", "m"), ("milli", "mm"), ("centi", "cm"), ("kilo", "km"))
    for word in ("metre", "metres", "meter", "meters")
}


def words(text: str) -> list[str]:
    """The words of a heading in lower case, with length units abbreviated."""
    spaced = re.sub(r"(?<=[a-z])(?=[XYZ]\b)|(?<=\b[xyzXYZ])(?=[Pp]os|[Cc]oord)", " ", text[:200])
    return [_SPELLINGS.get(word, word) for word in re.findall(r"[^\W_]+|\ufffd", spaced.lower())]


def axis_and_unit(heading: str) -> tuple[str, str] | None:
    """("x", "mm") for `X (mm)`, `x_mm` or `pos x in mm`; the unit is "" if none is given."""
    match [word for word in words(heading) if word not in _FILLER]:
        case ["x" | "y" | "z" as axis]:
            return axis, ""
        case ["x" | "y" | "z" as axis, unit] | ["x" | "y" | "z" as axis, "in", unit]:
            return (axis, unit) if unit in METRES else None
    return None


def is_header(cells: list[str]) -> bool:
    """Whether the cells name both an x and a y column."""
    return {"x", "y"} <= {found[0] for found in map(axis_and_unit, cells) if found}


def coordinate_columns(cells: list[str]) -> dict[str, tuple[int, str]]:
    """Each axis's column and unit in a header row. z may be missing."""
    columns: dict[str, tuple[int, str]] = {}
    for index, cell in enumerate(cells):
        if found := axis_and_unit(cell):
            if found[0] in columns:
                raise InputError(f"two columns for {found[0]}; remove one")
            columns[found[0]] = index, found[1]
    for cell in cells:
        suspect = any(re.fullmatch(r"z.?|z(mm|cm)", w) or w in _HEIGHTS for w in words(cell))
        if suspect and "z" not in columns:
            raise InputError(
                f"column {cell[:40]!r} may be z; if so name it z, with a unit among "
                f"{', '.join(METRES)}; if not, add a z column"
            )
    return columns
