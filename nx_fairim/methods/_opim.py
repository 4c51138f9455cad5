"""Total spread, stopping as soon as the guarantee is shown, after OPIM-C (Tang, Tang, Xiao and Yuan 2018)."""

import math

import numpy as np

from nx_fairim._validity import LOWER_SHARE, share_of_attempt, upper_log_risk
from nx_fairim.coverage._max_cover import complete, rank_row
from nx_fairim.coverage._sizing import effort_scale
from nx_fairim.methods import _tuning as tuning
from nx_fairim.methods._theorems import greedy_ratio
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Choice, Task
from nx_fairim.sampling._confidence import upper_limit
from nx_fairim.sampling._pilot import whole_cycles
from nx_fairim.sampling._scoring import Score, score_counts
from nx_fairim.sampling._tuning import LEAST_MISS_RATE


def opim(task: Task, k: int) -> tuple[Choice, Score]:
    """Seeds for a task whose one group is everyone, and their score.

    Each round, the pool bounds the optimum from above and a fresh sample bounds the seeds from below.
    Neither bound minds how the seeds were found, so a prior may steady the choice on a small pool.
    """
    sampler, ratio = task.sampler, greedy_ratio(task.epsilon)
    first = whole_cycles(np.array([max(tuning.FIRST_SETS_PER_SEED * k, tuning.FIRST_SETS)]), sampler.sizes)
    pool = task.pool(aim=first)
    pool.grow(first)
    free_visits = min(tuning.FREE_VISITS, tuning.FREE_VISITS_BY_SIZE / (task.cascade.arc_count + task.n))
    free_visits = min(free_visits * effort_scale(task), task.memory / tuning.FREE_BYTES_PER_VISIT)
    free_sets = free_visits / (pool.effort() / pool.sizes[0] + tuning.FREE_SET_COST)
    pool.grow(free_sets)
    prior = task.cascade.prominence
    if len(sampler.attendance):
        weighed = prior * sampler.attendance
        prior = (weighed / (weighed.sum() or 1)).astype(np.float32)
    only_choice, checks = k in (0, len(task.eligible)), 0

    def check(seeds: np.ndarray, sets: float) -> Score:
        nonlocal checks
        checks += 1
        counts = whole_cycles(np.array([sets]), sampler.sizes)
        delta = task.delta * LOWER_SHARE * share_of_attempt(checks)
        return score_counts(sampler, seeds, counts, delta)

    def sets_for(share: float) -> float:
        return max(
            tuning.SPREAD_HITS / task.epsilon * max(1 - share, LEAST_MISS_RATE) / max(share, 1 / pool.n), free_sets
        )

    while True:
        ranking = rank_row(task, pool, 0, k, prior)
        covered, size = ranking.covered[-1], pool.sizes[0]
        upper = float(upper_limit(np.array([ranking.bound]), pool.sizes, upper_log_risk(1, task.delta))[0])
        hope = (covered - tuning.HOPELESS * math.sqrt(covered)) / size
        if not only_choice and hope < ratio * upper and pool.grow(4 * size):
            continue
        seeds = complete(task, ranking.nodes, Limits(k))
        full = task.with_initial(seeds)
        sets = min(sets_for(tuning.OVERFIT * covered / size), max(2 * size, free_sets))
        result = check(full, sets)
        low = result.low[0]
        shown = only_choice or low >= ratio * upper
        if not shown and pool.grow(size * (4 if low < tuning.OVERFIT * ratio * upper else 2)):
            continue
        if len(full) and sets < tuning.ENOUGH_SETS * sets_for(result.utilities[0]):
            result = check(full, sets_for(result.utilities[0]))
            result = result._replace(low=np.clip(low, result.low, result.utilities))
        return Choice(seeds, ratio if shown else None, float(result.high[0]) if only_choice else upper), result
