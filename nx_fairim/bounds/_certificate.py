"""An upper bound on the optimum, from the dual of the coverage LP. The proof is in docs/theory.md.

Each set R has a price a_R in [0, 1]. A row's estimate for any seeds is at most its *base*, the mean
of 1 - a_R, plus the seeds' *loads*, the mean of a_R over the sets that hold them. Every choice of
prices and of row weights gives a valid bound; the iterations here only make it tight.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nx_fairim._jit import kernel
from nx_fairim.coverage._shortlist import largest, row_loads, table_width
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.problem._task import Task
from nx_fairim.sampling._confidence import least_estimate
from nx_fairim.sampling._pool import SAMPLE_SIZES, Pool

_PRICINGS = 3
_STEPS, _FEWEST_STEPS = 100, 25
_WORK = 1.5e8  # entries touched, after which a large problem stops early
_WEIGHT_STEPS = 4  # for each price step; they cost far less
_MOMENTUM = 0.7
_BLOCK_ENTRIES = 2**20


class Bound(NamedTuple):
    """No k seeds reach a worst level above `true`; `sample` is the same bound without its confidence margin."""

    true: float
    sample: float


class _Dual(NamedTuple):
    prices: np.ndarray
    weights: np.ndarray
    level: float


class Requirement:
    """What the sample must show of any seeds whose true worst level is at least some x."""

    def __init__(self, task: Task, pool: Pool) -> None:
        self.targets, self.sizes = task.targets, pool.sizes
        self.log_risk = math.log(2 * len(pool) * SAMPLE_SIZES / task.delta)
        self.highest = float(1 / task.targets.max())

    def at(self, x: float | np.ndarray) -> np.ndarray:
        """Each row's least estimated level."""
        return least_estimate(x * self.targets, self.sizes, self.log_risk) / self.targets

    def level(self, weights: np.ndarray, supply: float, limit: float) -> float:
        """The highest x, up to `limit`, whose weighted requirement `supply` can meet."""
        low, high = 0.0, limit
        for _ in range(5 if weights @ self.at(limit) > supply else 0):
            grid = np.linspace(low, high, 17)
            met = int(np.count_nonzero(self.at(grid[1:-1, None]) @ weights <= supply))
            low, high = grid[met], grid[met + 1]
        return float(high)


def certify(
    task: Task, pool: Pool, index: ShortlistIndex, seeds: Sequence[int], k: int, *, lottery: bool = False
) -> Bound:
    """Bound the optimum, or with `lottery` the best distribution over seed sets, starting from good `seeds`.

    Prices are tuned on the nodes of `index` and then checked on all nodes. Nodes that spoil the
    bound join the index for another try.
    """
    need = Requirement(task, pool)
    best = Bound(need.highest, need.highest)
    for _ in range(_PRICINGS):
        dual = _tune(task, index, need, index.local(seeds), k, capped=not lottery)
        prices = index.to_pool(dual.prices, absent=1.0)
        bound, leaders = _check(task, pool, need, dual._replace(prices=prices), k, capped=not lottery)
        best = min(best, bound)
        strangers = np.setdiff1d(leaders, index.nodes)
        # A second index has to fit beside the caller's.
        full = len(index.nodes) > 2 * table_width(task, len(pool), k) or 2 * len(index.members) > pool.entries.sum()
        if best.true <= 1.01 * dual.level or not len(strangers) or full:
            break
        index = ShortlistIndex(pool, np.union1d(index.nodes, strangers))
    return best


def _check(task: Task, pool: Pool, need: Requirement, dual: _Dual, k: int, capped: bool) -> tuple[Bound, np.ndarray]:
    """The bound that `dual`, with a price for every set of the pool, proves. Also the most loaded nodes."""
    scales = 1 / pool.sizes / task.targets
    paid = np.add.reduceat(dual.prices, np.cumsum(pool.sizes) - pool.sizes, dtype=float)
    base = (pool.given + pool.sizes - paid) * scales
    # Capping loads at what level x requires is sound for refuting x and all below it.
    limits = [min(dual.level * f, need.highest) for f in ((1.002, 1.1) if capped else ())] + [need.highest]
    caps = [np.maximum(need.at(x) - base, 0) if capped else np.full(len(pool), np.inf) for x in limits]
    totals = np.zeros((len(limits), pool.n))
    for c, nodes, loads in row_loads(task, pool, dual.prices):
        for total, cap in zip(totals, caps, strict=True):
            total[nodes] += dual.weights[c] * np.minimum(loads * scales[c], cap[c])
    bound = Bound(need.highest, need.highest)
    for limit, total in zip(limits, totals, strict=True):
        supply = float(dual.weights @ base + total[largest(total, k)].sum()) * (1 + 1e-9)
        level = need.level(dual.weights, supply, limit)
        if level < limit:
            bound = min(bound, Bound(level, supply))
    leaders = largest(totals[0], max(256, 4 * k))
    return bound, leaders[totals[0][leaders] > 0]


