"""The one error that bad input raises, and help with wording it."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A scenario, file or argument cannot be used. The message names the field and the cause."""

    def _render_traceback_(self) -> list[str]:
        """Show only the message in IPython and Jupyter."""
        return [f"InputError: {self}"]


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """An error for a name that is not among `known`, with the nearest one that is."""
    choices = list(known)
    typed = str(name)[:80].lower().replace(" ", "_")
    nearest = get_close_matches(typed, choices, n=1, cutoff=0.8)
    nearest = nearest or [choice for choice in choices if typed and choice.startswith(typed)]
    nearest = nearest or get_close_matches(typed, choices, n=1, cutoff=0.5)
    hint = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
    return InputError(f"unknown {kind} {str(name)[:80]!r}: {hint}")
