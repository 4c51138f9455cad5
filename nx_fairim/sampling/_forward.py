"""Forward simulation, for the chance that each single node is reached."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from nx_fairim._jit import kernel
from nx_fairim.runtime._workers import Workers
from nx_fairim.sampling._sampler import Sampler
from nx_fairim.sampling._streams import attends, draw, stream_key, uniform

_ARCS_PER_JOB = 2**25


def runs_for(error: float, delta: float) -> int:
    """The runs after which one node's estimate is within `error` with probability 1 - delta (Hoeffding)."""
    return math.ceil(math.log(2 / delta) / (2 * error**2))


def activation(sampler: Sampler, seeds: np.ndarray, epsilon: float, delta: float) -> np.ndarray:
    """Each node's chance of being reached, to within epsilon / 5."""
    return Simulator(sampler).probabilities(
        sampler.workers, stream_key(sampler.random_seed, "simulate", 0), seeds, runs_for(epsilon / 5, delta)
    )


class Runs(NamedTuple):
    """A job: the cascades numbered `first` and on."""

    stream: np.uint64
    seeds: np.ndarray
    first: int
    size: int


class Simulator:
    """The out-arcs of a cascade. With linear threshold, a node listens to one in-arc.

    Each in-arc then owns a stretch of [0, 1), which starts at its entry in `offsets`.
    """

    def __init__(self, sampler: Sampler) -> None:
        cascade = sampler.cascade
        arcs, out = cascade.arcs, cascade.arcs.reverse
        offsets = np.empty(0)
        if cascade.threshold_model:
            before = np.concatenate([[0.0], np.cumsum(arcs.p)])
            offsets = arcs.transposed(before[:-1] - before[arcs.ptr[arcs.owners()]]).p
        self._arrays, self._steps = (out.ptr, out.ends, out.p, offsets, sampler.attendance), cascade.steps

    def run(self, job: Runs, proceed: Callable[[int], bool]) -> np.ndarray:
        return _simulate(*self._arrays, job.seeds, self._steps, job.stream, job.first, job.first + job.size)

    def probabilities(self, workers: Workers, stream: np.uint64, seeds: np.ndarray, runs: int) -> np.ndarray:
        """For each node, the share of `runs` cascades from `seeds` that reach it."""
        n, arcs = len(self._arrays[0]) - 1, len(self._arrays[1])
        size = max(1, min(_ARCS_PER_JOB // (arcs + n), -(-runs // workers.size)))
        jobs = [Runs(stream, seeds, first, min(size, runs - first)) for first in range(0, runs, size)]
        total = np.zeros(n, np.int64)
        window = max(4 * workers.size, _ARCS_PER_JOB // n)  # each job returns a count for every node
        for low in range(0, len(jobs), window):
            for times in workers.run(self, jobs[low : low + window], "simulating"):
                total += times
        return total / runs


@kernel
def _simulate(
    ptr: np.ndarray,
    heads: np.ndarray,
    p: np.ndarray,
    offsets: np.ndarray,
    attendance: np.ndarray,
    seeds: np.ndarray,
    steps: int,
    stream: np.uint64,
    first: int,
    last: int,
) -> np.ndarray:
    """How often runs `first` to `last` reach each node. Any `offsets` mean linear threshold."""
    n = len(ptr) - 1
    times, latest, queue = np.zeros(n, np.int32), np.zeros(n, np.int32), np.empty(n, np.int64)
    for run in range(first, last):
        key, stamp = draw(stream, run), run - first + 1
        head = tail = step = 0
        for v in seeds:
            if not len(attendance) or attends(key, v, attendance[v]):
                queue[tail], latest[v] = v, stamp
                tail += 1
        while head < tail and step < steps:
            level_end = tail
            for i in range(head, level_end):
                for arc in range(ptr[queue[i]], ptr[queue[i] + 1]):
                    if len(offsets):
                        live = 0 <= uniform(draw(key, np.int64(heads[arc]))) - offsets[arc] < p[arc]
                    else:
                        live = uniform(draw(key, arc)) < p[arc]
                    if live and latest[heads[arc]] != stamp:
                        latest[heads[arc]] = stamp
                        queue[tail] = heads[arc]
                        tail += 1
            head, step = level_end, step + 1
        for i in range(tail):
            times[queue[i]] += 1
    return times
