"""Local search on a coverage structure: swaps under a concave potential, and kicks out of local optima."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from nx_fairim._jit import kernel
from nx_fairim.coverage._coverage import Coverage
from nx_fairim.coverage._sizing import effort_scale
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Task
from nx_fairim.sampling._pool import Pool
from nx_fairim.search import _tuning as tuning

#: Maps levels, with one row per row of the pool, to values. Concave and rising in each row.
Potential = Callable[[np.ndarray], np.ndarray]


def search_work(task: Task, pool: Pool) -> float:
    """The entries that one search may touch."""
    return tuning.WORK * effort_scale(task) * min(1.0, pool.sizes.max() / tuning.FULL_WORK_FROM)


class Objective(Protocol):
    """What a search maximizes."""

    #: The sharpness of the potential, stage by stage.
    stages: Sequence[float]

    def potential(self, cover: Coverage, sharpness: float) -> Potential:
        """A smooth stand-in for the objective, suited to the seeds in `cover`."""

    def key(self, cover: Coverage) -> Any:
        """The true objective. Larger is better."""


class Leximin:
    """The worst level, then the next worst, and so on."""

    stages: Sequence[float] = tuning.SHARPNESS

    def potential(self, cover: Coverage, sharpness: float) -> Potential:
        """Bends like ``-exp(-sharpness * level / lowest)`` near the lowest level that can still rise.

        Its tail is a power, so that groups far above a stuck one do not vanish in underflow.
        """
        lowest = cover.lowest()
        return lambda x: -((1 + x / lowest) ** (-2.0 * sharpness))

    def key(self, cover: Coverage) -> Any:
        return np.sort(cover.levels()).tolist()


def most_useful_first(cover: Coverage) -> list[int]:
    """The seeds of `cover`, in the graph's numbering and in the order in which a fair greedy would add them.

    Far down a long list, where the order matters little, it takes several at a time.
    """
    left, potential = np.array(cover.seeds, np.int64), Leximin().potential(cover, 1)
    cover.move_to([])
    while len(left):
        values = potential((cover.hits[:, None] + cover.gain[:, left]) * cover.scale).sum(axis=0)
        best = np.argsort(-values, kind="stable")[: 1 + len(cover.seeds) // tuning.ORDER_BATCH]
        for v in left[best].tolist():
            cover.add(v)
        left = np.delete(left, best)
    return cover.chosen()


def polish(cover: Coverage, work: float) -> None:
    """Swap single seeds while that raises the worst level itself, which a smooth potential can overlook."""
    end, unchanged = cover.work + work, 0
    while unchanged < len(cover.seeds) and cover.work < end:
        record, v = cover.levels().min(), cover.seeds[0]
        cover.remove(v)
        levels, nodes = cover.levels(), np.arange(len(cover.index.nodes))
        for c in np.argsort(levels)[: np.count_nonzero(levels <= record)]:
            nodes = nodes[(cover.hits[c] + cover.gain[c, nodes]) / cover.index.sizes[c] / cover.targets[c] > record]
            if not len(nodes):
                break
        cover.add(cover.leximin_best(nodes) if len(nodes) else v)
        unchanged = 0 if len(nodes) else unchanged + 1
        cover.work += tuning.STEP_WORK


class Search:
    """Looks for the best seeds in `cover` within `limits`, and remembers the best sets that it has seen."""

    def __init__(self, cover: Coverage, objective: Objective, limits: Limits, rng: np.random.Generator) -> None:
        self.cover, self.objective, self.k, self.rng = cover, objective, limits.k, rng
        self._elite: list[tuple[Any, list[int]]] = []

    def run(self, starts: Iterable[Sequence[int]], work: float) -> list[list[int]]:
        """Improve `starts`, best first, then kick the best set until `work` is spent or nothing comes of it.

        Leaves the best set in `cover`. Returns the best few, in the graph's numbering.
        """
        cover, stages = self.cover, self.objective.stages
        ranked = []
        for seeds in starts:
            cover.move_to(seeds)
            self._refill(self.objective.potential(cover, stages[0]))
            ranked.append((self.objective.key(cover), list(cover.seeds)))
        ranked.sort(key=lambda found: found[0], reverse=True)
        end = cover.work + work
        for number, (key, seeds) in enumerate(ranked):
            if number and (cover.work > end or key == ranked[number - 1][0]):
                self._keep((key, seeds))
            else:
                cover.move_to(seeds)
                self._keep(self._descend(stages, end))

        failures = 0
        while cover.work < end and failures < tuning.KICKS_PER_SEED * self.k and 1 < self.k < len(cover.index.nodes):
            record = self._elite[0][0]
            cover.move_to(self._elite[int(self.rng.integers(len(self._elite))) * (failures % 2)][1])
            self._kick()
            self._keep(self._descend(stages[int(self.rng.integers(2)) % len(stages) :: 2], end))
            failures = 0 if self._elite[0][0] > record else failures + 1
        cover.move_to(self._elite[0][1])
        return [cover.index.nodes[seeds].tolist() for _, seeds in self._elite]

    def build(self) -> list[int]:
        """Greedy from nothing, under the softest potential that suits the present seeds."""
        potential = self.objective.potential(self.cover, self.objective.stages[0])
        self.cover.move_to([])
        self._refill(potential)
        return list(self.cover.seeds)

    def _descend(self, stages: Sequence[float], end: float) -> tuple[Any, list[int]]:
        """Take out each seed in turn and put back the best node. Returns the best set met on the way."""
        cover = self.cover
        best = self.objective.key(cover), list(cover.seeds)
        for sharpness in stages:
            if cover.work > end and sharpness != stages[-1]:
                continue
            for _ in range(tuning.SWEEPS):
                potential = self.objective.potential(cover, sharpness)
                changed = False
                for v in list(cover.seeds):
                    cover.remove(v)
                    node = self._best_node(potential, incumbent=v)
                    if node is not None:
                        cover.add(node)
                    if node != v:
                        changed = True
                        self._refill(potential)
                        key = self.objective.key(cover)
                        if key > best[0] or (key == best[0] and len(cover.seeds) < len(best[1])):
                            best = key, list(cover.seeds)
                if not changed or cover.work > end:
                    break
            cover.index.progress.update("searching")
        return best

    def _kick(self) -> None:
        """Replace a few random seeds by the best other nodes."""
        cover = self.cover
        potential = self.objective.potential(cover, self.objective.stages[0])
        count = min(int(self.rng.integers(2, 3 + self.k // tuning.SEEDS_PER_KICKED)), len(cover.seeds))
        banned = self.rng.permutation(cover.seeds)[:count].tolist()
        for v in banned:
            cover.remove(v)
        self._refill(potential, banned)
        self._refill(potential)

    def _refill(self, potential: Potential, banned: Sequence[int] = ()) -> None:
        while len(self.cover.seeds) < self.k and (node := self._best_node(potential, banned=banned)) is not None:
            self.cover.add(node)

    def _keep(self, found: tuple[Any, list[int]]) -> None:
        if all(set(found[1]) != set(seeds) for _, seeds in self._elite):
            self._elite.append(found)
            self._elite.sort(key=lambda kept: (kept[0], -len(kept[1])), reverse=True)
            del self._elite[tuning.ELITE :]

    def _best_node(self, potential: Potential, incumbent: int | None = None, banned: Sequence[int] = ()) -> int | None:
        """The node that raises `potential` the most; ``None`` if no node covers anything new.

        A concave potential rises by no more than its slope allows, nor by more than it has left.
        That bound is cheap for all nodes, and only those with the highest bounds are worked out.
        """
        cover = self.cover
        hits = cover.hits[:, None]
        values = potential(np.concatenate([hits, hits + 1, cover.ceiling[:, None]], axis=1) * cover.scale)
        now = values[:, :1]
        bounds, rows = _bound_gains(cover.gain, values[:, 1] - now[:, 0], values[:, 2] - now[:, 0])
        bounds[list(banned)] = 0
        best = incumbent if incumbent is not None and cover.gain[:, incumbent].any() else None
        top = 0.0
        for count in tuning.LOOKS:
            nodes = _take_largest(bounds, count, top * (1 - 1e-9), -1 if best is None else best)
            if len(nodes) <= (best is not None):
                break
            after = potential((hits + cover.gain[:, nodes]) * cover.scale)
            # Each row counts from its best, so that a huge gain which all share cannot drown the others.
            at = int((after - after.max(axis=1, keepdims=True)).sum(axis=0).argmax())
            best, top = int(nodes[at]), float((after[:, at] - now[:, 0]).sum())
            cover.work += 20 * len(hits) * len(nodes)
        cover.work += tuning.STEP_WORK + rows * len(bounds) // 4
        return best


@kernel
def _bound_gains(gain: np.ndarray, slopes: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, int]:
    """Per node, the sum over rows of ``min(slope * gain, room)``. Also the number of rows that mattered."""
    bounds = np.zeros(gain.shape[1])
    steepest, rows = 0.0, 0
    for c in range(len(gain)):
        steepest = max(steepest, min(slopes[c], room[c]))
    for c in range(len(gain)):
        if room[c] > 1e-9 * steepest:
            row, slope, most = gain[c], slopes[c], room[c]
            rows += 1
            for v in range(len(row)):
                bounds[v] += min(slope * row[v], most)
    return bounds, rows


@kernel
def _take_largest(bounds: np.ndarray, count: int, floor: float, first: int) -> np.ndarray:
    """Node `first` if it is one, then up to `count` nodes whose bounds are largest and above `floor`.

    Their bounds become 0, so that the next call finds the next ones.
    """
    nodes = np.empty(count + 1, np.int64)
    start = size = 0
    if first >= 0:
        nodes[0], bounds[first] = first, 0.0
        start = size = 1
    for v in range(len(bounds)):
        if bounds[v] > floor:
            at = min(size, count)
            size = at + 1
            while at > start and bounds[nodes[at - 1]] < bounds[v]:
                nodes[at] = nodes[at - 1]
                at -= 1
            nodes[at] = v
            if size > count:
                floor = bounds[nodes[count]]
    for i in range(size):
        bounds[nodes[i]] = 0.0
    return nodes[:size]
