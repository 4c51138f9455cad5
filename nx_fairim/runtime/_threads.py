"""Threads for kernels that release the GIL."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

J = TypeVar("J")
R = TypeVar("R")


def usable_cores() -> int:
    """The number of cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Threads:
    """The calling thread and ``count - 1`` others, which live for one public call.

    numba's own ``prange`` is no option: under GNU OpenMP it kills a forked child, and under its
    work queue it aborts when two threads call at once.
    """

    def __init__(self, count: int) -> None:
        self.count = count
        #: Set when the caller has failed or been interrupted. Long jobs look at it between kernels.
        self.halted = False
        self._helpers: ThreadPoolExecutor | None = None

    def map(self, function: Callable[[J], R], jobs: Sequence[J]) -> list[R]:
        """``[function(job) for job in jobs]``, on all threads."""
        if self.count == 1 or len(jobs) <= 1:
            return [function(job) for job in jobs]
        results: list[Any] = [None] * len(jobs)
        waiting = iter(enumerate(jobs))
        lock = threading.Lock()

        def work() -> None:
            while not self.halted:
                with lock:
                    number, job = next(waiting, (-1, jobs[0]))
                if number < 0:
                    return
                results[number] = function(job)

        if self._helpers is None:
            self._helpers = ThreadPoolExecutor(self.count - 1, "nx_fairim")
        helpers = [self._helpers.submit(work) for _ in range(min(self.count, len(jobs)) - 1)]
        work()
        while wait(helpers, 0.1).not_done:
            pass
        for helper in helpers:
            helper.result()
        return results

    def close(self) -> None:
        if self._helpers is not None:
            self.halted = True
            self._helpers.shutdown(wait=False, cancel_futures=True)
