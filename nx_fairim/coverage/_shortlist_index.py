"""A pool cut down to some nodes, with equal sets counted rather than repeated."""

from collections.abc import Sequence
from copy import copy

import numpy as np

from nx_fairim._jit import kernel
from nx_fairim.coverage._index import Index
from nx_fairim.sampling._pool import Piece, Pool
from nx_fairim.sampling._streams import draw

_SLOTS = 2**20


class ShortlistIndex(Index):
    """An index on the sorted `nodes` of a pool, which are numbered here by their place in `nodes`.

    Of row c's ``sizes[c]`` sets, the initial seeds cover ``given[c]``, and all `nodes` with them
    would cover ``ceiling[c]``. ``numbers[c]`` gives, for each of the row's sets in the pool, its
    number within the row here, or -1.
    """

    def __init__(self, pool: Pool, nodes: np.ndarray) -> None:
        self.nodes, self.sizes, self.given = nodes, pool.sizes, pool.given
        threads = self.threads = pool.threads
        self.progress = pool.progress
        place = np.full(pool.n, -1, np.int32)
        place[nodes] = np.arange(len(nodes))
        self.numbers = [np.empty(size, np.int32) for size in pool.sizes]

        def condense(c: int) -> tuple[Piece, np.ndarray]:
            slots = np.zeros((min(_SLOTS, 4 << int(pool.sizes[c]).bit_length() - 1), 2), np.uint64)
            sizes, copies = np.empty(pool.sizes[c], np.int32), np.empty(pool.sizes[c], np.int32)
            members = np.empty(pool.entries[c] + 1, np.uint32)
            at = sets = entries = 0
            for piece in pool.pieces[c] if not threads.halted else ():
                numbers = self.numbers[c][at : at + len(piece.sizes)]
                sets, entries = _condense(*piece, place, slots, sizes, members, copies, numbers, sets, entries)
                at += len(numbers)
            return Piece(sizes[:sets].copy(), members[:entries].copy()), copies[:sets].copy()

        parts = threads.map(condense, range(len(pool)))
        self.copies = np.concatenate([copies for _, copies in parts])
        self.ceiling = self.given + pool.cut + np.array([copies.sum() for _, copies in parts])
        rows = [[piece] for piece, _ in parts]
        del parts
        super().__init__(rows, len(nodes), threads)
        self._as_drawn = self.copies, self.given + pool.cut
        if pool.cut.any():
            self._let_whole_sets_stand_in(pool)

    def for_bounds(self) -> "ShortlistIndex":
        """The same sets, with those that were cut short counted as covered."""
        if self.copies is self._as_drawn[0]:
            return self
        other = copy(self)
        other.copies, other.given = self._as_drawn
        other.singles = other.count_singles()
        return other

    def _let_whole_sets_stand_in(self, pool: Pool) -> None:
        """Share each row's cut sets out among its large sets from before the cutoff, as further copies.

        A search thus sees that some seed has to set the large cascades off.
        """
        self.copies, self.given = self.copies.copy(), self.given.copy()
        for c, row in enumerate(pool.rows):
            sizes = np.concatenate([piece.sizes for piece in pool.pieces[c][: pool.whole_pieces[c]]])
            large = self.numbers[c][: len(sizes)][sizes > pool.cutoff * row.sampler.mean_attendance]
            large = self.row_ptr[c] + large[large >= 0]
            np.add.at(self.copies, large, np.diff(np.linspace(0, pool.cut[c], len(large) + 1).astype(np.int64)))
            self.given[c] += 0 if len(large) else pool.cut[c]

    def local(self, nodes: Sequence[int] | np.ndarray) -> list[int]:
        """The numbers here of the graph's `nodes`, which must be on the shortlist."""
        return np.searchsorted(self.nodes, nodes).tolist()

    def to_pool(self, values: np.ndarray, absent: float) -> np.ndarray:
        """Spread one value per set here over the pool's sets. Those that are not here get `absent`."""
        rows = zip(self.numbers, self.row_ptr[:-1], self.row_ptr[1:], strict=True)
        last = np.array([absent], values.dtype)
        return np.concatenate([np.concatenate([values[low:high], last])[numbers] for numbers, low, high in rows])


@kernel
def _condense(
    sizes: np.ndarray,
    nodes: np.ndarray,
    place: np.ndarray,
    slots: np.ndarray,
    out_sizes: np.ndarray,
    out: np.ndarray,
    copies: np.ndarray,
    numbers: np.ndarray,
    sets: int,
    entries: int,
) -> tuple[int, int]:
    """Add a piece to the `sets` distinct sets so far, which fill `entries` of `out`. Returns both anew.

    `slots` is a hash table of (64-bit signature, number). Once half full it takes no more: the
    common sets are in by then, and a repeat that goes unnoticed only costs time.
    """
    mask, at = np.uint64(len(slots) - 1), 0
    for s in range(len(sizes)):
        end = entries
        for i in range(at, at + sizes[s]):
            v = place[nodes[np.uint64(i)]]
            out[np.uint64(end)] = v
            end += v >= 0
        at += sizes[s]
        if end == entries:
            numbers[s] = -1
            continue
        signature = np.uint64(0)
        for i in range(entries, end):
            signature += draw(np.uint64(0), np.int64(out[np.uint64(i)]))
        signature |= np.uint64(1) << np.uint64(63)
        slot = signature & mask
        while slots[slot, 0] and slots[slot, 0] != signature:
            slot = (slot + np.uint64(1)) & mask
        if slots[slot, 0]:
            numbers[s] = slots[slot, 1]
            copies[slots[slot, 1]] += 1
            continue
        if 2 * sets < len(slots):
            slots[slot, 0], slots[slot, 1] = signature, sets
        numbers[s], out_sizes[sets], copies[sets] = sets, end - entries, 1
        sets, entries = sets + 1, end
    return sets, entries
