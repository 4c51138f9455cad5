"""The coverage structure that all methods share: a seed set on an index, with every node's gains."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_fairim._jit import kernel, prefetch
from nx_fairim.coverage._shortlist_index import ShortlistIndex

_AHEAD = 8  # sets that are prefetched
_SET_WORK = 16  # what reaching a set's members costs, in entries


class State(NamedTuple):
    """A `Coverage` as kernels see it. The first six arrays are the index's."""

    row_ptr: np.ndarray
    set_ptr: np.ndarray
    members: np.ndarray
    copies: np.ndarray
    node_ptr: np.ndarray
    node_sets: np.ndarray
    scale: np.ndarray  # per row, the level that one hit adds
    ceiling: np.ndarray  # per row, the hits of all nodes together
    hits: np.ndarray
    gain: np.ndarray
    holders: np.ndarray  # per set: the number of its seeds, and the sum of their slots
    slot: np.ndarray  # per node: its place in `alone`, or -1 if it is no seed
    seed_in: np.ndarray  # per slot: its seed, or -1
    alone: np.ndarray  # [slot, c, v]: row c's sets that hold v, and of all seeds only that slot's
    changed: np.ndarray  # scratch
    work: np.ndarray  # one number


class Coverage:
    """`seeds`, in the index's numbering, cover ``hits[c]`` sets of row c. Node v would cover ``gain[c, v]`` more.

    For up to `swaps` seeds it also tracks what each alone covers, so that a swap is judged without
    being made. `work` counts the entries touched, which limits effort without a look at a clock.
    """

    def __init__(self, index: ShortlistIndex, targets: np.ndarray, swaps: int = 0) -> None:
        self.index, self.targets, self.ceiling = index, targets, index.ceiling
        self.scale = 1 / index.sizes / targets
        self.hits, self.gain = index.given.copy(), index.singles.copy()
        self.seeds: list[int] = []
        self.state = State(
            index.row_ptr,
            *index.arrays,
            self.scale,
            self.ceiling,
            self.hits,
            self.gain,
            holders=np.zeros((len(index.copies), 2), np.int32),
            slot=np.full(len(index.nodes), -1),
            seed_in=np.full(len(index.nodes), -1),
            alone=np.zeros((swaps, *self.gain.shape), np.int32),
            changed=np.empty(np.diff(index.node_ptr).max() + 1, np.uint32),
            work=np.zeros(1, np.int64),
        )

    @property
    def work(self) -> int:
        return int(self.state.work[0])

    def add(self, v: int) -> None:
        update(self.state, v, 1)
        self.seeds.append(v)

    def remove(self, v: int) -> None:
        update(self.state, v, -1)
        self.seeds.remove(v)

    def move_to(self, seeds: Iterable[int]) -> None:
        """Make `seeds` the seed set."""
        self.seeds = list(seeds)
        _move(self.state, np.array(self.seeds, np.int64))

    def levels(self) -> np.ndarray:
        """Each row's estimated utility over its target."""
        return self.hits / self.index.sizes / self.targets

    def lowest(self) -> float:
        """The lowest positive level that can still rise: the scale on which a search works."""
        levels = self.levels()
        return float(levels[(levels > 0) & (self.hits < self.ceiling)].min(initial=levels.max() or 1.0))

    def chosen(self) -> list[int]:
        """The seeds in the graph's numbering."""
        return self.index.nodes[self.seeds].tolist()

    def leximin_best(self, nodes: Sequence[int] | np.ndarray) -> int:
        """The one of `nodes` that would leave the best worst level, then the best next-worst, and so on."""
        nodes = np.asarray(nodes)
        levels = (self.hits[:, None] + self.gain[:, nodes]) / self.index.sizes[:, None] / self.targets[:, None]
        worst = levels.min(axis=0)
        tied = np.flatnonzero(worst == worst.max())
        ordered = np.sort(levels[:, tied], axis=0)
        while len(tied) > 1 and (differs := (ordered != ordered[:, :1]).any(axis=1)).any():
            ordered = ordered[differs.argmax() :]
            best = ordered[0] == ordered[0].max()
            tied, ordered = tied[best], ordered[:, best]
        return int(nodes[tied[0]])


