"""Gives a table its meaning, as a list of edges or of nodes."""

import re
from collections.abc import Callable
from contextlib import suppress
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
    if len(table.columns) == 1 and layout.find(table.names) is None:
        warn(f"{table.file}: {table.names[0]!r} was taken for a header; if it is a node, put a line with id above it")
    if len(ids) and ids[-1].as_py().lower() in ("total", "sum", "grand total"):
        warn(f"{table.where(len(ids) - 1)}: {ids[-1].as_py()!r} was read as a node; remove the row if it is a summary")
    return NodeList(table.file, ids, _attributes(table, layout, [key]), table.where)


def edge_list(table: Table, layout: Layout, nodes: NodeList | None) -> EdgeList:
    if table.names is None and layout.header is None and _is_matrix(table) and not layout.find(table.row(0)):
        raise ValueError(
            f"{table.file} looks like an adjacency matrix, but an edge table has one row per edge, with its source "
            "and target; if it is one, say whether it has a header"
        )
    if table.names is None and len(table) and len(table.columns) > 1 and _has_header(table, layout, nodes):
        table.take_header()
    if table.names is None:
        table.names = ["source", "target", "weight", *(f"column {i + 1}" for i in range(3, len(table.columns)))][
            : len(table.columns)
        ]
        if len(table.columns) > 2 and not is_number(table.row(0)[2] or "0"):
            table.names[2] = "column 3"
            warn(f"{table.where(0)}: without a header, the first two columns were taken for each edge's ends")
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
        if len({table.names[end].partition("(")[2] for end in ends}) > 1:
            raise ValueError(f"{table.file}: the two ends have different id spaces, so equal ids would be merged")
    elif "type" in attrs and len(table):  # Gephi
        kinds = np.char.lower(attrs["type"].astype(str))
        if np.isin(kinds, ["directed", "undirected", "mutual", "none"]).all() and (kinds != "none").any():
            directed = kinds == "directed"
            if (blank := kinds == "none").any():
                warn(f"{table.where(blank.argmax())}: an edge without a Type was read as undirected")
            del attrs["type"]
    return EdgeList(sources, targets, attrs, table.where, directed, mirrored_is_undirected=comments.startswith("#"))


def _is_matrix(table: Table) -> bool:
    """A square whose rows have the labels of its columns; or one of zeros and ones, or with zeros on its diagonal."""
    n = len(table.columns)
    if n < 3 or len(table) not in (n, n + 1):
        return False
    corner, *labels = table.row(0)
    if labels == table.columns[0][1:].to_pylist() and not corner.isdecimal():
        return all(is_number(cell or "0") for cell in table.row(1)[1:])
    square = [column[-n:].to_pylist() for column in table.columns]
    diagonal = all(re.fullmatch(r"0([.,]0*)?(e\+0+)?", column[i] or "") for i, column in enumerate(square))
    return n > 3 and (diagonal or all(set(column) <= {"0", "1"} for column in square))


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
    if table.comments:
        return False
    if table.delimiter == " ":  # such lists seldom have a header
        warn(f"{table.where(0)}: {listing(first)} was taken for an edge; if it is a header, say so")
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
    if not any(layout.keys):
        bare = [re.sub(r"^unnamed: 0$", "", name.lower()) for name in names]
        # "name" is the key only where nothing stands before it.
        if found is None or (count == 1 and found != (0,) and bare[found[0]] == "name" and bare[0]):
            found = _first_columns(table, bare, count)
            doubtful = len(names) > count
        else:  # "from" and "to" behind two other columns may well be dates
            doubtful = min(found) > 1 and bare[found[0]] in ("from", "start")
        if doubtful:
            role = "each edge's source and target" if count == 2 else "each node's id"
            warn(f"{table.file}: {listing(names[i] for i in found)} was taken for {role}; if wrong, name the column")
    assert found is not None
    return found


def _first_columns(table: Table, names: list[str], count: int) -> tuple[int, ...]:
    """Blank margins do not count. pandas and R write their row numbers as a first column without a name."""
    places = [i for i, column in enumerate(table.columns) if names[i] or column.null_count < len(column)]
    places = places if len(places) >= count else list(range(len(names)))
    if names[places[0]] or len(places) <= 2:
        return tuple(places[:count])
    if count == 2:
        return places[1], places[2]
    numbers = table.columns[places[0]].cast(pa.string()).to_pylist()
    counted = numbers in ([str(i + start) for i in range(len(table))] for start in (0, 1))
    if counted and len(table.columns[places[1]].unique()) == len(table):
        other = names[places[1]]
        raise ValueError(f"{table.file}: the ids may be the unnamed row numbers or {other!r}; name the key column")
    return (places[0],)


def _ids(table: Table, place: int, role: str) -> pa.ChunkedArray:
    column = table.columns[place]
    if column.null_count:
        raise ValueError(f"{table.where(pc.index(column.is_null(), True).as_py())}: the {role} is missing")
    # One gap, since removed, makes pandas write a whole column of ids as 1.0, 2.0 and so on.
    with suppress(pa.ArrowInvalid):
        column = column.cast(pa.int64()) if pa.types.is_floating(column.type) else column
    try:
        column = column.cast(pa.string())
    except pa.ArrowException:
        raise ValueError(f"{table.file}: the {role} must be a number or text, not {column.type}") from None
    if (
        len(column)
        and column[0].as_py().endswith(".0")
        and pc.all(pc.match_substring_regex(column, r"^-?\d+\.0$")).as_py()
    ):
        return pc.utf8_slice_codeunits(column, 0, -2)
    return column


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
