"""Accuracy and resources."""

from dataclasses import dataclass

from nx_fairim import _checks as check
from nx_fairim._randomness import RandomSeed
from nx_fairim.runtime._threads import usable_cores
from nx_fairim.runtime._workers import DaskClient, Workers

_SMALLEST_EPSILON = 1e-6  # beyond it, sample sizes overflow long before a run could end


@dataclass
class Effort:
    """The arguments that say how hard to work, and on what. They are checked at once."""

    epsilon: float = 0.1
    delta: float = 0.01
    seed: RandomSeed = None
    n_jobs: int | None = None
    executor: DaskClient | None = None
    progress: bool | None = None
    max_memory: float | None = None
    time_limit: float = 60

    def __post_init__(self) -> None:
        self.epsilon = check.fraction(self.epsilon, "epsilon")
        self.delta = check.fraction(self.delta, "delta")
        if self.epsilon < _SMALLEST_EPSILON:
            raise ValueError(
                f"epsilon must be at least 1e-6, not {self.epsilon!r}: the work grows with 1 / epsilon squared"
            )
        if self.max_memory is not None:
            self.max_memory = check.positive_or_infinite(self.max_memory, "max_memory")
        self.time_limit = check.positive_or_infinite(self.time_limit, "time_limit")
        self.n_jobs = None if self.n_jobs in (None, -1) else check.whole_number(self.n_jobs, "n_jobs", 1)
        if self.progress not in (None, True, False):
            raise TypeError(f"progress must be True, False or None, not {self.progress!r}")

    def start_workers(self) -> Workers:
        return Workers(self.n_jobs or usable_cores(), self.executor, self.progress)
