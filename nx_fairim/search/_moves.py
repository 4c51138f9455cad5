"""The search's inner loops: add the best node, and swap each seed for the best node."""

from typing import NamedTuple

import numpy as np

from nx_fairim._jit import bare_kernel, inner_kernel
from nx_fairim.coverage._coverage import State, freed_by, update
from nx_fairim.search._potential import Potential, term
from nx_fairim.search._team import Team, count, is_short, may_join

_LOOKS = 12, 192  # nodes whose true gain is worked out: first a few, then more if their bounds ask for it
_NEGLIGIBLE = 1e-9  # of the steepest row's slope, or of the best gain
_TERM_WORK, _CELLS_PER_WORK = 10, 4  # a term's logarithm, and a vectorized scan, against touching one entry


class Scratch(NamedTuple):
    """Working memory."""

    bounds: np.ndarray
    rows: np.ndarray
    nodes: np.ndarray

    @classmethod
    def of(cls, rows: int, nodes: int) -> "Scratch":
        return cls(np.zeros(nodes), np.zeros((6, rows)), np.zeros(max(_LOOKS), np.int64))


@bare_kernel
def refill(state: State, team: Team, scratch: Scratch, f: Potential, prices: np.ndarray) -> None:
    """Add the node with the best gain for its price, until the team is full or none is of use.

    A node with an infinite price stays out. Without `prices`, all are equal.
    """
    while team.size[0] < team.limits.k:
        places = team.limits.k - team.size[0] - 1
        v = _best_node(state, team, scratch, f, -1, prices, places)
        if v < 0 and is_short(team):  # a node that the limits ask for, since none adds anything
            for u in range(len(state.slot)):
                if v < 0 and state.slot[u] < 0 and may_join(team, u, places) and _is_wanted(team, u):
                    v = u
        if v < 0:
            return
        team.seeds[team.size[0]] = v
        count(team, v, 1)
        update(state, v, 1)


@bare_kernel
def descend(
    state: State,
    team: Team,
    scratch: Scratch,
    f: Potential,
    sweeps: int,
    end: int,
    record: np.ndarray,
    best: np.ndarray,
) -> int:
    """Swap each seed in turn for the best node, until a round changes nothing or the work reaches `end`.

    Whenever the sorted levels beat `record` by leximin, they replace it, and the seeds go into
    `best`. Returns the number of those seeds, or -1.
    """
    no_prices, best_size = scratch.bounds[:0], -1
    at = unchanged = steps = 0
    while unchanged < team.size[0] and steps < sweeps * team.size[0] and (steps < team.size[0] or state.work[0] < end):
        at, steps, unchanged = at % team.size[0], steps + 1, unchanged + 1
        old = team.seeds[at]
        count(team, old, -1)
        new = _best_node(state, team, scratch, f, old, no_prices, 0)
        if new < 0 and is_short(team):
            new = old
        if new >= 0:
            count(team, new, 1)
        if new != old:
            update(state, old, -1)
            if new >= 0:
                update(state, new, 1)
            team.seeds[at] = new if new >= 0 else team.seeds[team.size[0]]
            refill(state, team, scratch, f, no_prices)
            unchanged = 0
            if _beats(state, record, scratch.rows[0]):
                best_size = team.size[0]
                for i in range(best_size):
                    best[i] = team.seeds[i]
        at += 1
    return best_size


@bare_kernel
def raise_worst(state: State, team: Team, end: int) -> None:
    """Make any single swap that raises the worst level itself, until there is none or the work reaches `end`."""
    rows = len(state.hits)
    at = unchanged = 0
    while unchanged < team.size[0] and state.work[0] < end:
        old = new = team.seeds[at]
        freed = state.alone[freed_by(state, old)]
        record, neediest = np.inf, 0
        for c in range(rows):
            record = min(record, state.hits[c] * state.scale[c])
            if (state.hits[c] - freed[c, old]) * state.scale[c] < (
                state.hits[neediest] - freed[neediest, old]
            ) * state.scale[neediest]:
                neediest = c
        count(team, old, -1)
        for v in range(len(state.slot)):
            worst = np.inf
            for i in range(rows):
                c = (neediest + i) % rows
                worst = min(worst, (state.hits[c] - freed[c, old] + freed[c, v] + state.gain[c, v]) * state.scale[c])
                if worst <= record:
                    break
            if worst > record and may_join(team, v, 0):
                new, record = v, worst
        count(team, new, 1)
        unchanged += 1
        if new != old:
            update(state, old, -1)
            update(state, new, 1)
            team.seeds[at], unchanged = new, 0
        at = (at + 1) % team.size[0]
        state.work[0] += _TERM_WORK * len(state.slot)


