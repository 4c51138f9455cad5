"""Stored RR sets, grown on demand within a memory limit."""

from collections.abc import Iterator, Sequence
from itertools import islice
from types import EllipsisType
from typing import NamedTuple

import numpy as np

from nx_fairim._validity import SAMPLE_SIZES
from nx_fairim.runtime._memory import TooLittleMemory, in_words
from nx_fairim.sampling import _tuning as tuning
from nx_fairim.sampling._jobs import Drawn, Job
from nx_fairim.sampling._sampler import Row, Sampler

_SMALLEST_SIZE = 16
MAX_SETS = 2**31 - 1

# Bytes per entry and per set: as stored, and in the index and search state that are built on them.
_STORED = 4
_INDEXED_ENTRY, _INDEXED_SET = 12, 32


class Piece(NamedTuple):
    """Consecutive sets of one stratum. A set has size 0 if it is covered already or cut, or all stay away."""

    sizes: np.ndarray
    nodes: np.ndarray


class Pool:
    """RR sets for each of `rows`.

    `limit` covers the sets and the index on them: on all rows at once or, with `row_by_row`, on
    the largest row. `short` turns true once the limit has withheld sets that were asked for.
    A pool whose final sizes are known beforehand takes them as `aim`, and that is then one of its possible sizes.
    """

    def __init__(
        self,
        rows: Sequence[Row],
        initial: np.ndarray,
        limit: float,
        *,
        row_by_row: bool = False,
        aim: np.ndarray | None = None,
    ) -> None:
        self.rows, self.initial, self.limit = rows, initial, limit
        sampler = rows[0].sampler
        self.strata = np.array([row.stratum for row in rows])
        self.members = np.array([row.members for row in rows])
        self.n, self.threads, self.progress = sampler.cascade.n, sampler.threads, sampler.progress
        self.pieces: list[list[Piece]] = [[] for _ in rows]
        self.sizes = np.zeros(len(rows), np.int64)
        self.entries = np.zeros(len(rows), np.int64)
        self.given = np.zeros(len(rows), np.int64)  # sets that the initial seeds cover
        self.cut = np.zeros(len(rows), np.int64)  # sets that were cut short, and are not stored
        self.cutoff, self.short = 0, False
        self.whole_pieces = [0] * len(rows)  # per row, how many pieces were drawn before the cutoff
        self._row_by_row = row_by_row
        # What new sets are expected to be like: so many per row have these entries, and all these visits besides.
        self._seen, self._seen_entries, self._unstored = self.sizes.copy(), self.entries.copy(), 0
        self._tally = sampler.tally
        self._rows_by_sampler: dict[Sampler, dict[int, int]] = {}  # each by its stratum
        for number, row in enumerate(rows):
            self._rows_by_sampler.setdefault(row.sampler, {})[row.stratum] = number
        self._streams = {sampler: sampler.stream("select") for sampler in self._rows_by_sampler}
        self._doublings = np.full(len(rows), -1)
        # The possible sizes are a stratum's size times a power of two, so that roots cycle through it evenly.
        aim = self.members if aim is None else aim
        self._bottom = aim / 2.0 ** np.floor(np.log2(aim / _SMALLEST_SIZE))

    def __len__(self) -> int:
        return len(self.strata)

    def grow(self, wanted: np.ndarray | float) -> bool:
        """Bring each row to at least `wanted` sets, as far as the limit allows. Did any row grow?"""
        before = self.sizes.sum()
        doublings = (
            np.ceil(np.log2(np.maximum(wanted, 1) / self._bottom) - 1e-9).clip(0, SAMPLE_SIZES - 1).astype(np.int64)
        )
        doublings = np.where(
            (self.sizes >= wanted) & (self._doublings >= 0), self._doublings, np.maximum(doublings, self._doublings)
        )
        least = np.maximum(self._doublings, 0)
        while (doublings > self._doublings).any():
            if self._fits(doublings) and self._draw(doublings):
                break
            if (doublings == least).all():
                raise TooLittleMemory(self._refusal(doublings))
            self.short = self._tally.short = True
            doublings = self._lowered(doublings, least)
        return bool(self.sizes.sum() > before)

    def set_sizes(self, row: int) -> np.ndarray:
        return np.concatenate([piece.sizes for piece in self.pieces[row]])

    def cut_at(self, cutoff: int) -> None:
        """From now on, count a set that grows beyond `cutoff` nodes, and do not store it."""
        self.cutoff, self.whole_pieces = cutoff, [len(pieces) for pieces in self.pieces]
        for c in range(len(self)):
            sizes = self.set_sizes(c)
            self._seen_entries[c] = sizes[sizes <= cutoff].sum()
            self._unstored += cutoff * int((sizes > cutoff).sum())

    def effort(self, wanted: np.ndarray | int = 0) -> float:
        """About what the pool would cost at `wanted` sets per row, in entries.

        A set costs something even if it is tiny, and so do the visits of one that is not stored.
        """
        unstored = self._unstored / self._seen.sum()
        return float(
            np.maximum(wanted, self.sizes)
            @ np.maximum(self._mean_sizes() + unstored * tuning.UNSTORED_VISIT_COST, tuning.SET_COST)
        )

    def _lowered(self, doublings: np.ndarray, least: np.ndarray) -> np.ndarray:
        """One doubling less for the rows that would grow by the most bytes."""
        added = np.where(doublings > least, self._size_at(doublings) * (self._mean_sizes() + 2), 0)
        return doublings - ((added > 0) & (added >= np.quantile(added[added > 0], tuning.LARGEST_ROWS)))

    def _size_at(self, doublings: np.ndarray, rows: np.ndarray | EllipsisType = ...) -> np.ndarray:
        return np.where(doublings < 0, 0, np.ceil(self._bottom[rows] * 2.0**doublings)).astype(np.int64)

    def _mean_sizes(self) -> np.ndarray:
        return np.where(self._seen > 0, self._seen_entries / np.maximum(self._seen, 1), 1.0)

    def _cost(self, sizes: np.ndarray, entries: np.ndarray) -> float:
        index = _INDEXED_ENTRY * entries + _INDEXED_SET * sizes
        return float(_STORED * (entries + sizes).sum() + (index.max() if self._row_by_row else index.sum()))

    def _fits(self, doublings: np.ndarray) -> bool:
        sizes = self._size_at(doublings)
        entries = self.entries + (sizes - self.sizes) * self._mean_sizes()
        return bool(sizes.sum() <= MAX_SETS) and self._cost(sizes, entries) <= self.limit

    def _draw(self, doublings: np.ndarray) -> bool:
        """Grow to `doublings`, or keep nothing new if the sets turn out too large."""
        rows = np.repeat(np.arange(len(self)), doublings - self._doublings)
        steps = np.arange(len(rows)) - np.searchsorted(rows, rows) + self._doublings[rows]
        first, last = self._size_at(steps, rows), self._size_at(steps + 1, rows)
        room = self.limit - _STORED * float((self.entries + self.sizes).sum())
        entries, given, cut, visits = self.entries.copy(), self.given.copy(), self.cut.copy(), 0
        pieces: list[tuple[int, Piece]] = []
        for sampler, mine in self._rows_by_sampler.items():
            batches = np.column_stack([self.strata[rows], first, last - first])[np.isin(rows, list(mine.values()))]
            results = (
                sampler.run(self._streams[sampler], batches, [self.initial], room, self.cutoff) if len(batches) else []
            )
            if results is None:
                return False
            for job, drawn in results:
                room, visits = room - drawn.nbytes, visits + drawn.visits
                for stratum, piece, hits, cut_short in _pieces(job, drawn):
                    pieces.append((mine[stratum], piece))
                    entries[mine[stratum]] += len(piece.nodes)
                    given[mine[stratum]] += hits
                    cut[mine[stratum]] += cut_short
        if self._cost(self._size_at(doublings), entries) > self.limit:
            return False
        self._seen += self._size_at(doublings) - self.sizes
        self._seen_entries += entries - self.entries
        self._unstored += visits - int((entries - self.entries).sum())
        self.cut = cut
        for row, piece in pieces:
            self.pieces[row].append(piece)
        self._doublings, self.sizes, self.entries, self.given = doublings, self._size_at(doublings), entries, given
        return True

    def _refusal(self, doublings: np.ndarray) -> str:
        # Counting stores nothing. It measures the sets that did not fit, or a few like them.
        sizes, per_set = self._size_at(doublings), 0.0
        for sampler, mine in self._rows_by_sampler.items():
            counts = np.zeros(len(sampler.sizes), np.int64)
            for stratum, row in islice(mine.items(), 64):
                counts[stratum] = sizes[row]
            per_set = max(per_set, sampler.count(self._streams[sampler], counts, self.initial)[1] / counts.sum())
        needed = max(self._cost(sizes, sizes * per_set), self.limit) * 1.25
        return (
            f"max_memory: the smallest sample for this problem needs about {in_words(needed)} "
            f"({needed:.0f} bytes), but only {in_words(self.limit)} may be used"
        )


def _pieces(job: Job, drawn: Drawn) -> Iterator[tuple[int, Piece, int, int]]:
    """A job's sets by stratum, each piece with the number of its sets that are hit, and that are cut."""
    strata, counts = job.rows[:, 0], job.rows[:, 4] - job.rows[:, 3]
    starts = np.flatnonzero(np.concatenate([[True], strata[1:] != strata[:-1]]))
    at = offset = 0
    parts = (np.add.reduceat(values, starts).tolist() for values in (counts, drawn.hits[0], drawn.cut))
    for stratum, count, hits, cut in zip(strata[starts].tolist(), *parts, strict=True):
        sizes = drawn.sizes[at : at + count]
        length = len(drawn.nodes) if len(starts) == 1 else int(sizes.sum())
        yield stratum, Piece(sizes, drawn.nodes[offset : offset + length]), hits, cut
        at, offset = at + count, offset + length
