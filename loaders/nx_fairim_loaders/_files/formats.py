"""Graph formats: GML and Pajek through igraph, GraphML and GEXF through NetworkX, Matrix Market through SciPy."""

import html
import io
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pyarrow as pa

from nx_fairim._messages import warn
from nx_fairim.graph._compact import as_column
from nx_fairim_loaders._files.lists import EdgeList, NodeList
from nx_fairim_loaders._files.markup import read_gexf, read_graphml

Network = tuple[NodeList, EdgeList]


def read_format(kind: str, text: str, file: str) -> Network:
    import igraph

    try:
        return READERS[kind](text, file)
    except (igraph.InternalError, nx.NetworkXError, ElementTree.ParseError, ValueError, KeyError, TypeError) as error:
        why = re.sub(r"^Error at \S+ ", "", " ".join(str(error).split()))
        raise ValueError(f"{file} cannot be read as {kind}: {why}") from None


def _network(
    file: str,
    ids: Iterable[Any],
    pairs: Any,
    node_attrs: Mapping[str, Any],
    edge_attrs: Mapping[str, Any],
    directed: Any,
) -> Network:
    names = pa.chunked_array([[str(label) for label in ids]], pa.string())
    ends = np.asarray(pairs, np.int64).reshape(-1, 2)
    nodes = NodeList(
        file, names, {name: _cleaned(values) for name, values in node_attrs.items()}, lambda i: f"{file}, node {i + 1}"
    )
    attrs = {name: _cleaned(values) for name, values in edge_attrs.items()}
    sources, targets = (names.take(ends[:, side]) for side in (0, 1))
    return nodes, EdgeList(sources, targets, attrs, lambda i: f"{file}, edge {i + 1}", directed, is_table=False)


def _cleaned(values: Any) -> np.ndarray:
    """igraph gives NaN or empty text for a gap, and a float for every whole number."""
    if isinstance(values, np.ndarray):
        return values
    values = [value.strip() if isinstance(value, str) else value for value in values]
    values = [None if value != value or value == "" else value for value in values]
    if all(value is None or (isinstance(value, float) and value.is_integer()) for value in values):
        values = [value if value is None else int(value) for value in values]
    return as_column(values)


def _by_igraph(reader: str, text: str) -> tuple[Any, dict[str, Any], dict[str, Any]]:
    """The graph, and its node and edge attributes."""
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of drawing attributes that it leaves out
        path = Path(folder, "graph")
        path.write_text(text + "\n", "utf-8")
        g = getattr(igraph.Graph, reader)(str(path))
    return g, {name: g.vs[name] for name in g.vs.attributes()}, {name: g.es[name] for name in g.es.attributes()}


def _from_networkx(file: str, G: nx.Graph, directed: Any, name: str | None = None) -> Network:
    """The nodes are called by their attribute `name` if that tells them apart."""

    def table(records: list[dict[str, Any]]) -> dict[str, Any]:
        return {name: [record.get(name) for record in records] for name in dict.fromkeys(chain.from_iterable(records))}

    place = {node: i for i, node in enumerate(G)}
    node_attrs, edges = table([data for _, data in G.nodes(data=True)]), list(G.edges(data=True))
    ids = G if name is None else _names_or(node_attrs, name, G)
    pairs = [(place[u], place[v]) for u, v, _ in edges]
    return _network(file, ids, pairs, node_attrs, table([data for _, _, data in edges]), directed)


def _gml(text: str, file: str) -> Network:
    if re.search(r"(?m)^\s*(\w+) [^\[\n]+\n\s*\1 ", text):  # a list, of which igraph would keep only the last item
        plain = re.sub(r"(?m)^\s*multigraph \d\s*$", "", text.encode("ascii", "xmlcharrefreplace").decode())
        G = nx.parse_gml(re.sub(r"\bgraph\s*\[", "graph [ multigraph 1", plain, count=1), label=None)
        return _from_networkx(file, G, G.is_directed(), "label")
    g, node_attrs, edge_attrs = _by_igraph("Read_GML", text)
    for attrs in (node_attrs, edge_attrs):  # igraph leaves numeric entities as they are
        for name, values in attrs.items():
            attrs[name] = [
                re.sub(r"&#\w+;", lambda m: html.unescape(m[0]), v) if isinstance(v, str) else v for v in values
            ]
    ids = _names_or(node_attrs, "label", _cleaned(node_attrs.get("id", [])))
    return _network(file, ids, g.get_edgelist(), node_attrs, edge_attrs, g.is_directed())


def _pajek(text: str, file: str) -> Network:
    """igraph gives the whole file one direction, so each section of arcs or edges is read by itself."""
    text = re.sub(r"(?im)^([ \t]*\*(?:arcs|edges)\w*)\s+:.*", r"\1", text)  # the name of a relation
    if re.search(r"(?im)^\s*\*(partition|vector)", text):
        warn(f"{file}: Pajek's partitions and vectors are not read; give them as a node table")
    head, *sections = re.split(r"(?im)^(?=[ \t]*\*(?:arcs|edges|matrix))", text.strip("\n") + "\n")
    parts = [_by_igraph("Read_Pajek", head + section) for section in sections or [""]]
    g, node_attrs, _ = parts[0]
    node_attrs.pop("id", None)
    ids = _names_or(node_attrs, "name", range(1, g.vcount() + 1))
    names = dict.fromkeys(name for _, _, attrs in parts for name in attrs)
    edge_attrs = {name: [v for g, _, attrs in parts for v in attrs.get(name, [None] * g.ecount())] for name in names}
    directed = np.repeat([g.is_directed() for g, _, _ in parts], [g.ecount() for g, _, _ in parts])
    return _network(
        file, ids, [edge for g, _, _ in parts for edge in g.get_edgelist()], node_attrs, edge_attrs, directed
    )


def _names_or(attrs: dict[str, Any], name: str, numbers: Iterable[Any]) -> Iterable[Any]:
    """The attribute `name` if it tells all nodes apart, and else the file's own `numbers`."""
    names = _cleaned(attrs.get(name, [None])).tolist()
    if None in names or len(set(names)) < len(names):
        return numbers
    del attrs[name]
    return names


def _matrix_market(text: str, file: str) -> Network:
    import scipy.io
    import scipy.sparse

    data = re.sub(r"^\s*%+", "%%", text).encode() + b"\n"
    rows, columns, _, _, values, symmetry = scipy.io.mminfo(io.BytesIO(data))
    if rows != columns:
        raise ValueError(f"a network needs a square matrix, not {rows} by {columns}")
    matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(data), spmatrix=False))
    kept = (matrix.data != 0) & ((symmetry == "general") | (matrix.row >= matrix.col))
    attrs = {} if values == "pattern" else {"weight": matrix.data[kept]}
    pairs = np.column_stack([matrix.row, matrix.col])[kept]
    return _network(file, range(1, rows + 1), pairs, {}, attrs, symmetry == "general")


READERS: dict[str, Callable[[str, str], Network]] = {
    "graphml": lambda text, file: _from_networkx(file, *read_graphml(text)),
    "gml": _gml,
    "gexf": lambda text, file: _from_networkx(file, *read_gexf(text)),
    "pajek": _pajek,
    "mtx": _matrix_market,
}
