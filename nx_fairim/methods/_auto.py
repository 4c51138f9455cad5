"""The default method: adaptive sampling, local search from several starts, and a certificate."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from nx_fairim.bounds._certificate import Bound, certify
from nx_fairim.bounds._zero import optimum_is_zero
from nx_fairim.coverage._coverage import Coverage
from nx_fairim.coverage._max_cover import max_cover
from nx_fairim.coverage._shortlist import shortlist
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.coverage._sizing import (
    cheap_entries,
    hit_goal,
    near_worst,
    search_work,
    settle,
    sizes_for,
    start_pool,
)
from nx_fairim.methods._agm_gs import greedy_selection
from nx_fairim.methods._agm_us import uniform_selection
from nx_fairim.methods._hub import find_hub
from nx_fairim.problem._task import Choice, Task
from nx_fairim.sampling._scoring import hits_for
from nx_fairim.search._search import Leximin, Search, most_useful_first, polish

_MOST_GOAL = 4  # times the first goal; an optimum too small to measure must not run on for ever
_HITS_TO_RANK = 400  # per seed; from here on the shortlist is not made anew


def auto(task: Task, k: int) -> Choice:
    solver = Maximin(task, k)
    solver.search()
    fixed = solver.sentinel()
    if fixed:
        rest = replace(task, initial=task.with_initial(fixed), eligible=np.setdiff1d(task.eligible, fixed), shared={})
        solver = Maximin(rest, k - 1, fixed=1)
        solver.search()
    upper = solver.solve()
    return Choice(fixed + most_useful_first(solver.cover), task.best_theorem(k), upper)


class Maximin:
    """The state of one maximin run. `elite` holds the best seed sets so far, and `cover` the very best.

    `fixed` of the task's initial seeds come out of the budget. A rival need not take those, so it gets that many more.
    """

    cover: Coverage

    def __init__(self, task: Task, k: int, fixed: int = 0) -> None:
        self.task, self.k, self._fixed = task, k, fixed
        self.pool = start_pool(task)
        self.goal = hit_goal(task, k)
        self.elite: list[list[int]] = []
        self._ranked_at = 0
        self._rng = np.random.default_rng(task.sampler.stream("select"))

    @property
    def best(self) -> list[int]:
        return self.elite[0]

    @cached_property
    def _zero(self) -> bool:
        return optimum_is_zero(self.task, self.k + self._fixed, self.best)

    def is_zero(self) -> bool:
        """Whether the optimum is known to be 0."""
        return not self.cover.hits.all() and self._zero

    def sentinel(self) -> list[int]:
        """A seed to fix, if the sets are too large to store enough of them."""
        pool = self.pool
        mean_size = pool.entries.sum() / pool.sizes.sum()
        affordable = min(cheap_entries(self.task), self.task.limit / 32)
        dear = self.cover.hits.all() and pool.effort(self.wanted()) > affordable
        node = find_hub(self.cover, mean_size, self.task.sampler.cascade.arcs) if dear else None
        return [] if node is None else [node]

    def solve(self) -> float:
        """After a first `search`, go on until more samples would not pay. Returns the upper bound.

        Cheap samples are simply taken. Beyond them the pool doubles only while sampling error
        costs the certified ratio more than epsilon, and the ratio is below 1 - epsilon.
        """
        task, pool = self.task, self.pool
        entries = cheap_entries(task)
        settle(pool, self.improve, entries, self.wanted())
        while not self.is_zero():
            bound = self.bound()
            if pool.short or self.goal >= _MOST_GOAL * hit_goal(task, self.k):
                return bound.true
            (check,) = task.score(self.best, hits=hits_for(2 * task.epsilon))
            ratio = (check.low / task.targets).min() / bound.true
            on_sample = self.cover.levels().min() / max(bound.sample, 1e-300)
            if ratio >= min(on_sample, 1) - task.epsilon and ratio > 0:
                return bound.true
            before = pool.sizes.sum()
            if pool.effort(self.wanted()) <= entries:
                self.goal *= 2
            entries = 4 * max(entries, pool.effort())
            settle(pool, self.improve, entries, self.wanted())
            if pool.sizes.sum() == before:
                return bound.true
        return 0.0

    def bound(self) -> Bound:
        return certify(self.task, self.pool, self.cover.index, self.best, self.k + self._fixed)

    def improve(self) -> np.ndarray:
        """Search the pool as it is now. Returns the sizes that the best seeds call for."""
        self.search()
        return self.wanted()

    def search(self) -> None:
        task, k, size = self.task, self.k, self.pool.sizes.sum()
        # A new shortlist and new starts pay only on a sample that knows much more than the last did.
        anew = size >= 2 * self._ranked_at and not (self._ranked_at and self.cover.hits.min() >= _HITS_TO_RANK * k)
        nodes = None if anew else self.cover.index.nodes
        self.__dict__.pop("cover", None)  # its memory is needed for the next one
        index = shortlist(task, self.pool, k, self.elite) if nodes is None else ShortlistIndex(self.pool, nodes)
        self.cover = cover = Coverage(index, task.targets)
        objective, work = Leximin(), search_work(task, self.pool) * self._effort(index)
        search = Search(cover, objective, k, self._rng)

        starts = [index.local(seeds) for seeds in self.elite]
        if anew and (not self._ranked_at or 20 * len(index.members) < work):
            lists = [max_cover(index, c, k).nodes for c in range(len(self.pool))]
            for agm in (uniform_selection, greedy_selection):
                cover.move_to([])
                agm(cover, lists, k)
                starts.append(list(cover.seeds))
            starts.append(search.build(objective.potential(cover, objective.stages[0])))
        self.elite = search.run(starts, work)
        polish(cover, work / 2)
        if set(cover.chosen()) != set(self.best):
            self.elite.insert(0, cover.chosen())
        self._ranked_at = size if anew else self._ranked_at

    def _effort(self, index: ShortlistIndex) -> float:
        """Searching pays least where a seed's worth is mostly noise, and most where swaps are cheap as well."""
        hits_per_seed = np.sort(index.singles.sum(axis=0))[-self.k :].min()
        return 0.3 if hits_per_seed < 100 else 2.0 if hits_per_seed > 1000 and len(index.members) < 10**6 else 1.0

    def change_budget(self, k: int) -> None:
        """Search the same pool for k seeds, starting from the most useful of the present ones."""
        self.elite = [most_useful_first(self.cover)[:k]] if self.elite else []
        self.k, self._ranked_at = k, 0
        self.__dict__.pop("_zero", None)
        self.search()

    def wanted(self) -> np.ndarray:
        cover = self.cover
        hits = near_worst(cover.levels(), cover.hits, cover.lowest(), self.goal)
        return sizes_for(self.pool, cover.hits, hits, seek=not self.is_zero())
