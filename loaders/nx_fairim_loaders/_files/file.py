"""Opens a file, and tells its format from its content."""

import re
from pathlib import Path

from nx_fairim._messages import listing
from nx_fairim_loaders._files.binary import Workbook, read_parquet
from nx_fairim_loaders._files.delimited import read_delimited
from nx_fairim_loaders._files.formats import READERS
from nx_fairim_loaders._files.table import Layout, Table
from nx_fairim_loaders._files.text import decode, unpack

_SIGNS = {
    "mtx": r"\A\s*%+MatrixMarket",
    "graphml": r"\A\s*<(?s:.*)<graphml\b|\A\s*<graphml\b",
    "gexf": r"\A\s*<(?s:.*)<gexf\b|\A\s*<gexf\b",
    "pajek": r"(?im)^\s*\*vertices\s+\d",
    "gml": r"(?m)(^|\s)graph\s*\[(\s|$)",
}
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class File:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self.name, self._data = str(path), unpack(path)
        self.workbook = Workbook(self._data, self.name) if self._data.startswith(_SPREADSHEETS) else None
        self.kind = "spreadsheet" if self.workbook else "parquet" if self._data.startswith(b"PAR1") else "text"
        if self.kind == "text":
            self.text, self._data = decode(self._data, self.name, encoding), b""
            self.kind = next((kind for kind, sign in _SIGNS.items() if re.search(sign, self.text[:20_000])), "text")
            if self.kind == "text" and re.match(r'\s*(<[?!a-zA-Z][^>,]*[ =]|\{\s*"|\[\s*[\[{])', self.text):
                raise ValueError(f"{self.name} looks like JSON or XML; the formats are tables, {listing(READERS)}")

    def table(self, layout: Layout) -> Table:
        if self.workbook:
            return self.workbook.table(layout)
        if self.kind in READERS:
            raise ValueError(f"{self.name} is a {self.kind} file, but nodes must be a table")
        return (
            read_parquet(self._data, self.name)
            if self.kind == "parquet"
            else read_delimited(self.text, self.name, layout)
        )
