"""GraphML, GML and Pajek through igraph, GEXF through NetworkX, and Matrix Market through SciPy."""

import html
import io
import re
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pyarrow as pa

from nx_fairim.graph._compact import as_column
from nx_fairim_loaders._files.lists import EdgeList, NodeList

Network = tuple[NodeList, EdgeList]


def read_format(kind: str, text: str, file: str) -> Network:
    import igraph

    if kind in ("graphml", "gexf"):  # the text is decoded, so its declaration no longer holds
        text = re.sub(r"^\s*<\?xml[^>]*>", "", text).lstrip(" ")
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


def _graphml(text: str, file: str) -> Network:
    # igraph keeps the nodes' ids in an attribute "id", which one of the file's own would displace.
    text = re.sub(r"""(attr\.name\s*=\s*["'])id(["'])""", r"\1original id\2", text)
    g, node_attrs, edge_attrs = _by_igraph("Read_GraphML", text)
    directed: Any = g.is_directed()
    if re.search(r"<edge\b[^>]*\sdirected\s*=", text):  # igraph ignores an edge's own direction
        own = [edge.get("directed") for edge in ElementTree.fromstring(text).iterfind(".//{*}edge")]
        if directed or "true" not in own:
            directed = np.array([directed if value is None else value == "true" for value in own])
        else:
            marked = re.sub(r"""edgedefault\s*=\s*["']undirected["']""", 'edgedefault="directed"', text)
            g, directed = _by_igraph("Read_GraphML", marked)[0], np.array([value == "true" for value in own])
    return _network(file, node_attrs.pop("id", []), g.get_edgelist(), node_attrs, edge_attrs, directed)


def _gml(text: str, file: str) -> Network:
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


def _gexf(text: str, file: str) -> Network:
    # The versions differ in nothing that is read here, but NetworkX knows each by one spelling only.
    root = ElementTree.fromstring(text)
    for element in root.iter():
        element.tag = "{http://www.gexf.net/1.2draft}" + element.tag.rpartition("}")[2]
    graph = root.find("{*}graph")
    if graph is None:
        raise ValueError("it has no <graph>")
    # NetworkX refuses mixed directions, so it reads arcs, and each edge's own kind travels in its id.
    default = graph.get("defaultedgetype", "undirected")
    graph.set("defaultedgetype", "directed")
    kinds = []
    for number, edge in enumerate(graph.iterfind("{*}edges/{*}edge")):
        kinds.append(edge.attrib.pop("type", default) == "directed")
        edge.set("id", str(number))
    G = nx.MultiDiGraph(nx.read_gexf(io.BytesIO(ElementTree.tostring(root)), version="1.2draft"))
    place = {node: i for i, node in enumerate(G)}
    edges = list(G.edges(data=True))
    directed = np.array([kinds[int(data.pop("id"))] for _, _, data in edges], bool)

    def table(records: list[dict[str, Any]]) -> dict[str, Any]:
        names = dict.fromkeys(name for record in records for name in record if name not in ("viz", "networkx_key"))
        return {name: [record.get(name) for record in records] for name in names}

    attrs = table([data for _, data in G.nodes(data=True)]), table([data for _, _, data in edges])
    return _network(file, G, [(place[u], place[v]) for u, v, _ in edges], *attrs, directed)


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
    "graphml": _graphml,
    "gml": _gml,
    "gexf": _gexf,
    "pajek": _pajek,
    "mtx": _matrix_market,
}
