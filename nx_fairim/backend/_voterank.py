"""VoteRank (Zhang et al. 2016), with NetworkX's results to the last tie."""

from collections.abc import Hashable

import numpy as np
from scipy.sparse import csr_array

from nx_fairim.graph._compact import CompactGraph, pair_codes
from nx_fairim.graph._convert import in_networkx_order
from nx_fairim.graph._lookup import edge_ends, labels_of


def voterank(G: CompactGraph, number_of_nodes: int | None = None) -> list[Hashable]:
    if not G.number_of_edges():
        return []
    ballots = _ballots(G)
    loss = 1 / (ballots.nnz / len(G))
    ability, elected = np.ones(len(G)), list[int]()
    for _ in range(len(G) if number_of_nodes is None else min(number_of_nodes, len(G))):
        votes = ballots @ ability
        votes[elected] = 0
        winner = int(votes.argmax())
        if votes[winner] == 0:
            break
        elected.append(winner)
        voters = ballots.indices[ballots.indptr[winner] : ballots.indptr[winner + 1]]
        ability[winner] = 0
        np.subtract.at(ability, voters, loss)
        ability[voters] = np.maximum(ability[voters], 0)
    return labels_of(G, elected)


def _ballots(G: CompactGraph) -> csr_array:
    """Row v lists who votes for v, once per edge, in the order in which NetworkX adds the votes up.

    Rounding decides near ties, so that order matters.
    """
    sources, targets = edge_ends(G)
    order: slice | np.ndarray = slice(None)
    if not in_networkx_order(G):  # then take the order of G.to_networkx().edges()
        pairs = pair_codes(sources, targets, G.is_directed())
        _, first, which = np.unique(pairs, return_index=True, return_inverse=True)
        order = np.lexsort((first[which], pairs >> 32))
    ends = np.column_stack([sources[order], targets[order]]).astype(np.int64)
    candidates, voters = ends.T if G.is_directed() else (ends.ravel(), ends[:, ::-1].ravel())
    places = np.arange(len(voters))
    rows = csr_array((np.ones(len(voters)), (candidates, places)), shape=(len(G), len(voters)))
    return csr_array((rows.data, voters[rows.indices], rows.indptr), shape=(len(G), len(G)))
