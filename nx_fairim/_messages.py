"""Shared wording for errors and warnings."""

import importlib
import os
import sys
import warnings
from collections.abc import Iterable
from itertools import islice
from types import FrameType, ModuleType

_PACKAGE = os.path.dirname(__file__) + os.sep


def listing(items: Iterable[object], most: int = 12) -> str:
    """The first few `items`, quoted, and the number of the others."""
    rest = iter(items)
    shown = ", ".join(repr(item) for item in islice(rest, most))
    others = sum(1 for _ in rest)
    return f"{shown} and {others:,} more" if others else shown or "none"


def warn(message: str) -> None:
    """Issue a UserWarning that points at the first caller outside this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and (
        frame.f_code.co_filename.startswith(_PACKAGE) or frame.f_globals.get("__name__") == "contextlib"
    ):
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