def _tune(task: Task, index: ShortlistIndex, need: Requirement, seeds: list[int], k: int, capped: bool) -> _Dual:
    """Projected subgradient steps on the prices, and multiplicative ones on the weights."""
    m, scales = len(index.sizes), 1 / index.sizes / task.targets
    prices = np.zeros(len(index.set_ptr) - 1, np.float32)
    loads, unpaid = np.zeros((m, len(index.nodes))), (index.ceiling - index.given).astype(float)
    pressure = np.zeros(len(prices), np.float32)

    shares = np.linspace(0, len(index.members), 2 + min(len(index.members) // _BLOCK_ENTRIES, 64))
    blocks = list(pairwise([0, *np.searchsorted(index.set_ptr[index.row_ptr], shares[1:-1]).tolist(), m]))

    def reprice(step: float) -> int:
        def block(rows: tuple[int, int]) -> int:
            sets = index.row_ptr, index.set_ptr, index.members, index.copies
            return _reprice(*sets, *rows, pressure, step, prices, loads, unpaid)

        return sum(task.sampler.workers.threads.map(block, blocks))

    # Start from the seeds: price 1 where they miss a set, 0 where they cover it twice.
    blend = np.zeros(len(index.nodes))  # a running mean of the most loaded nodes
    blend[seeds] = 1
    _press(index.node_ptr, index.node_sets, blend / 2, pressure)
    reprice(1.0)
    even = task.targets / task.targets.sum()  # the same weight on every utility
    weights, level = even, need.highest
    best = _Dual(prices.copy(), weights, level)
    required, work, unrest = need.at(level), 0, 1e-6
    for step in range(_STEPS):
        progress = max(step / _STEPS, min(work / (_WORK * 0.1 / task.epsilon), step / _FEWEST_STEPS))
        if progress >= 1:
            break
        base = (index.given + unpaid) * scales
        blend *= _MOMENTUM
        for _ in range(_WEIGHT_STEPS):
            caps = np.maximum(required - base, 0) if capped else np.full(m, np.inf)
            top = largest(_weigh(loads, weights * scales, caps / scales), k)
            blend[top] += (1 - _MOMENTUM) / _WEIGHT_STEPS
            supply = base + np.minimum(loads[:, top] * scales[:, None], caps[:, None]).sum(axis=1)
            if weights @ supply < weights @ required:
                level = need.level(weights, float(weights @ supply), level)
                required = need.at(level)
                best.prices[:] = prices
                best = _Dual(best.prices, weights, level)
            excess = (supply - required) / level
            excess -= weights @ excess
            unrest += float(weights @ excess**2)
            weights = weights * np.exp(-np.clip(0.7 * 0.2**progress / math.sqrt(unrest) * excess, -2, 2))
            weights = np.maximum(weights / weights.sum(), 1e-4 * even)
            weights /= weights.sum()
        blend[blend < 0.02] = 0
        work += _press(index.node_ptr, index.node_sets, blend, pressure) + loads.size
        work += reprice(0.7 * 0.1**progress)
        index.progress.update("certifying")
    return best


@kernel
def _weigh(loads: np.ndarray, weights: np.ndarray, caps: np.ndarray) -> np.ndarray:
    total = np.zeros(loads.shape[1])
    for c in range(len(loads)):
        row, weight, cap = loads[c], weights[c], caps[c]
        for v in range(len(row)):
            total[v] += weight * min(row[v], cap)
    return total


@kernel
def _press(node_ptr: np.ndarray, node_sets: np.ndarray, amounts: np.ndarray, pressure: np.ndarray) -> int:
    """Add each node's amount to the `pressure` on its sets. Returns the work done."""
    work = 0
    for v in range(len(amounts)):
        if amounts[v]:
            for s in node_sets[node_ptr[v] : node_ptr[v + 1]]:
                pressure[s] += amounts[v]
            work += node_ptr[v + 1] - node_ptr[v]
    return work


@kernel
def _reprice(
    row_ptr: np.ndarray,
    set_ptr: np.ndarray,
    members: np.ndarray,
    copies: np.ndarray,
    first: int,
    last: int,
    pressure: np.ndarray,
    step: float,
    prices: np.ndarray,
    loads: np.ndarray,
    unpaid: np.ndarray,
) -> int:
    """In rows `first` to `last`, move each price by ``step * (1 - pressure)``, and clear the pressure.

    `loads` and `unpaid` are kept in step. Returns the work done.
    """
    work = row_ptr[last] - row_ptr[first]
    for c in range(first, last):
        row = loads[c]
        for s in range(row_ptr[c], row_ptr[c + 1]):
            price = np.float32(min(max(prices[s] + step * (1 - pressure[s]), 0.0), 1.0))
            change = np.float64(price) - prices[s]
            pressure[s] = 0
            if abs(change) > 1e-4:
                prices[s] = price
                change *= copies[s]
                unpaid[c] -= change
                for j in range(set_ptr[s], set_ptr[s + 1]):
                    row[members[np.uint64(j)]] += change
                work += 8 + set_ptr[s + 1] - set_ptr[s]
    return work
