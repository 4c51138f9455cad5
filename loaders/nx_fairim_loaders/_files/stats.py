"""Stata and SPSS tables, through pyreadstat."""

import re
import tempfile
from pathlib import Path
from typing import Any

import pyarrow as pa

from nx_fairim._messages import require
from nx_fairim_loaders._files.table import Table
from nx_fairim_loaders._files.text import tidy

# Before Stata 13, a file starts with its release, its byte order, and a 1.
SIGNS = {"Stata": re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"), "SPSS": re.compile(rb"\$FL[23]")}


def read_stats(kind: str, data: bytes, file: str, encoding: str | None) -> Table:
    """The cells are the codes, as text, so that ids stay ids. The value labels go beside them."""
    pyreadstat = require("pyreadstat", "stats")
    reader = pyreadstat.read_dta if kind == "Stata" else pyreadstat.read_sav
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table")
        path.write_bytes(data)
        try:
            columns, meta = reader(str(path), output_format="dict", encoding=encoding)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, UnicodeError) as error:
            raise ValueError(f"{file} cannot be read as {kind}: {error}") from None
    texts = [pa.chunked_array([list(map(_as_text, values))], pa.string()) for values in columns.values()]
    table = Table(file, list(columns), texts, lambda row: f"row {row + 1}")
    for name, labels in meta.variable_value_labels.items():
        table.value_labels[name] = {_as_text(code): tidy(label).strip() for code, label in labels.items() if label}
    return table


def _as_text(value: Any) -> str:
    if value is None or value != value:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() else tidy(str(value))
