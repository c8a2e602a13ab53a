"""The Numba settings that all compiled functions share."""

from collections.abc import Callable
from typing import Any

from numba import njit


def _decorator(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    settings = {"error_model": "numpy", "fastmath": {"contract"}, **options}

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, **settings)(function)
        except RuntimeError:  # neither the package nor the home directory is writable
            return njit(**settings)(function)

    return decorate


compiled = _decorator()
leaf = _decorator(_nrt=False)  # allocates nothing, and so skips reference counting
inlined = _decorator(_nrt=False, forceinline=True)
