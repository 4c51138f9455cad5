"""The fewest seeds that bring every group to its target, and a proof that not many fewer could."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from nx_fairim.sampling._scoring import Score, hits_for
from nx_fairim.selection._auto import Maximin
from nx_fairim.selection._certificate import certify
from nx_fairim.selection._max_cover import complete
from nx_fairim.selection._search import most_useful_first
from nx_fairim.selection._sizing import cheap_entries, hit_goal, settle, sizes_for
from nx_fairim.selection._task import Task

_PROMISING = 0.98  # a level in the sample from which fresh samples are asked


class Attempt(NamedTuple):
    """`level` is the worst level that is known so far: the lower bound, if the seeds were scored."""

    seeds: Sequence[int]
    score: Score | None
    level: float

    @property
    def succeeded(self) -> bool:
        return self.score is not None and self.level >= 1 - 1e-12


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
    solver = Maximin(task, 1)
    pool = solver.pool
    settle(pool, lambda: sizes_for(pool, task.targets * pool.sizes, hit_goal(task, 1) / 2), cheap_entries(task) / 2)

    def attempt(k: int) -> Attempt:
        solver.change_budget(k)
        level = float(solver.cover.levels().min())
        if level < _PROMISING:
            return Attempt(solver.best, None, level)
        return examine(complete(task, most_useful_first(solver.cover), k))

    # Climb by the shortfall, and by doubling steps where that says little. Then bisect.
    best, failed, k, step = everyone, 0, 1, 1.0
    while failed + 1 < len(best.seeds):
        tried = attempt(k)
        best, failed = (tried, failed) if tried.succeeded else (best, k)
        if best is everyone:
            k, step = max(math.ceil(k / max(tried.level, 0.25)), k + int(step)), 1.5 * step
        if best is not everyone or k >= len(best.seeds):
            k = (failed + len(best.seeds) + 1) // 2

    def refuted(k: int) -> bool:
        seeds = solver.cover.chosen()[:k]
        return certify(task, pool, solver.cover.index, seeds, k).true < 1 - 1e-9

    assert nobody.score is not None
    known = int((nobody.score.high < task.targets).any())
    return best, _first_unrefuted(refuted, known, len(best.seeds))


def _first_unrefuted(refuted: Callable[[int], bool], low: int, high: int) -> int:
    """Raise `low`, below which every budget is refuted, towards `high`."""
    while low < high and high > 1:
        k = max((low + 3 * high) // 4, 1)  # the answer tends to be near the top
        low, high = (k + 1, high) if refuted(k) else (low, k)
    return low
