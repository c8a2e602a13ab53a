"""The commented scenario file that `dfpfa init` writes."""

from decimal import Decimal
from pathlib import Path

from dfpfa.files.scenarios import FORMAT_VERSION
from dfpfa.scenario import SECTION_OF, Scenario, field_note

EXAMPLES = {path.stem: path for path in sorted(Path(__file__).parents[1].glob("examples/*.yml"))}

_SOURCES = {
    "paper": "the paper's",
    "assumed": "our assumption",
    "calibrated": "our assumption, calibrated on two of the paper's ratios",
}
_PREAMBLE = f"""\
# A dfpfa scenario. Run it with: dfpfa simulate FILE.yml
# A field that is left out takes its default. A value may carry a unit: 300 GHz, 10 W, 80 %.
format_version: {FORMAT_VERSION}"""


def typed_value(name: str, value: object) -> str:
    """A field's value as one would type it."""
    if isinstance(value, float) and field_note(name, "unit") == "Hz":
        return f"{Decimal(repr(value)).scaleb(-9).normalize():f} GHz"
    return "null" if value is None else str(value).lower().removesuffix(".0")


def scenario_text(scenario: Scenario) -> str:
    """YAML for every field, each with its meaning, its unit and the origin of its value."""
    lines = [_PREAMBLE]
    for name, field in Scenario.model_fields.items():
        if (heading := f"\n# --- {SECTION_OF[name]} ---") not in lines:
            lines.append(heading)
        value, origin = getattr(scenario, name), _SOURCES[field_note(name, "source")]
        if value != field.default:
            origin = f"changed from {typed_value(name, field.default)}, {origin}"
        lines.append(f"# {field.description} [{field_note(name, 'unit') or 'no unit'}]")
        lines.append(f"{name}: {typed_value(name, value)}  # {origin}")
    return "\n".join(lines) + "\n"