@inner_kernel
def _best_node(
    state: State, team: Team, scratch: Scratch, f: Potential, old: int, prices: np.ndarray, places: int
) -> int:
    """The node that may join and raises `f` the most, in the place of the seed `old` unless that is -1.

    Returns -1 if none covers anything new. A concave potential rises by no more than its slope
    allows, nor by more than it has left. That bound is cheap for all nodes, and only those with the
    highest bounds are worked out.
    """
    gain, scale = state.gain, state.scale
    rows, n = gain.shape
    freed = state.alone[freed_by(state, old) if old >= 0 else 0]  # without `old`, it counts 0 times
    times = np.int32(old >= 0)
    hits, now, slopes, room, bounds, nodes = (
        scratch.rows[0],
        scratch.rows[1],
        scratch.rows[2],
        scratch.rows[3],
        scratch.bounds,
        scratch.nodes,
    )
    steepest, best = 0.0, -1
    for c in range(rows):
        hits[c] = state.hits[c] - times * freed[c, old]
        now[c] = term(f, c, hits[c] * scale[c])
        slopes[c] = term(f, c, (hits[c] + 1) * scale[c]) - now[c]
        room[c] = term(f, c, state.ceiling[c] * scale[c]) - now[c]
        steepest = max(steepest, min(slopes[c], room[c]))
        if hits[c] < state.hits[c]:
            best = old

    for v in range(n):
        bounds[v] = 0
    for c in range(rows):
        if room[c] > _NEGLIGIBLE * steepest:
            own, more, slope, most = gain[c], freed[c], slopes[c], room[c]
            for v in range(n):
                bounds[v] += min(slope * np.int32(own[v] + times * more[v]), most)
            state.work[0] += n // _CELLS_PER_WORK
    for v in range(len(prices)):
        bounds[v] /= prices[v]

    # Rows are compared one by one, so that a huge gain which two nodes share cannot drown their difference.
    after, best_after, top = scratch.rows[4], scratch.rows[5], 0.0
    nodes[0], size = old, int(best >= 0)
    for look in range(len(_LOOKS) + 1):
        for v in nodes[:size]:
            if look and bounds[v] < top * (1 - _NEGLIGIBLE):
                break
            rise = lead = 0.0
            for c in range(rows):
                added = gain[c, v] + times * freed[c, v]
                after[c] = term(f, c, (hits[c] + added) * scale[c]) if added else now[c]
                rise, lead = rise + (after[c] - now[c]), lead + (after[c] - best_after[c])
            if len(prices):
                rise /= prices[v]
                lead = rise - top
            if lead > 0 or best < 0 or not look:
                best, top, after, best_after = v, rise, best_after, after
            bounds[v] = 0
            state.work[0] += _TERM_WORK * rows
        if look < len(_LOOKS):
            size = _largest(bounds, nodes[: _LOOKS[look]], top * (1 - _NEGLIGIBLE), team, places)
    state.work[0] += n + 3 * _TERM_WORK * rows
    return best


@inner_kernel
def _largest(bounds: np.ndarray, nodes: np.ndarray, floor: float, team: Team, places: int) -> int:
    """Fill `nodes` with those that may join and have the largest bounds above `floor`. Returns their number."""
    most, size = len(nodes), 0
    for v in range(len(bounds)):
        if bounds[v] > floor and (not len(team.used) or may_join(team, v, places)):
            at = min(size, most - 1)
            size = at + 1
            while at > 0 and bounds[nodes[at - 1]] < bounds[v]:
                nodes[at] = nodes[at - 1]
                at -= 1
            nodes[at] = v
            if size == most:
                floor = bounds[nodes[most - 1]]
    return size


@inner_kernel
def _is_wanted(team: Team, v: int) -> bool:
    """Whether v fills a place that must be filled, or counts for a quota that is not met yet."""
    limits = team.limits
    wanted = not limits.fewer
    for j in range(limits.ptr[v], limits.ptr[v + 1]):
        wanted |= team.used[limits.which[j]] > limits.room[limits.which[j]]
    return wanted


@inner_kernel
def _beats(state: State, record: np.ndarray, levels: np.ndarray) -> bool:
    """Whether the levels beat the sorted `record` by leximin. If so, they replace it. `levels` is scratch."""
    for c in range(len(record)):
        at, level = c, state.hits[c] * state.scale[c]
        if level < record[0]:
            return False
        while at > 0 and levels[at - 1] > level:  # an insertion sort: numba's own takes seconds to compile
            levels[at] = levels[at - 1]
            at -= 1
        levels[at] = level
    first = 0
    while first < len(record) - 1 and levels[first] == record[first]:
        first += 1
    if levels[first] <= record[first]:
        return False
    for c in range(len(record)):
        record[c] = levels[c]
    return True
