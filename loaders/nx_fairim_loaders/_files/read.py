"""read_graph: finds out what a file is, and hands it to its reader."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from nx_fairim._messages import listing
from nx_fairim.graph._compact import CompactGraph
from nx_fairim_loaders._files.binary import Workbook, read_parquet
from nx_fairim_loaders._files.delimited import read_delimited
from nx_fairim_loaders._files.formats import READERS, read_format
from nx_fairim_loaders._files.join import join
from nx_fairim_loaders._files.lists import edge_list, node_list, split_labels
from nx_fairim_loaders._files.network import cleaned
from nx_fairim_loaders._files.pajek import node_numbers
from nx_fairim_loaders._files.table import Layout, Table
from nx_fairim_loaders._files.text import decode, unpack
from nx_fairim_loaders._paths import PathLike, existing_file

_SIGNS = {
    "mtx": r"\A\s*%+MatrixMarket",
    "graphml": r"\A\s*<(?s:.*)<graphml\b|\A\s*<graphml\b",
    "gexf": r"\A\s*<(?s:.*)<gexf\b|\A\s*<gexf\b",
    "pajek": r"(?im)^\s*\*vertices\s+\d",
    "gml": r"(?m)(^|\s)graph\s*\[(\s|$)",
}
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_graph(
    path: PathLike,
    nodes: PathLike | None = None,
    *,
    directed: bool | None = None,
    source: str | None = None,
    target: str | None = None,
    key: str | None = None,
    split: Mapping[str, str] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    node_sheet: str | None = None,
) -> CompactGraph:
    """Read a network from a file, whose format is told from its content.

    Parameters
    ----------
    path : path
        An edge table (CSV, TSV, a whitespace list, Parquet or a spreadsheet), or a GraphML, GML,
        GEXF, Pajek or Matrix Market file. It may be compressed.
    nodes : path, optional
        A node table, with ids and attributes. For a Pajek network it may be a ``.clu`` partition.
    directed : bool, optional
        The default is what the file says, and undirected if it says nothing.
    source, target : str, optional
        The column with that end of each edge, where its name is unusual.
    key : str, optional
        The node table's column with the ids, where its name is unusual.
    split : mapping, optional
        ``{attribute: separator}`` for node attributes that join several labels in one cell.
    header : bool, optional
        Whether the edge table has a header, where that cannot be told.
    delimiter : str, optional
        What separates a row's values. A space stands for any run of blanks.
    decimal : {".", ","}, optional
        The decimal mark, where it cannot be told.
    encoding : str, optional
        For text that is not Unicode.
    sheet : str, optional
        The sheet with the edges, where a spreadsheet has several.
    node_sheet : str, optional
        The sheet with the nodes.

    Returns
    -------
    CompactGraph
        Nodes are sorted by id. A table's column names are in lower case, and answer to any case.

    Raises
    ------
    FileNotFoundError, ValueError
        The message names the file and the line of a bad row, or the ambiguity.
    """
    return load(**locals())[0]


def load(path: PathLike, nodes: PathLike | None, *, directed: bool | None, **options: Any) -> tuple[CompactGraph, bool]:
    """`read_graph`, and whether the edges were taken as undirected for want of any word on it."""
    get = options.get
    if get("decimal") not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {get('decimal')!r}")
    if get("delimiter") is not None and (len(options["delimiter"]) != 1 or not options["delimiter"].isascii()):
        raise ValueError(f"delimiter must be one ASCII character, not {get('delimiter')!r}")
    layout = Layout((get("source"), get("target")), *map(get, ("header", "delimiter", "decimal", "encoding", "sheet")))
    node_layout = replace(layout, keys=(get("key"),), header=None, sheet=get("node_sheet"))

    main = _File(existing_file(path), layout)
    side = None if nodes is None else _File(existing_file(nodes), layout)
    partition = side if side and side.kind == main.kind == "pajek" else None
    extra = node_list(side.table(node_layout), node_layout) if side and not partition else None
    if extra is None and main.workbook and (node_layout.sheet or main.workbook.node_sheet):
        extra = node_list(main.table(node_layout), node_layout)
    if main.kind in READERS:
        if idle := [name for name in ("source", "target", "header", "sheet") if get(name) is not None]:
            raise ValueError(f"{listing(idle)} applies to an edge table only, but {main.name} is a {main.kind} file")
        own, edges = read_format(main.kind, main.text, main.name)
        if partition:
            own.attrs["group"] = cleaned(node_numbers(partition.text, len(own.ids), partition.name))
        node_lists = [own]
    else:
        node_lists, edges = [], edge_list(main.table(layout), layout, extra)
    node_lists += [extra] if extra else []

    for name, separator in (get("split") or {}).items():
        holders = [
            (found.attrs, known) for found in node_lists for known in found.attrs if known.lower() == name.lower()
        ]
        if not holders:
            known = listing(name for found in node_lists for name in found.attrs)
            raise ValueError(f"no node has the attribute {name!r}; the node attributes are: {known}")
        for attrs, known in holders:
            attrs[known] = split_labels(attrs[known], separator)
    return join(node_lists, edges, directed), directed is None and edges.directed is None


class _File:
    def __init__(self, path: Path, layout: Layout) -> None:
        self.name, self._data = str(path), unpack(path)
        self.workbook = Workbook(self._data, self.name) if self._data.startswith(_SPREADSHEETS) else None
        self.kind = "spreadsheet" if self.workbook else "parquet" if self._data.startswith(b"PAR1") else "text"
        if self.kind == "text":
            self.text, self._data = decode(self._data, self.name, layout.encoding), b""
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
