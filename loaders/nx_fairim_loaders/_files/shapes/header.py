"""Whether the first row of a table with one row for each tie is a header."""

import re

import pyarrow.compute as pc

from nx_fairim._messages import listing, warn
from nx_fairim_loaders._files.columns import by_number
from nx_fairim_loaders._files.lists import NodeList
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.table import Layout, Table
from nx_fairim_loaders._files.values import is_number

TIME_NAME = re.compile(r"(?i)t|ts|when|sec(ond)?s?|minutes?|step|(date|time|day)[\W_]?(stamp|time|step|s|sec)?")


def settle_header(table: Table, options: Options, nodes: NodeList | None) -> None:
    """Take the header, or else call the columns by their numbers."""
    if table.names is not None:
        return
    if len(table) and len(table.columns) > 1 and _has_header(table, options.edge_layout, nodes):
        table.take_header()
    else:
        table.names = _numbered(table)


def is_headless(table: Table) -> bool:
    return table.names == _numbered(table)


def _numbered(table: Table) -> list[str]:
    return [f"column {i + 1}" for i in range(len(table.columns))]


def _has_header(table: Table, layout: Layout, nodes: NodeList | None) -> bool:
    first = table.row(0)
    if layout.header is not None:
        return layout.header
    if any(key and not by_number(key) for key in layout.keys) or Layout((None, None)).find(first) is not None:
        return True
    if layout.find(first) is not None:
        if all(map(is_number, first)):
            warn(f"{table.where(0)}: {listing(first)} was taken for a header; if it is an edge, say that there is none")
        return True
    known = [column[1:] for column in table.columns[:3]] + ([nodes.ids] if nodes else [])
    if any(map(is_number, first)) or any(pc.index(ids, cell).as_py() >= 0 for ids in known for cell in first[:2]):
        return False
    below = ([cell for cell in column[1:50].to_pylist() if cell] for column in table.columns)
    if nodes or any(cells and all(map(is_number, cells)) for cells in below):
        return True
    if len(first) > 2 and TIME_NAME.fullmatch(first[0]):
        return True
    if table.comments:
        return False
    table.require_even(short_is_usual=True)
    if table.delimiter == " ":  # such lists seldom have a header
        warn(f"{table.where(0)}: {listing(first)} was taken for an edge; if it is a header, say so")
        return False
    raise ValueError(
        f"{table.where(0)}: cannot tell whether {listing(first)} is a header or an edge; "
        "call the columns source and target, or say whether there is a header"
    )
