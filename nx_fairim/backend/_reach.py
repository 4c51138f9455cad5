"""``descendants`` and ``ancestors``."""

from collections.abc import Hashable
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._lookup import edge_ends, labels_of, locate

# A graph cannot change, so its adjacency matrices are kept for as long as it lives.
_SUCCESSORS: WeakKeyDictionary[CompactGraph, csr_array] = WeakKeyDictionary()
_PREDECESSORS: WeakKeyDictionary[CompactGraph, csr_array] = WeakKeyDictionary()


def descendants(G: CompactGraph, source: Hashable) -> set[Hashable]:
    return _search(G, source, backwards=False)


def ancestors(G: CompactGraph, source: Hashable) -> set[Hashable]:
    return _search(G, source, backwards=G.is_directed())


def _search(G: CompactGraph, source: Hashable, backwards: bool) -> set[Hashable]:
    if source not in G:
        raise nx.NetworkXError(f"The node {source} is not in the {'digraph' if G.is_directed() else 'graph'}.")
    matrices = _PREDECESSORS if backwards else _SUCCESSORS
    if G not in matrices:
        sources, targets = (end.astype(np.int32) for end in edge_ends(G))
        ends = (targets, sources) if backwards else (sources, targets)
        matrix = csr_array((np.ones(G.number_of_edges()), ends), shape=(len(G), len(G)))
        matrices[G] = matrix if G.is_directed() else matrix + matrix.T
    (start,) = locate(G, [source], "source")
    return set(labels_of(G, breadth_first_order(matrices[G], start, return_predecessors=False)[1:]))
