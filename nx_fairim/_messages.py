"""Shared wording for errors and warnings."""

import importlib
import sys
import warnings
from collections.abc import Callable, Iterable
from itertools import islice
from types import FrameType, ModuleType

_OURS = ("nx_fairim", "nx_fairim_loaders", "contextlib")


def listing(items: Iterable[object], most: int = 12, form: Callable[[object], str] = repr) -> str:
    """The first few `items`, quoted, and the number of the others."""
    rest = iter(items)
    shown = ", ".join(form(item) for item in islice(rest, most))
    others = sum(1 for _ in rest)
    return f"{shown} and {others:,} more" if others else shown or "none"


def warn(message: str) -> None:
    """Issue a UserWarning that points at the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and str(frame.f_globals.get("__name__")).partition(".")[0] in _OURS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UserWarning, stacklevel=level)


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f"this needs {module.partition('.')[0]}: pip install 'nx-fairim[{extra}]' "
            f"(in a checkout: pip install '.[{extra}]')"
        ) from error
