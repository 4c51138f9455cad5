"""An upper bound on the optimum, from the dual of the coverage LP: tuned on a shortlist, and proven on all nodes."""

from collections.abc import Sequence

import numpy as np

from nx_fairim.bounds import _tuning as tuning
from nx_fairim.bounds._dual import tune
from nx_fairim.bounds._proof import Bound, Requirement, prove
from nx_fairim.coverage._shortlist import largest, table_width
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Task
from nx_fairim.sampling._pool import Pool


def certify(
    task: Task, pool: Pool, index: ShortlistIndex, seeds: Sequence[int], limits: Limits, *, lottery: bool = False
) -> Bound:
    """Bound the optimum, or with `lottery` the best distribution over seed sets, starting from good `seeds`."""
    need, capped = Requirement(task, pool), not lottery
    best = Bound(need.highest, need.highest)
    for _ in range(tuning.PRICINGS):
        dual = tune(task, index, need, index.local(seeds), limits, capped)
        near = [min(dual.level * factor, need.highest) for factor in tuning.CAP_LEVELS if capped]
        prices = index.to_pool(dual.prices, absent=1.0)
        bound, worth = prove(task, pool, limits, prices, dual.weights, dual.multipliers, [*near, need.highest], capped)
        best = min(best, bound)

        # Nodes from beyond the shortlist that spoil the bound join it for another try.
        leaders = largest(worth, max(tuning.JOINING, tuning.JOINING_PER_SEED * limits.k))
        outside = np.setdiff1d(task.eligible[leaders[worth[leaders] > worth.min()]], index.nodes)
        if (
            best.true <= tuning.SPOILED * dual.level
            or not len(outside)
            or not _room_for_another(task, pool, index, limits)
        ):
            break
        index = ShortlistIndex(pool, np.union1d(index.nodes, outside))
    return best


def _room_for_another(task: Task, pool: Pool, index: ShortlistIndex, limits: Limits) -> bool:
    """Whether a second index fits beside the caller's."""
    return (
        len(index.nodes) <= 2 * table_width(task, len(pool), limits.k) and 2 * len(index.members) <= pool.entries.sum()
    )
