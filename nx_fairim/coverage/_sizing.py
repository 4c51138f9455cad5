"""Grows a pool until the seeds that are chosen on it are measured well enough."""

from collections.abc import Callable

import numpy as np

from nx_fairim.problem._task import Task
from nx_fairim.sampling._pool import Pool

_GROWTH = 8
_TOUCH_UPS = 1
_ENOUGH = 0.6  # of the wanted size; doublings double, so a pool aims at 0.7 to 1.4 of it
_NEAR = 0.06  # the relative gap to the worst level within which a group gets the full sample
_FINEST = 4  # sets per member and hit: a reach below a quarter of a person gets fewer hits


def hit_goal(task: Task, k: int) -> float:
    """The hits wanted of a group near the worst: enough for a tight bound, and for each seed to stand out."""
    return max(500, 40 * k / len(task.groups)) / task.epsilon**2


def cheap_entries(task: Task) -> float:
    """A pool up to this size costs too little to save on."""
    return 4e7 * min(0.1 / task.epsilon, 4.0)


def search_work(task: Task, pool: Pool) -> float:
    """The effort for one search. Little goes into a first, tiny sample, whose best seeds are mostly luck."""
    return 2e8 * 0.1 / task.epsilon * min(1.0, pool.sizes.max() / 8192)


def start_pool(task: Task, strata: range | None = None) -> Pool:
    """A pool that is just large enough to show what a larger one will cost."""
    pool = task.pool(strata)
    pool.grow(1)
    pool.grow(min(512, min(2**22, task.limit / 128) / max(pool.effort() / pool.sizes.mean(), len(pool))))
    return pool


def near_worst(levels: np.ndarray, covered: np.ndarray, lowest: float, goal: float) -> np.ndarray:
    """The hits wanted per row: `goal` near the `lowest` level that can still rise, and fewer far above it.

    A row whose level rests on few `covered` sets may be lower than it looks, and is treated so.
    """
    gap = 1 - lowest / np.maximum(levels * (1 - 2 / np.sqrt(covered + 4)), lowest)
    return goal * np.maximum((_NEAR / np.maximum(gap, _NEAR)) ** 2, min(0.25, max(2 / len(levels), 0.02)))


def sizes_for(pool: Pool, covered: np.ndarray, hits: np.ndarray | float, *, seek: bool = False) -> np.ndarray:
    """The sets per row that would give `hits`, where `covered` are covered now.

    A row without any hit gets a typical size, or with `seek` grows until it has some.
    """
    shares = np.maximum(covered, 0.5) / pool.sizes
    wanted = hits * np.maximum(1 - shares, 0.1) / shares
    wanted = np.minimum(wanted, hits * _FINEST * pool.sampler.sizes[pool.strata])
    reached = covered > 0
    return wanted if seek else np.where(reached, wanted, np.median(wanted[reached]) / 4 if reached.any() else 0)


def settle(
    pool: Pool, choose: Callable[[], np.ndarray], entries: float, wanted: np.ndarray | None = None
) -> np.ndarray:
    """Let `choose` pick seeds and say what sizes it wants, and grow the pool, until they agree.

    The pool stays near or below `entries`. Returns the sizes last wanted.
    """
    touch_ups = 0
    while True:
        if wanted is not None:
            scale = min(1.0, entries / pool.effort(wanted))
            short = pool.sizes < _ENOUGH * scale * wanted
            before = pool.effort()
            step = np.where(short, np.minimum(0.7 * scale * wanted, _GROWTH * pool.sizes), 0)
            if touch_ups == _TOUCH_UPS or not pool.grow(step):
                return wanted
            # Among many groups, some small one always wants more. Each round costs the whole pool.
            touch_ups += bool(before > entries / 4 and pool.effort() < 1.25 * before)
        pool.sampler.workers.progress.update("searching")
        wanted = choose()
