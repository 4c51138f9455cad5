"""Hands out random streams and spreads sampling over the workers."""

import threading
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nx_fairim.graph._groups import Groups
from nx_fairim.sampling._cascade import Cascade
from nx_fairim.sampling._jobs import Drawn, Job, Source, cut
from nx_fairim.sampling._progress import Progress
from nx_fairim.sampling._streams import stream_key
from nx_fairim.sampling._workers import Threads

_JOB_VISITS = 2**19
_LEAST_JOB_VISITS = 2**16  # less is done before another thread has woken up


class Crew(NamedTuple):
    """Who does the work of one public call, and who is told of it."""

    threads: Threads
    progress: Progress

    def close(self) -> None:
        self.threads.close()
        self.progress.close()


class Sampler:
    """Draws RR sets rooted in the groups, or in the whole graph, which is stratum `everyone`."""

    def __init__(self, cascade: Cascade, groups: Groups, seed: int, crew: Crew) -> None:
        self.cascade, self.groups, self.seed, self.crew = cascade, groups, seed, crew
        self.everyone = 0 if len(groups) == 1 and not groups.unlabelled else len(groups)
        self.sizes = np.append(groups.sizes, groups.n)[: self.everyone + 1]
        self.drawn = 0
        self.short = False  # whether the memory limit has withheld samples from any pool
        self._streams: Counter[str] = Counter()
        self._visits_per_set = {True: 16.0, False: 16.0}

    def stream(self, purpose: str) -> np.uint64:
        """A stream that no earlier call has had. Scoring never meets the streams of another purpose."""
        self._streams[purpose] += 1
        return stream_key(self.seed, purpose, self._streams[purpose])

    def count(self, stream: np.uint64, counts: np.ndarray, seeds: np.ndarray) -> tuple[np.ndarray, int]:
        """Of ``counts[c]`` sets for each stratum c, how many hold one of `seeds`. Also the nodes visited."""
        batches = np.column_stack([np.arange(len(counts)), np.zeros_like(counts), counts])
        hits, visits = np.zeros(len(counts), np.int64), 0
        for job, drawn in self.run(stream, batches, seeds, None) or []:
            np.add.at(hits, job.rows[:, 0], drawn.hits)
            visits += drawn.visits
        return hits, visits

    def run(
        self, stream: np.uint64, batches: np.ndarray, stop: np.ndarray, room: float | None
    ) -> list[tuple[Job, Drawn]] | None:
        """Draw `batches`, rows of (stratum, first index, count), and store them if `room` is given.

        Returns ``None`` if they need more than `room` bytes. That does not depend on the workers.
        """
        store, total = room is not None, int(batches[:, 2].sum())
        stage = "sampling" if store else "scoring"
        threads, progress = self.crew
        per_set = self._visits_per_set[store]
        share = min(max(total * per_set / (2 * threads.count), _LEAST_JOB_VISITS), _JOB_VISITS)
        jobs = [Job(stream, rows, stop, store) for rows in cut(batches, int(share / per_set) + 1)]
        progress.update(stage, expected=total)
        source, lock, left = self._source, threading.Lock(), np.inf if room is None else room

        def proceed(size: int) -> bool:
            nonlocal left
            with lock:
                left -= size
            return left >= 0 and not threads.halted

        def work(job: Job) -> Drawn | None:
            drawn = source.run(job, proceed) if left >= 0 else None
            progress.update(stage, done=job.size)
            return drawn

        results = [drawn for drawn in threads.map(work, jobs) if drawn is not None]
        if left < 0:
            return None
        self.drawn += total
        if total:
            self._visits_per_set[store] = sum(drawn.visits for drawn in results) / total
        return list(zip(jobs, results, strict=True))

    @cached_property
    def _source(self) -> Source:
        members = self.groups.members
        if self.everyone:
            members = np.concatenate([members, np.arange(self.groups.n, dtype=np.uint32)])
        ptr = np.concatenate([[0], np.cumsum(self.sizes)])
        return Source(self.cascade.tables, self.cascade.steps, ptr, members, self.cascade.spare)
