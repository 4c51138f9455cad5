"""Large cascades: one seed that is fixed early spares storing the giant RR sets (as in Guo et al.'s HIST).

Where influence percolates, most RR sets hold much of the graph, and any well-linked seed covers
them all. With that seed counted as initial, such a set stops as soon as it meets it.
"""

import numpy as np

from nx_fairim.coverage._coverage import Coverage
from nx_fairim.graph._arcs import Arcs
from nx_fairim.methods import _tuning as tuning


def find_hub(cover: Coverage, mean_size: float, in_arcs: Arcs) -> int | None:
    """A node whose sets are most of the pool, and which costs the seeds in `cover` next to nothing."""
    index, k, best = cover.index, len(cover.seeds), cover.levels().min()
    if mean_size < tuning.LARGE_SET or k < 2 or best == 0:
        return None
    covered = index.singles.sum(axis=0)
    equals = np.flatnonzero(covered >= tuning.EQUAL_COVER * covered.max())
    out_degrees = np.bincount(in_arcs.ends, in_arcs.p, in_arcs.n)
    node = equals[out_degrees[index.nodes[equals]].argmax()]  # a hub is met the soonest
    entries = np.diff(index.set_ptr) * index.copies
    its_entries = entries[index.node_sets[index.node_ptr[node] : index.node_ptr[node + 1]]].sum()
    alone = ((index.given + index.singles[:, node]) / index.sizes / cover.targets).min()
    # At worst it displaces one of the other seeds, which share the rest of the level between them.
    is_cheap = (1 - alone / best) / (k - 1) <= tuning.HUB_LOSS
    return int(index.nodes[node]) if is_cheap and its_entries >= tuning.HUB_ENTRY_SHARE * entries.sum() else None
