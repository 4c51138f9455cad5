"""Finds the few nodes that are worth a place in the rows-by-nodes table of gains."""

import threading
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from nx_fairim._jit import kernel
from nx_fairim.coverage import _tuning as tuning
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.problem._limits import Limits, ranks_within
from nx_fairim.problem._task import Task
from nx_fairim.sampling._pool import Pool

_BYTES_PER_CELL = 16
_EVERY_SET = np.empty(0, np.float32)


def table_width(task: Task, rows: int, k: int) -> int:
    """The most nodes that a table of `rows` rows may have."""
    room = max(task.memory * tuning.TABLE_SHARE, tuning.TABLE_BYTES)
    return max(int(room / _BYTES_PER_CELL / rows), tuning.FEWEST_NODES_PER_SEED * k)


def shortlist(
    task: Task,
    pool: Pool,
    limits: Limits,
    known: Sequence[Sequence[int]] = (),
    size: int | None = None,
    slopes: Callable[[np.ndarray], np.ndarray] | None = None,
) -> ShortlistIndex:
    """An index on the `known` seed sets, each row's best nodes, and the best for all rows together, and for the limits.

    Nodes are ranked alone, and again by what they add to the first known set. The worst rows count
    the most, unless `slopes` gives other weights for the rows' levels.
    """
    k = limits.k
    quick_to_scan = int(np.clip(tuning.SHORTLIST_CELLS // len(pool), *tuning.SHORTLIST_NODES))
    size = size or max(quick_to_scan, tuning.NODES_PER_SEED * k, tuning.NODES_PER_ROW * len(pool))
    size = min(size, table_width(task, len(pool), k))
    if len(task.eligible) <= size:
        return ShortlistIndex(pool, task.eligible)
    scales = 1 / pool.sizes / np.append(task.targets, 1.0)[: len(pool)]
    kept = [*(np.asarray(seeds, np.int64) for seeds in known), limits.example]
    views = [(_EVERY_SET, np.ones(len(pool)), np.inf)]
    if known and len(known[0]):
        missed = _missed(pool, kept[0])
        levels = (
            pool.given
            + pool.cut
            + pool.sizes
            - np.add.reduceat(missed, np.cumsum(pool.sizes) - pool.sizes, dtype=float)
        ) * scales
        typical = max(float(np.quantile(levels, tuning.TYPICAL_QUANTILE)), float(scales.min()))
        weights = (1 + levels / typical) ** -tuning.WEIGHT_POWER
        if slopes is not None:
            weights, typical = slopes(levels), np.inf
        views = [(_EVERY_SET, weights, 2 * typical), (missed, weights, typical)]
    share = size // (2 * len(views))
    each = share // len(pool)
    for values, weights, cap in views:
        total = np.zeros(pool.n)
        # Where not even one node per row fits, the worst rows get theirs.
        favoured = weights >= np.sort(weights)[-min(share, len(pool))]
        room = share
        for c, nodes, loads in row_loads(task, pool, values):
            total[nodes] += weights[c] * np.minimum(loads * scales[c], cap)
            if favoured[c] and room > 0:
                kept.append(nodes[largest(loads, max(each, 1))])
                room -= max(each, 1)
        kept.append(task.eligible[largest(total[task.eligible], share)])
        if not limits.only_k:
            kept += _best_within(limits, task.eligible, total[task.eligible], share)
    return ShortlistIndex(pool, np.unique(np.concatenate(kept)))


def _best_within(limits: Limits, nodes: np.ndarray, worth: np.ndarray, count: int) -> list[np.ndarray]:
    """The best `nodes` of each kind that the quotas tell apart, by their `worth` and by their worth for their cost."""
    measures = [worth]
    if len(limits.costs):
        measures.append(
            np.divide(worth, limits.costs[nodes], out=np.where(worth > 0, np.inf, 0), where=limits.costs[nodes] > 0)
        )
    orders = (np.lexsort((-measure, ranks_within(limits.kinds[nodes], -measure))) for measure in measures)
    return [nodes[order[:count]] for order in orders]


def largest(values: np.ndarray, count: int) -> np.ndarray:
    """The places of the `count` largest `values`, in rising order of place. Ties go to the first."""
    if count >= len(values) or count == 0:
        return np.arange(min(count, len(values)))
    threshold = np.partition(values, -count)[-count]
    above = values > threshold
    above[np.flatnonzero(values == threshold)[: count - np.count_nonzero(above)]] = True
    return np.flatnonzero(above)


def row_loads(task: Task, pool: Pool, values: np.ndarray) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
    """Per row: its number, its eligible nodes, and for each the sum of `values` over the sets that hold it.

    `values` has one number per set of the pool, or is empty for all ones.
    """
    threads, local = pool.threads, threading.local()
    starts, eligible = np.cumsum(pool.sizes) - pool.sizes, task.is_eligible

    def work(c: int) -> tuple[int, np.ndarray, np.ndarray]:
        if not hasattr(local, "loads"):
            local.loads, local.touched = np.zeros(pool.n), np.empty(pool.n + 1, np.uint32)
        at, count = starts[c], 0
        for piece in pool.pieces[c]:
            count = _add_loads(*piece, values[at : at + len(piece.sizes)], local.loads, local.touched, count)
            at += len(piece.sizes)
        touched = local.touched[:count]
        nodes = np.flatnonzero(local.loads) if count > pool.n // 16 else np.sort(touched).astype(np.int64)
        loads = local.loads[nodes]
        local.loads[nodes] = 0
        return c, nodes[eligible[nodes]], loads[eligible[nodes]]

    window = max(2 * threads.count, 2**22 // pool.n)
    for low in range(0, len(pool), window):
        yield from threads.map(work, range(low, min(low + window, len(pool))))


def _missed(pool: Pool, seeds: np.ndarray) -> np.ndarray:
    """Per set of the pool, 1 if it holds none of `seeds`, else 0."""
    is_seed = np.zeros(pool.n, bool)
    is_seed[seeds] = True
    pieces = [piece for row in pool.pieces for piece in row]
    return np.concatenate(pool.threads.map(lambda piece: _misses(*piece, is_seed), pieces))


@kernel
def _misses(sizes: np.ndarray, nodes: np.ndarray, is_seed: np.ndarray) -> np.ndarray:
    missed = np.empty(len(sizes), np.float32)
    at = 0
    for s in range(len(sizes)):
        hit = False
        for i in range(at, at + sizes[s]):
            hit |= is_seed[nodes[np.uint64(i)]]
        missed[s] = not hit
        at += sizes[s]
    return missed


@kernel
def _add_loads(
    sizes: np.ndarray,
    nodes: np.ndarray,
    values: np.ndarray,
    loads: np.ndarray,
    touched: np.ndarray,
    count: int,
) -> int:
    """Add each set's value to its members' `loads`, and list in `touched` the nodes that were at 0."""
    at = 0
    for s in range(len(sizes)):
        value = values[s] if len(values) else 1.0
        if value > 0:
            for i in range(at, at + sizes[s]):
                v = nodes[np.uint64(i)]
                touched[np.uint64(count)] = v
                count += loads[v] == 0
                loads[v] += value
        at += sizes[s]
    return count
