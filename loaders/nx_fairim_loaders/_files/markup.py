"""GraphML and GEXF, through NetworkX, which keeps their types and their gaps.

Each file is first brought into the one dialect that NetworkX reads whole: all edges are arcs, and
an edge's id is its number, by which its own direction is found again.
"""

import io
import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import networkx as nx
import numpy as np

from nx_fairim_loaders._files import limits

_GRAPHML, _GEXF = "{http://graphml.graphdrawing.org/xmlns}", "{http://www.gexf.net/1.2draft}"
_GEXF_TYPES = {"short": "long", "byte": "long", "biginteger": "long", "bigdecimal": "double"}
_GEXF_KNOWN = ("integer", "long", "float", "double", "boolean")


def read_graphml(text: str) -> tuple[nx.MultiDiGraph, np.ndarray]:
    """The graph, and for each of its edges whether it is directed."""
    root, graph = _parse(text, _GRAPHML, foreign="yworks")
    for key in list(root.iter(_GRAPHML + "key")):
        if "yfiles.type" not in key.attrib:
            key.attrib = {"attr.name": key.get("id", ""), "attr.type": "string"} | key.attrib
            if key.get("for", "all") == "all":  # NetworkX applies only the defaults for nodes and for edges
                for kind in ("node", "edge"):
                    twin = ElementTree.SubElement(
                        root, key.tag, key.attrib | {"for": kind, "id": f"{kind} {key.get('id')}"}
                    )
                    twin.extend(key)
    default = graph.get("edgedefault") == "directed"
    nodes, edges = (list(graph.iter(_GRAPHML + kind)) for kind in ("node", "edge"))
    graph[:] = [*nodes, *edges, *graph.iter(_GRAPHML + "hyperedge")]  # nested graphs become flat
    for node in nodes:
        node.attrib.pop("yfiles.foldertype", None)
    graph.set("edgedefault", "directed")
    kinds = [edge.attrib.pop("directed", str(default)).lower() in ("true", "1") for edge in _numbered(edges)]
    G = nx.read_graphml(io.BytesIO(ElementTree.tostring(root)), force_multigraph=True)
    return _finished(G, [kinds[number] for _, _, number in G.edges(keys=True)])


def read_gexf(text: str) -> tuple[nx.MultiDiGraph, np.ndarray]:
    """The graph, and for each of its edges whether it is directed."""
    root, graph = _parse(text, _GEXF, foreign="/viz")
    lists = []
    for attribute in graph.iter(_GEXF + "attribute"):
        kind = attribute.get("type", "string")
        if kind.startswith("list"):
            lists.append(attribute.get("title"))
        attribute.set("type", kind if kind in _GEXF_KNOWN else _GEXF_TYPES.get(kind, "string"))
    default = graph.get("defaultedgetype")
    graph.set("defaultedgetype", "directed")
    kinds = [edge.attrib.pop("type", default) == "directed" for edge in _numbered(list(graph.iter(_GEXF + "edge")))]
    G = nx.MultiDiGraph(nx.read_gexf(io.BytesIO(ElementTree.tostring(root)), version="1.2draft"))
    G, directed = _finished(G, [kinds[int(data.pop("id"))] for _, _, data in G.edges(data=True)])
    for _, data in G.nodes(data=True):
        for name in data.keys() & lists:
            data[name] = [part.strip(" '\"") for part in re.split("[|,;]", data[name].strip("[]")) if part.strip()]
    return G, directed


def _parse(text: str, namespace: str, foreign: str) -> tuple[Element, Element]:
    """The root and the graph, with every tag in `namespace` unless its own has `foreign` in it."""
    root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))  # the text is decoded already
    level, depth = [root], 0
    while level:
        level, depth = [child for element in level for child in element], depth + 1
        limits.check_depth(depth)
    for element in root.iter():
        if foreign not in element.tag:
            element.tag = namespace + element.tag.rpartition("}")[2]
    graphs = root.findall(namespace + "graph")
    if len(graphs) != 1:
        raise ValueError(f"it must hold one <graph>, not {len(graphs)}")
    return root, graphs[0]


def _numbered(edges: list[Element]) -> list[Element]:
    for number, edge in enumerate(edges):
        edge.set("id", str(number))
    return edges


def _finished(G: nx.MultiDiGraph, directed: list[bool]) -> tuple[nx.MultiDiGraph, np.ndarray]:
    """Apply the file's default values, and drop what is only about drawing."""
    records: dict[str, Any] = {"node": G.nodes(data=True), "edge": G.edges(data=True)}
    for kind, items in records.items():
        for *_, data in items:
            data.pop("viz", None)
            for name, value in G.graph.get(f"{kind}_default", {}).items():
                data.setdefault(name, value)
    return G, np.array(directed, bool)
