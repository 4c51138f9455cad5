"""``descendants`` and ``ancestors``."""

from collections.abc import Hashable

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from nx_fairim.graph._compact import CompactGraph


def descendants(G: CompactGraph, source: Hashable) -> set[Hashable]:
    return _search(G, source, backwards=False)


def ancestors(G: CompactGraph, source: Hashable) -> set[Hashable]:
    return _search(G, source, backwards=G.is_directed())


def _search(G: CompactGraph, source: Hashable, backwards: bool) -> set[Hashable]:
    if source not in G._index:
        raise nx.NetworkXError(f"The node {source} is not in the {'digraph' if G.is_directed() else 'graph'}.")
    name = "predecessors" if backwards else "successors"
    if name not in G._derived:
        ends = (G._targets, G._sources) if backwards else (G._sources, G._targets)
        matrix = csr_array(
            (np.ones(G.number_of_edges()), tuple(end.astype(np.int32) for end in ends)), shape=(len(G), len(G))
        )
        G._derived[name] = matrix if G.is_directed() else matrix + matrix.T
    return set(G._labels(breadth_first_order(G._derived[name], G._index[source], return_predecessors=False)[1:]))
