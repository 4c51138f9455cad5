"""Paths that must exist."""

import difflib
import os
import re
from pathlib import Path

from nx_fairim._messages import listing

PathLike = str | os.PathLike[str]


def existing_file(path: PathLike, what: str = "file") -> Path:
    """`path`, or an error that names the files beside it."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"expected the path of a {what}, not {type(path).__name__}")
    # A URL, even a mistyped one, is not repeated, because it may hold a password.
    if re.search(r"://|^.{2,}:.*@", str(path)) and not os.path.exists(path):
        raise ValueError(f"expected the path of a {what}, but this looks like a URL, or a mistyped one")
    path = Path(path).expanduser()
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder, not a {what}; it holds {listing(sorted(os.listdir(path)))}")
    if not path.exists():
        if not path.parent.is_dir():
            raise FileNotFoundError(f"there is no {what} {path}, nor the folder {path.parent}")
        nearest = difflib.get_close_matches(path.name, os.listdir(path.parent), n=6, cutoff=0)
        raise FileNotFoundError(f"there is no {what} {path}; the nearest names in its folder are {listing(nearest)}")
    return path
