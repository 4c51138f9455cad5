"""The coverage structure that all methods share: a seed set on an index, with every node's gains."""

from collections.abc import Iterable, Sequence

import numpy as np

from nx_fairim._jit import kernel, prefetch
from nx_fairim.coverage._shortlist_index import ShortlistIndex

_AHEAD = 8


class Coverage:
    """`seeds`, in the index's numbering, cover ``hits[c]`` sets of row c.

    Node v would cover ``gain[c, v]`` more. `holders` counts the seeds in each set, and `work` the
    entries touched so far, which lets a search limit its effort without looking at a clock.
    """

    def __init__(self, index: ShortlistIndex, targets: np.ndarray) -> None:
        self.index, self.targets = index, targets
        self.scale = (1 / index.sizes / targets)[:, None]  # per row, the level that one hit adds
        self.seeds: list[int] = []
        self.hits = index.given.copy()
        self.ceiling = index.ceiling
        self.gain = index.singles.copy()
        self.holders = np.zeros(len(index.set_ptr) - 1, np.int32)
        self.work = 0
        self._arrays = index.row_ptr, *index.arrays, np.empty(np.diff(index.node_ptr).max() + 1, np.uint32)

    def add(self, v: int) -> None:
        self.work += _update(*self._arrays, self.holders, self.gain, self.hits, v, 1)
        self.seeds.append(v)

    def remove(self, v: int) -> None:
        self.work += _update(*self._arrays, self.holders, self.gain, self.hits, v, -1)
        self.seeds.remove(v)

    def move_to(self, seeds: Iterable[int]) -> None:
        """Make `seeds` the seed set. Adding comes first, so that sets stay covered on the way."""
        seeds = list(seeds)
        old = set(self.seeds)
        for v in seeds:
            if v not in old:
                self.add(v)
        for v in old.difference(seeds):
            self.remove(v)
        self.seeds = seeds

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


@kernel
def _update(
    row_ptr: np.ndarray,
    set_ptr: np.ndarray,
    members: np.ndarray,
    copies: np.ndarray,
    node_ptr: np.ndarray,
    node_sets: np.ndarray,
    changed: np.ndarray,
    holders: np.ndarray,
    gain: np.ndarray,
    hits: np.ndarray,
    v: int,
    sign: int,
) -> int:
    """Add (`sign` 1) or remove (-1) the seed v. `changed` is scratch. Returns the work done."""
    count = row = 0
    for s in node_sets[node_ptr[v] : node_ptr[v + 1]]:
        holders[s] += sign
        changed[np.uint64(count)] = s
        count += holders[s] == (sign > 0)
    work = 2 * (node_ptr[v + 1] - node_ptr[v])
    for i in range(count):
        far = np.uint64(changed[min(i + 2 * _AHEAD, count - 1)])
        prefetch(set_ptr, far)
        prefetch(copies, far)
        prefetch(members, np.uint64(set_ptr[changed[min(i + _AHEAD, count - 1)]]))
        s = np.int64(changed[i])
        while s >= row_ptr[row + 1]:
            row += 1
        change, gains = sign * copies[s], gain[row]
        hits[row] += change
        for j in range(set_ptr[s], set_ptr[s + 1]):
            gains[members[np.uint64(j)]] -= change
        work += 16 + set_ptr[s + 1] - set_ptr[s]
    return work
