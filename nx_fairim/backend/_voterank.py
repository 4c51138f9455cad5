"""VoteRank (Zhang et al. 2016), with NetworkX's results to the last tie."""

from collections.abc import Hashable

import numpy as np
from scipy.sparse import csr_array

from nx_fairim.graph._compact import CompactGraph, pair_codes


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
    return G._labels(elected)


def _ballots(G: CompactGraph) -> csr_array:
    """Row v lists who votes for v, once per edge, in the order in which NetworkX adds the votes up.

    Rounding decides near ties, so that order matters.
    """
    order = G._derived.get("networkx_order")
    if order is None:  # that of G.to_networkx().edges()
        pairs = pair_codes(G._sources, G._targets, G.is_directed())
        _, first, which = np.unique(pairs, return_index=True, return_inverse=True)
        order = np.lexsort((first[which], pairs >> 32))
    ends = np.column_stack([G._sources[order], G._targets[order]]).astype(np.int64)
    candidates, voters = ends.T if G.is_directed() else (ends.ravel(), ends[:, ::-1].ravel())
    places = np.arange(len(voters))
    rows = csr_array((np.ones(len(voters)), (candidates, places)), shape=(len(G), len(voters)))
    return csr_array((rows.data, voters[rows.indices], rows.indptr), shape=(len(G), len(G)))