def hits_on(index: ShortlistIndex, seeds: Sequence[int]) -> np.ndarray:
    """Each row's sets that the graph's nodes `seeds` cover, without the cost of a `Coverage`."""
    covered = np.zeros(len(index.copies), bool)
    for v in index.local(seeds):
        covered[index.node_sets[index.node_ptr[v] : index.node_ptr[v + 1]]] = True
    return index.given + [
        index.copies[low:high] @ covered[low:high].astype(np.int64) for low, high in pairwise(index.row_ptr)
    ]


@kernel
def update(state: State, v: int, sign: int) -> None:
    """Add (`sign` 1) or remove (-1) the seed v."""
    set_ptr, members, copies, holders, changed = (
        state.set_ptr,
        state.members,
        state.copies,
        state.holders,
        state.changed,
    )
    slot = state.slot[v]
    if sign > 0:
        slot = 0
        while state.seed_in[slot] >= 0:
            slot += 1
    state.slot[v], state.seed_in[slot] = (slot, v) if sign > 0 else (-1, -1)

    # Which of v's sets hold no other seed, or if swaps are tracked, just one?
    tracked = min(len(state.alone), 1)
    count = row = 0
    for s in state.node_sets[state.node_ptr[v] : state.node_ptr[v + 1]]:
        holders[s, 0] += sign
        holders[s, 1] += sign * slot
        changed[np.uint64(count)] = s
        count += holders[s, 0] - (sign > 0) <= tracked
    work = 2 * (state.node_ptr[v + 1] - state.node_ptr[v])

    # What v alone covers is what the gains lose by it, so one pass over those sets serves both tables.
    if tracked and sign > 0:
        _combine(state.alone[slot], state.gain, 1)
    for i in range(count):
        far = np.uint64(changed[min(i + 2 * _AHEAD, count - 1)])
        prefetch(set_ptr, far)
        prefetch(copies, far)
        prefetch(members, np.uint64(set_ptr[changed[min(i + _AHEAD, count - 1)]]))
        s = np.int64(changed[i])
        while s >= state.row_ptr[row + 1]:
            row += 1
        change = sign * copies[s]
        if holders[s, 0] > (sign > 0):
            table = state.alone[holders[s, 1] - slot * (sign > 0), row]
        else:
            state.hits[row] += change
            if tracked and sign < 0:
                continue
            table = state.gain[row]
        for j in range(set_ptr[s], set_ptr[s + 1]):
            table[members[np.uint64(j)]] -= change
        work += _SET_WORK + set_ptr[s + 1] - set_ptr[s]
    if tracked and sign > 0:
        _combine(state.alone[slot], state.gain, -1)
    elif tracked:
        _combine(state.gain, state.alone[slot], 1)
        _combine(state.alone[slot], state.alone[slot], -1)
    state.work[0] += work + tracked * state.gain.size // 4


@kernel
def _combine(table: np.ndarray, other: np.ndarray, sign: int) -> None:
    """``table += sign * other``."""
    flat, added, factor = table.ravel(), other.ravel(), np.int32(sign)
    for i in range(len(flat)):
        flat[i] += factor * added[i]


@kernel
def _move(state: State, seeds: np.ndarray) -> None:
    """Adding comes first where there is room, so that sets stay covered on the way."""
    leaving = state.seed_in.copy()
    for v in seeds:
        if state.slot[v] >= 0:
            leaving[state.slot[v]] = -1
    next_seed = 0
    for v in leaving:
        if v >= 0:
            while next_seed < len(seeds) and state.slot[seeds[next_seed]] >= 0:
                next_seed += 1
            if next_seed < len(seeds) and not len(state.alone):
                update(state, seeds[next_seed], 1)
            update(state, v, -1)
    for v in seeds:
        if state.slot[v] < 0:
            update(state, v, 1)
