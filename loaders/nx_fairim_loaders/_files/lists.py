"""Gives a table its meaning, as a list of edges or of nodes."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import listing, warn
from nx_fairim.graph._compact import as_column
from nx_fairim_loaders._edges import to_numpy
from nx_fairim_loaders._files.table import Layout, Table
from nx_fairim_loaders._files.values import edge_values, is_number, node_values

_TYPED = re.compile(r"(.*?):(\w+)(\[\])?(?:\(.*\))?(?:\{.*\})?")  # neo4j-admin: name:type[](group){options}
_TEXT_TYPES = {
    "string",
    "char",
    "label",
    "type",
    "date",
    "time",
    "datetime",
    "localtime",
    "localdatetime",
    "duration",
    "point",
}
_OTHER_TYPES = {"int", "long", "short", "byte", "float", "double", "boolean", "ignore"}


@dataclass
class NodeList:
    """Nodes by their ids, which are text so far."""

    file: str
    ids: pa.ChunkedArray
    attrs: dict[str, np.ndarray]
    where: Callable[[int], str]


@dataclass
class EdgeList:
    """Edges by the ids of their ends.

    `directed` is what the file says: true, false, one truth per edge, or ``None``. `is_table` is
    false for a graph format, in which no edge is merely listed twice.
    """

    sources: pa.ChunkedArray
    targets: pa.ChunkedArray
    attrs: dict[str, np.ndarray]
    where: Callable[[int], str]
    directed: bool | np.ndarray | None
    is_table: bool = True
    mirrored_is_undirected: bool = False


def node_list(table: Table, layout: Layout) -> NodeList:
    """A node table has a header, unless it holds numbers from its first row on."""
    if table.names is None and len(table):
        numeric = is_number(table.row(0)[0]) and layout.find(table.row(0)) is None
        if layout.header or (layout.header is None and not numeric):
            table.take_header()
    table.names = (
        table.names or ["id", "group", *(f"column {i + 1}" for i in range(2, len(table.columns)))][: len(table.columns)]
    )
    (key,) = _key_columns(table, layout)
    ids = _ids(table, key, "id")
    return NodeList(table.file, ids, _attributes(table, layout, [key]), table.where)


def edge_list(table: Table, layout: Layout, nodes: NodeList | None) -> EdgeList:
    if table.names is None and len(table) and len(table.columns) > 1 and _has_header(table, layout, nodes):
        table.take_header()
    if table.names is None:
        table.names = ["source", "target", "weight", *(f"column {i + 1}" for i in range(3, len(table.columns)))][
            : len(table.columns)
        ]
    ends = _key_columns(table, layout)
    sources, targets = _ids(table, ends[0], "source"), _ids(table, ends[1], "target")
    attrs = _attributes(table, layout, list(ends))

    directed: Any = None
    comments = " ".join(table.comments[:1]).lower()
    if konect := re.match(r"%\s*(sym|asym|bip)\b", comments):
        directed = konect[1] == "asym"
        if konect[1] == "bip":  # each side counts from 1
            sources, targets = (
                pc.binary_join_element_wise(side, ids, " ") for side, ids in (("left", sources), ("right", targets))
            )
    elif snap := re.match(r"#\s*(un)?directed graph", comments):
        directed = not snap[1]
    elif ":START_ID" in table.names[ends[0]].upper():
        directed = True
    elif "type" in attrs and len(table):  # Gephi
        kinds = np.char.lower(attrs["type"].astype(str))
        if np.isin(kinds, ["directed", "undirected", "mutual"]).all():
            directed = kinds == "directed"
            del attrs["type"]
    return EdgeList(sources, targets, attrs, table.where, directed, mirrored_is_undirected=comments.startswith("#"))


def _has_header(table: Table, layout: Layout, nodes: NodeList | None) -> bool:
    first = table.row(0)
    if layout.header is not None:
        return layout.header
    if any(layout.keys) or layout.find(first) is not None:
        return True
    known = [column[1:] for column in table.columns[:2]] + ([nodes.ids] if nodes else [])
    if any(map(is_number, first)) or any(pc.index(ids, cell).as_py() >= 0 for ids in known for cell in first[:2]):
        return False
    below = ([cell for cell in column[1:50].to_pylist() if cell] for column in table.columns)
    if nodes or any(cells and all(map(is_number, cells)) for cells in below):
        return True
    if table.delimiter == " " or table.comments:
        return False
    raise ValueError(
        f"{table.where(0)}: cannot tell whether {listing(first)} is a header or an edge; "
        "call the columns source and target, or say whether there is a header"
    )


def _key_columns(table: Table, layout: Layout) -> tuple[int, ...]:
    names, count = table.names or [], len(layout.keys)
    found = layout.find(names)
    if not names:
        raise ValueError(f"{table.file} is empty")
    if found is None and any(layout.keys):
        raise table.no_keys(layout)
    if found is None and len(names) < count:
        raise ValueError(
            f"{table.where(0) if len(table) else table.file}: an edge needs two columns, a source and a target"
        )
    # "name" is the key only where nothing stands before it.
    if found is None or (count == 1 and not any(layout.keys) and found != (0,) and names[found[0]].lower() == "name"):
        found = tuple(range(count))
        if len(names) > count:
            role = "each edge's source and target" if count == 2 else "each node's id"
            warn(f"{table.file}: {listing(names[:count])} was taken for {role}; if that is wrong, name the column")
    return found


def _ids(table: Table, place: int, role: str) -> pa.ChunkedArray:
    column = table.columns[place]
    if column.null_count:
        raise ValueError(f"{table.where(pc.index(column.is_null(), True).as_py())}: the {role} is missing")
    try:
        return column.cast(pa.string())
    except pa.ArrowException:
        raise ValueError(f"{table.file}: the {role} must be a number or text, not {column.type}") from None


def _attributes(table: Table, layout: Layout, keys: list[int]) -> dict[str, np.ndarray]:
    attrs: dict[str, np.ndarray] = {}
    for place, (title, column) in enumerate(zip(table.names or [], table.columns, strict=True)):
        name, kind, several = " ".join(title.lower().split()), None, False
        if (typed := _TYPED.fullmatch(name)) and typed[2] in _TEXT_TYPES | _OTHER_TYPES:
            name, kind, several = typed[1] or typed[2], typed[2], bool(typed[3]) or typed[2] == "label"
            name = "labels" if kind == "label" and not typed[1] else name
        if place in keys or kind == "ignore" or (not name and column.null_count == len(column)):
            continue
        name = name or f"column {place + 1}"
        if name in attrs:
            raise ValueError(f"{table.file} has two columns called {name!r}; rename one")
        if several:
            attrs[name] = split_labels(to_numpy(column), ";")
        elif not table.from_text or kind in _TEXT_TYPES:
            attrs[name] = to_numpy(column)
        elif len(keys) == 2:
            attrs[name] = edge_values(table, name, column, layout.decimal)
        else:
            attrs[name] = node_values(table, column, layout.decimal)
    return attrs


def split_labels(column: np.ndarray, separator: str) -> np.ndarray:
    """Each cell as the list of the labels that `separator` joins in it."""

    def split(cell: Any) -> Any:
        return (
            cell
            if cell is None or isinstance(cell, list)
            else [part.strip() for part in str(cell).split(separator) if part.strip()]
        )

    return as_column(map(split, column.tolist()))
