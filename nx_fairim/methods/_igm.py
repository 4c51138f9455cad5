"""IGM, inner-group maximization: one IMM list per group, valid for every prefix."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_fairim.coverage._coverage import Coverage
from nx_fairim.coverage._max_cover import rank_row
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.problem._task import GREEDY_RATIO, Task
from nx_fairim.runtime._memory import TooLittleMemory, in_words
from nx_fairim.sampling._confidence import log_choose, lower_limit
from nx_fairim.sampling._pool import SAMPLE_SIZES, Pool

_PILOT_MARGIN = 40  # hits per unit of log_risk, at which a lower limit is within about a fifth
_FEWEST_PEOPLE = 0.05  # below this expected reach, no sample of a sane size resolves an optimum


class Lists(NamedTuple):
    """Each group's list, numbered as in `shortlist`. `proven` says whether the sample was as large as IMM needs."""

    lists: list[list[int]]
    shortlist: ShortlistIndex
    proven: bool
    k: int
    seconds: float

    def coverage(self, task: Task) -> Coverage:
        return Coverage(self.shortlist, task.targets)


def igm(task: Task, k: int) -> Lists:
    """The groups' lists of up to k seeds. Lists made for a larger budget serve a smaller one."""
    if "igm" not in task.shared or task.shared["igm"].k < k:
        start = time.perf_counter()
        pool, proven = imm_pool(task, range(len(task.groups)), range(1, k + 1), task.servable)
        lists = [rank_row(task, pool, c, k).nodes for c in range(len(pool))]
        nodes = np.unique(np.concatenate([task.eligible[:1], *lists]).astype(np.int64))
        table = 8 * len(pool) * len(nodes)
        if table > max(task.limit / 2, 2**24):
            raise TooLittleMemory(f"max_memory: AGM needs {in_words(2 * table)} for so many groups; try 'auto'")
        index = ShortlistIndex(pool, nodes)
        task.shared["igm"] = Lists([index.local(part) for part in lists], index, proven, k, time.perf_counter() - start)
    return task.shared["igm"]


def imm_pool(task: Task, strata: Sequence[int], lengths: Sequence[int], servable: np.ndarray) -> tuple[Pool, bool]:
    """A pool on which greedy's first j nodes are within 1 - 1/e - epsilon of the best j nodes.

    That holds for every stratum and every j in `lengths` together, with probability 1 - delta, if
    the second result is true. A pilot bounds each optimum from below, and is then thrown away.
    """
    choices = np.array([log_choose(len(task.eligible), j) for j in lengths])
    log_risk = math.log(3 * len(strata) * len(lengths) / task.delta)
    optima = _least_optima(task, strata, lengths, choices + log_risk + math.log(SAMPLE_SIZES), servable)
    floor = _FEWEST_PEOPLE / task.sampler.sizes[strata, None]
    sizes = sample_size(np.maximum(optima, floor), choices, log_risk, task.epsilon).max(axis=1)
    sizes = np.ceil(np.where(servable, sizes, 16).clip(16, 2.0**34))
    pool = task.pool(strata, row_by_row=True, aim=sizes)
    pool.grow(np.minimum(sizes, 256))
    pool.grow(sizes)
    return pool, not pool.short and bool((optima >= floor)[servable].all())


def sample_size(optimum: np.ndarray, choices: np.ndarray, log_risk: float, epsilon: float) -> np.ndarray:
    """IMM's theta for a group whose best utility is `optimum`, among exp(`choices`) seed sets."""
    alpha = math.sqrt(log_risk)
    beta = np.sqrt(GREEDY_RATIO * (choices + log_risk))
    return 2 * (GREEDY_RATIO * alpha + beta) ** 2 / (optimum * epsilon**2)


def _least_optima(
    task: Task, strata: Sequence[int], lengths: Sequence[int], log_risks: np.ndarray, servable: np.ndarray
) -> np.ndarray:
    """Lower limits on the best utility, per stratum and length. They hold for all seed sets at once."""
    pool = task.pool(strata, row_by_row=True)
    margin = min(_PILOT_MARGIN, 0.4 / task.epsilon**2) * log_risks
    most = margin.max() * task.sampler.sizes[strata] / _FEWEST_PEOPLE
    optima = np.zeros((len(strata), len(lengths)))
    wanted, seen = np.full(len(strata), 256.0), np.zeros(len(strata), np.int64)
    while pool.grow(wanted):
        for c in np.flatnonzero(pool.sizes > seen).tolist():
            hits = rank_row(task, pool, c, lengths[-1]).covered[lengths]
            optima[c] = lower_limit(hits, np.full(len(hits), pool.sizes[c]), log_risks)
            lack = (margin / np.maximum(hits, 1)).max()
            wanted[c] = min(pool.sizes[c] * min(lack, 16), most[c]) if servable[c] else 0
        seen = pool.sizes
    return optima
