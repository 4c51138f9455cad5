"""What every method is given, and what it returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from nx_fairim.graph._groups import Groups
from nx_fairim.runtime._memory import memory_limit
from nx_fairim.sampling._pool import Pool
from nx_fairim.sampling._sampler import Sampler
from nx_fairim.sampling._scoring import Score, hits_for, score

GREEDY_RATIO = 1 - 1 / math.e


class Choice(NamedTuple):
    """A method's seeds, at most k. `upper` bounds the optimum with probability 1 - delta / 2."""

    seeds: Sequence[int]
    guarantee: float | None = None
    upper: float | None = None


@dataclass
class Task:
    """One problem, in node positions. A group's *level* is its utility over its target."""

    sampler: Sampler
    eligible: np.ndarray  # sorted; never holds an initial seed
    initial: np.ndarray
    targets: np.ndarray
    epsilon: float
    delta: float
    max_memory: float | None
    time_limit: float = math.inf
    #: Work that serves several methods or budgets, by name.
    shared: dict[str, Any] = field(default_factory=dict)

    @property
    def groups(self) -> Groups:
        return self.sampler.groups

    @cached_property
    def limit(self) -> float:
        """The bytes that samples may take."""
        return memory_limit(self.max_memory, len(self.sampler.cascade.arcs.ends))

    @cached_property
    def is_eligible(self) -> np.ndarray:
        mask = np.zeros(self.groups.n, bool)
        mask[self.eligible] = True
        return mask

    @cached_property
    def servable(self) -> np.ndarray:
        """Which groups some eligible or initial node can reach at all."""
        if len(self.eligible) + len(self.initial) == self.groups.n:
            return np.ones(len(self.groups), bool)
        return self.groups.shares(self.sampler.cascade.reach(self.with_initial(self.eligible))) > 0

    @cached_property
    def disconnected(self) -> bool:
        """Whether no seed can serve two groups, as Theorem 2 needs."""
        arcs = self.sampler.cascade.arcs
        return len(self.groups) == 1 or not (
            self.groups.overlap or (self.groups.crossing(arcs.ends, arcs.owners()) & (arcs.p > 0)).any()
        )

    def theorem_1(self, k: int) -> float:
        """The ratio that AGM-US is promised."""
        return (k // len(self.groups) / k if k else 0.0) * max(GREEDY_RATIO - self.epsilon, 0.0)

    def theorem_2(self) -> float | None:
        """The ratio that AGM-GS is promised, if any."""
        return max(GREEDY_RATIO - self.epsilon, 0.0) if self.disconnected else None

    def best_theorem(self, k: int) -> float:
        """The better of the two ratios, which a method that starts from both AGM answers aims at."""
        return max(self.theorem_1(k), self.theorem_2() or 0.0)

    def pool(self, strata: Sequence[int] | None = None, **options: Any) -> Pool:
        """An empty pool on a fresh stream, by default with one row per group."""
        strata = range(len(self.groups)) if strata is None else strata
        return Pool(self.sampler, strata, self.initial, self.limit, **options)

    def with_initial(self, seeds: Sequence[int] | np.ndarray) -> np.ndarray:
        return np.concatenate([self.initial, np.asarray(seeds, np.int64)])

    def score(
        self, *seed_sets: Sequence[int] | np.ndarray, hits: float | None = None, share: float = 0.5
    ) -> list[Score]:
        """Score seed sets, with the initial seeds, on common fresh samples. Each may fail with `share` of delta."""
        full = [self.with_initial(seeds) for seeds in seed_sets]
        return score(self.sampler, full, hits or hits_for(self.epsilon), self.delta * share, self.targets)
