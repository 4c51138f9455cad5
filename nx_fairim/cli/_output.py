"""Results as JSON and CSV."""

import csv
import io
import json
import math
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from nx_fairim._atomic import is_writable

_FORMULA_STARTS = ("=", "+", "-", "@", "'")


def to_json(result: dict[str, Any]) -> str:
    """Strict JSON: group labels become text, and an infinite number becomes null."""

    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {str(key): strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(strict(result), indent=2, default=str) + "\n"


def to_csv(rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    # With all text in quotes, a spreadsheet that splits at semicolons cannot cut a formula out of it.
    rows = [[_to_cell(value) for value in row] for row in rows]
    risky = any(isinstance(cell, str) and (";" in cell or "\t" in cell) for row in rows for cell in row)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC if risky else csv.QUOTE_MINIMAL).writerows(rows)
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig")  # Excel needs the mark


def _to_cell(value: Any) -> Any:
    """Text that a spreadsheet would run gets an apostrophe, as does text that starts with one."""
    if value is None or isinstance(value, int | float):
        return value
    text = str(value)
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) or text.startswith(("\t", "\r")) else text


def from_cell(cell: str) -> str:
    return cell.removeprefix("'")


def check_destination(name: str | None, option: str, endings: Sequence[str], inputs: Iterable[str | None]) -> None:
    """Refuse a file that could not be written, before the work that would be lost."""
    if name is None:
        return
    path = Path(name)
    if path.suffix.lower() not in endings:
        raise ValueError(f"{option} must end in {' or '.join(endings)}, not {name!r}")
    if not is_writable(path):
        raise ValueError(
            f"{option}: cannot write {name}, because its folder is missing or read-only, or it is a folder"
        )
    if path.exists() and any(other and os.path.exists(other) and path.samefile(other) for other in inputs):
        raise ValueError(f"{option}: {name} is one of the inputs, and would be overwritten")
