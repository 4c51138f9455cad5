"""Recognises the numbers in a column of text, without changing what a label means."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import warn
from nx_fairim.graph._compact import as_column
from nx_fairim_loaders._edges import to_numpy
from nx_fairim_loaders._files.cells import GAPS, WRITTEN_GAPS, among, blanked
from nx_fairim_loaders._files.table import Table

_INTEGER = r"^(0|-?[1-9]\d{0,17})$"
_PLAIN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_THOUSANDS = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{other} '\xa0\u202f]\d{{3}})+(?:[{mark}]\d+)?")
    for mark, other in (".,", ",.")
}
_CODE = re.compile(r"^\+|^-?0\d|%$|^\d{16}|^\d+[eE]\d+$")  # reads as a number, but is meant as a label
_NUMERIC_NAMES = {"p", "prob", "probability", "weight"}


def as_integers(column: Any) -> Any | None:
    """The text `column` as integers, if each is written the one plain way: ``7``, and never ``007``."""
    plain = pc.all(pc.match_substring_regex(column, _INTEGER)).as_py()
    return column.cast(pa.int64()) if plain else None


def node_values(table: Table, column: pa.ChunkedArray, decimal: str | None) -> np.ndarray:
    """Labels stay text, unless all are numbers and none loses a zero or its difference from another."""
    if (integers := as_integers(column)) is not None:
        return to_numpy(integers)
    texts, which = _distinct(column)
    gaps = {text for text in texts if text.casefold() in WRITTEN_GAPS}
    if 0 < len(gaps) < len(texts) and all(is_number(text) for text in texts if text not in gaps):
        return node_values(table, blanked(column, among(column, gaps)), decimal)
    mark = decimal or _decimal_mark(texts, table.delimiter)
    numbers = [_number(text, mark or ".") for text in texts]
    exact = mark and None not in numbers and len(set(numbers)) == len(texts)
    keep = not exact or any(map(_CODE.search, texts))
    return _spread(texts if keep else numbers, which)


def edge_values(table: Table, name: str, column: pa.ChunkedArray, decimal: str | None) -> np.ndarray:
    """Numbers where most of the column holds numbers, and text otherwise."""
    if (integers := as_integers(column)) is not None:
        return to_numpy(integers)
    if decimal != ",":
        try:
            return to_numpy(column.cast(pa.float64()))
        except pa.ArrowInvalid:
            pass
    texts, which = _distinct(column)

    def first(places: list[int]) -> str:
        row = np.flatnonzero(np.isin(which, places))[0]
        return f"{table.where(row)}: {texts[which[row]]!r} in column {name!r}"

    mark = decimal or _decimal_mark(texts, table.delimiter)
    if mark is None:
        commas = [i for i, text in enumerate(texts) if "," in text]
        raise ValueError(f"{first(commas)} may have a decimal comma or a thousands comma; name the decimal mark")
    numbers: list[Any] = [_number(text, mark) for text in texts]
    wrong = [i for i, text in enumerate(texts) if numbers[i] is None and text.casefold() not in GAPS]
    if all(number is None for number in numbers) or (name not in _NUMERIC_NAMES and 2 * len(wrong) > len(texts)):
        return _spread(texts, which)
    if wrong and name in _NUMERIC_NAMES:
        raise ValueError(f"{first(wrong)} is not a number")
    if wrong:
        warn(f"{first(wrong)} is not a number, though most there are; it stays text")
    for i in wrong:
        numbers[i] = texts[i]
    return _spread(numbers, which)


def is_number(text: str) -> bool:
    return _number(text, ".") is not None or _number(text, ",") is not None


def _distinct(column: pa.ChunkedArray) -> tuple[list[str], np.ndarray]:
    """The different texts, and which of them each row has; -1 for none."""
    encoded = pc.dictionary_encode(column.combine_chunks())
    return encoded.dictionary.to_pylist(), encoded.indices.fill_null(-1).to_numpy()


def _spread(values: list[Any], which: np.ndarray) -> np.ndarray:
    return as_column(values + [None] * bool((which < 0).any()))[which]


def _decimal_mark(texts: list[str], delimiter: str) -> str | None:
    """The mark that the column's numbers use; ``None`` if ``1,234`` is all there is to go by."""
    commas = [text for text in texts if "," in text and is_number(text)]
    if any(_number(text, ".") is None for text in commas):
        return ","
    if not commas or any("." in text and _number(text, ",") is None for text in texts if is_number(text)):
        return "."
    return "," if delimiter == ";" and all(_number(text, ",") is not None for text in commas) else None


def _number(text: str, mark: str) -> float | None:
    other = "," if mark == "." else "."
    digits = text.replace("\u2212", "-").removesuffix("%").strip()
    if _THOUSANDS[mark].fullmatch(digits):
        digits = re.sub(rf"[^-\d{mark}]", "", digits)
    if other in digits or not _PLAIN.fullmatch(digits := digits.replace(mark, ".")):
        return None
    return float(digits) / 100 if text.endswith("%") else float(digits)
