"""From NetworkX, igraph and SciPy to CompactGraph."""

import sys
from collections.abc import Collection, Hashable, Mapping, Sequence
from itertools import chain, compress
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np

from nx_fairim.graph._compact import CompactGraph

_values = methodcaller("values")


def as_compact(G: Any) -> CompactGraph:
    """Convert a graph once, to reuse it over many calls.

    Parameters
    ----------
    G : NetworkX graph or view, igraph.Graph, SciPy sparse matrix or CompactGraph
        In a matrix, a nonzero entry (i, j) is an arc from i to j, and its value is the edge
        attribute ``"weight"``.

    Returns
    -------
    CompactGraph
        A snapshot with all node and edge attributes. Later changes to `G` do not reach it.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> fim.as_compact(nx.karate_club_graph())
    <CompactGraph: 34 nodes, 78 undirected edges>
    """
    return convert(G, None, None)


def convert(G: Any, node_attrs: Collection[Any] | None, edge_attrs: Collection[Any] | None) -> CompactGraph:
    """`as_compact`, free to leave out the attributes that are not named. ``None`` keeps all."""
    if isinstance(G, CompactGraph):
        return G
    if isinstance(G, nx.Graph):
        return _from_networkx(G, node_attrs, edge_attrs)
    if is_instance(G, "igraph", "Graph"):
        return _from_igraph(G, node_attrs, edge_attrs)
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(G):
        return _from_scipy(G)
    raise TypeError(
        "G must be a NetworkX graph, an igraph.Graph, a SciPy sparse matrix or a CompactGraph, "
        f"not {type(G).__name__}"
    )


def is_instance(value: object, module: str, name: str) -> bool:
    """``isinstance`` that imports nothing: a class whose module is not loaded has no instances."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def igraph_labels(g: Any) -> Sequence[Hashable]:
    """The node labels of an igraph graph."""
    name = next((name for name in ("_nx_name", "name") if name in g.vs.attributes()), None)
    return range(g.vcount()) if name is None else g.vs[name]


def _kept(present: Collection[Any], wanted: Collection[Any] | None) -> Collection[Any]:
    # An unknown name keeps them all, so that the error can list what exists.
    return wanted if wanted is not None and all(name in present for name in wanted) else present


def _table(records: list[Mapping[Any, Any]], wanted: Collection[Any] | None) -> dict[Any, list[Any]]:
    present = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in _kept(present, wanted)}


def _from_networkx(
    G: nx.Graph, node_attrs: Collection[Any] | None, edge_attrs: Collection[Any] | None
) -> CompactGraph:
    """Edges keep the order of ``G.edges()``."""
    nodes = list(G)
    index = dict(zip(nodes, range(len(nodes)), strict=True))
    adjacency = dict(G.adjacency())
    rows = list(adjacency.values())
    degrees = np.fromiter(map(len, rows), np.int64, len(rows))
    owners = np.fromiter(map(index.__getitem__, adjacency), np.int32, len(rows))
    sources = np.repeat(owners, degrees)
    targets = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), np.int32, len(sources))
    records: Any = chain.from_iterable(map(_values, rows))
    with_attributes = edge_attrs is None or len(edge_attrs) > 0

    if not G.is_directed():
        turn = np.argsort(owners)
        once = turn[sources] <= turn[targets]
        sources, targets = sources[once], targets[once]
        records = compress(records, once.tobytes())
    if G.is_multigraph():
        bundles = list(records)
        copies = np.fromiter(map(len, bundles), np.int64, len(bundles))
        sources, targets = np.repeat(sources, copies), np.repeat(targets, copies)
        records = chain.from_iterable(map(_values, bundles))

    node_records = [data for _, data in G.nodes(data=True)] if node_attrs is None or node_attrs else []
    return CompactGraph(
        nodes,
        sources,
        targets,
        directed=G.is_directed(),
        node_attrs=_table(node_records, node_attrs),
        edge_attrs=_table(list(records), edge_attrs) if with_attributes else None,
        multigraph=G.is_multigraph(),
    )


def _from_igraph(
    g: Any, node_attrs: Collection[Any] | None, edge_attrs: Collection[Any] | None
) -> CompactGraph:
    ends = np.fromiter(chain.from_iterable(g.get_edgelist()), np.int64, 2 * g.ecount())

    def table(sequence: Any, wanted: Collection[Any] | None) -> dict[Any, list[Any]]:
        present = [name for name in sequence.attributes() if not name.startswith("_nx_")]
        return {name: sequence[name] for name in _kept(present, wanted)}

    return CompactGraph(
        igraph_labels(g),
        ends[0::2],
        ends[1::2],
        directed=g.is_directed(),
        node_attrs=table(g.vs, node_attrs),
        edge_attrs=table(g.es, edge_attrs),
    )


def _from_scipy(matrix: Any) -> CompactGraph:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"G must be a square matrix, but its shape is {matrix.shape}")
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    rows.eliminate_zeros()
    entries = rows.tocoo(copy=False)
    return CompactGraph(
        range(matrix.shape[0]), entries.row, entries.col, directed=True, edge_attrs={"weight": entries.data}
    )
