"""The fewest seeds that bring every group to its target, and a proof that not many fewer could."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from nx_fairim.bounds._certificate import certify
from nx_fairim.coverage._max_cover import complete
from nx_fairim.coverage._sizing import cheap_entries, hit_goal, settle, sizes_for
from nx_fairim.methods._auto import Maximin
from nx_fairim.problem._task import Task
from nx_fairim.sampling._scoring import Score, hits_for
from nx_fairim.search._search import most_useful_first

MET = 1 - 1e-12  # a level of 1, but for rounding
_PROMISING = 0.98  # a level in the sample from which fresh samples are asked
_RESOLUTION = 200  # budgets within one part in this many count as neighbours


class Attempt(NamedTuple):
    """Seeds with their fresh score. `level` is the lower bound on their worst level."""

    seeds: Sequence[int]
    score: Score
    level: float

    @property
    def succeeded(self) -> bool:
        return self.level >= MET


class Examiner:
    """Scores seed sets so that all its lower bounds hold together, however many it is asked for."""

    def __init__(self, task: Task) -> None:
        self._task, self._count = task, 0

    def __call__(self, seeds: Sequence[int]) -> Attempt:
        task = self._task
        for effort in (1, 8):  # a second, larger sample if the first leaves it open
            self._count += 1
            share = 1 / (2 * self._count * (self._count + 1))
            (score,) = task.score(seeds, hits=effort * hits_for(task.epsilon), share=share)
            attempt = Attempt(seeds, score, float((score.low / task.targets).min()))
            if attempt.succeeded or (score.utilities < task.targets).any() or task.targets.max() == 1:
                break
        return attempt


def fewest(task: Task, examine: Examiner, everyone: Attempt) -> tuple[Attempt, int]:
    """The smallest successful attempt, and a lower bound on the number of seeds. `everyone` has succeeded."""
    nobody = examine([])
    if nobody.succeeded:
        return nobody, 0
    solver, best = Maximin(task, 1), everyone
    pool = solver.pool

    def sample_for(k: int, entries: float) -> bool:
        """Many seeds fit a small sample's noise, so the sample grows with the budget. Did it?"""
        before = pool.sizes.sum()
        settle(pool, lambda: sizes_for(pool, task.targets * pool.sizes, hit_goal(task, k) / 2), entries)
        return bool(pool.sizes.sum() > before)

    def attempt(k: int) -> float:
        nonlocal best
        solver.change_budget(k)
        if solver.cover.levels().min() >= _PROMISING and sample_for(k, cheap_entries(task)):
            solver.search()
        if (level := float(solver.cover.levels().min())) < _PROMISING:
            return level
        tried = examine(complete(task, most_useful_first(solver.cover), k))
        best = tried if tried.succeeded else best
        return tried.level

    sample_for(1, cheap_entries(task) / 2)
    _last_shortfall(attempt, 1, len(everyone.seeds))

    def bound(k: int) -> float:
        return certify(task, pool, solver.cover.index, solver.cover.chosen()[:k], k).true + 1e-9

    refuted = _last_shortfall(bound, max(len(best.seeds) * 7 // 8, 1), len(best.seeds))
    return best, refuted + 1 if refuted else int((nobody.score.high < task.targets).any())


def _last_shortfall(level_at: Callable[[int], float], k: int, enough: int) -> int:
    """From a first guess k, close in on the budget where the level reaches 1. Returns the largest that fell short.

    Levels rise about as a power of the budget. Where that misleads, the steps grow, and then bisect.
    """
    short, power, streak = 0, 1.0, 0
    last_k, last = k, 0.0
    while enough - short > 1 + short // _RESOLUTION:
        level = level_at(k)
        met = level >= MET
        short, enough = (short, k) if met else (k, enough)
        if level and last and abs(math.log(k / last_k)) > 0.1:
            power = min(max(math.log(level / last) / math.log(k / last_k), 0.25), 1.0)
        streak = streak + 1 if k != last_k and met == (last >= MET) else 0
        last_k, last = k, level
        step = (1 + k // _RESOLUTION) * 1.5**streak
        guess = k / max(level ** (1 / power), 0.25)
        k = math.floor(min(guess, k - step)) if met else math.ceil(max(guess, k + step))
        if not short < k < enough:
            k = (short + enough + 1) // 2
    return short
