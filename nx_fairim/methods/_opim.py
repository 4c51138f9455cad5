"""Total spread, stopping as soon as the guarantee is shown, after OPIM-C (Tang, Tang, Xiao and Yuan 2018)."""

import math

import numpy as np

from nx_fairim.coverage._max_cover import complete, rank_row
from nx_fairim.problem._task import GREEDY_RATIO, Choice, Task
from nx_fairim.sampling._confidence import upper_limit
from nx_fairim.sampling._pool import SAMPLE_SIZES
from nx_fairim.sampling._scoring import Score, known_range, summarise, whole_cycles

_SCORE_HITS = 100  # over epsilon
_FIRST_SETS_PER_SEED = 40
_HOPELESS = 3.5  # standard errors by which a fresh lower bound falls short of the pool's own figure, at least


def opim(task: Task, k: int) -> tuple[Choice, Score]:
    """Seeds for a task whose one group is everyone, and their score.

    Each round, the pool bounds the optimum from above and a fresh sample bounds the seeds from below.
    Neither bound minds how the seeds were found, so a prior may steady the choice on a small pool.
    """
    sampler, ratio = task.sampler, max(GREEDY_RATIO - task.epsilon, 0.0)
    first = whole_cycles(np.array([max(_FIRST_SETS_PER_SEED * k, 1000)]), sampler.sizes)
    pool = task.pool(aim=first)
    pool.grow(first)
    # On a graph that fits the processor's cache, far more than the guarantee needs takes milliseconds.
    free_visits = min(2**20, 2**33 / (len(sampler.cascade.arcs.ends) + pool.n)) * 0.1 / task.epsilon
    free_sets = min(free_visits, task.limit / 100) / (pool.effort() / pool.sizes[0] + 4)
    pool.grow(free_sets)
    only_choice, checks = k in (0, len(task.eligible)), 0

    def check(seeds: np.ndarray, sets: float) -> Score:
        nonlocal checks
        checks += 1
        counts = whole_cycles(np.array([sets]), sampler.sizes)
        hits, _ = sampler.count(sampler.stream("score"), counts, seeds)
        delta = task.delta / (2 * checks * (checks + 1))
        return summarise(sampler, hits, counts, delta, *known_range(sampler, seeds, hits, counts))

    def sets_for(share: float) -> float:
        return max(_SCORE_HITS / task.epsilon * max(1 - share, 0.1) / max(share, 1 / pool.n), free_sets)

    while True:
        ranking = rank_row(task, pool, 0, k, sampler.cascade.prominence)
        covered, size = ranking.covered[-1], pool.sizes[0]
        upper = float(upper_limit(np.array([ranking.bound]), pool.sizes, math.log(2 * SAMPLE_SIZES / task.delta))[0])
        hope = (covered - _HOPELESS * math.sqrt(covered)) / size
        if not only_choice and hope < ratio * upper and pool.grow(4 * size):
            continue
        seeds = complete(task, ranking.nodes, k)
        full = task.with_initial(seeds)
        sets = min(sets_for(0.8 * covered / size), max(2 * size, free_sets))
        result = check(full, sets)
        low = result.low[0]
        shown = only_choice or low >= ratio * upper
        if not shown and pool.grow(size * (4 if low < 0.8 * ratio * upper else 2)):
            continue
        if len(full) and sets < 0.7 * sets_for(result.utilities[0]):
            result = check(full, sets_for(result.utilities[0]))
            result = result._replace(low=np.clip(low, result.low, result.utilities))
        return Choice(seeds, ratio if shown else None, float(result.high[0]) if only_choice else upper), result
