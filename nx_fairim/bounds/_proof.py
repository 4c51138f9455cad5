"""The upper bound's proof, in the steps and symbols of docs/theory.md. Nothing here is tuned.

Any prices in [0, 1] and any weights and multipliers of at least 0 give a valid bound.
`_dual.py` only looks for good ones.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_fairim._validity import ROUNDING, upper_log_risk
from nx_fairim.coverage._shortlist import largest, row_loads
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Task
from nx_fairim.sampling._confidence import least_estimate
from nx_fairim.sampling._pool import Pool

_GRID, _REFINEMENTS = 16, 5  # finds a level to a millionth, and always rounds up


class Bound(NamedTuple):
    """No seeds within the limits reach a worst level above `true`. `sample` is that without its confidence margin."""

    true: float
    sample: float


class Requirement:
    """Step 1: what the sample must show of the optimal seeds, if their true worst level is at least x."""

    def __init__(self, task: Task, pool: Pool) -> None:
        self.targets, self.sizes = task.targets, pool.sizes
        self.log_risk = upper_log_risk(len(pool), task.delta)
        self.highest = float(1 / task.targets.max())  # no utility is above 1

    def at(self, x: float | np.ndarray) -> np.ndarray:
        """r_c(x): each row's least estimated level."""
        return least_estimate(x * self.targets, self.sizes, self.log_risk) / self.targets

    def level(self, weights: np.ndarray, supply: float, ceiling: float) -> float:
        """The highest x, up to `ceiling`, whose weighted requirement `supply` can meet."""
        low, high = 0.0, ceiling
        for _ in range(_REFINEMENTS if weights @ self.at(ceiling) > supply else 0):
            grid = np.linspace(low, high, _GRID + 1)
            met = int(np.count_nonzero(self.at(grid[1:-1, None]) @ weights <= supply))
            low, high = grid[met], grid[met + 1]
        return float(high)


def prove(
    task: Task,
    pool: Pool,
    limits: Limits,
    prices: np.ndarray,
    weights: np.ndarray,
    multipliers: np.ndarray,
    ceilings: Sequence[float],
    capped: bool,
) -> tuple[Bound, np.ndarray]:
    """The least level that `prices`, `weights` and `multipliers` refute. Also each candidate's worth.

    Caps that suit a level x are sound for x and all below it, so each of `ceilings` is a try of its own.
    """
    need, scales = Requirement(task, pool), 1 / pool.sizes / task.targets

    # Step 2: each row's base B_c, and below its loads L_cv. A set that an initial seed covers counts in full.
    paid = np.add.reduceat(prices, np.cumsum(pool.sizes) - pool.sizes, dtype=float)
    base = (pool.given + pool.sizes - paid) * scales

    # Step 3: no load counts for more than d_c, which is all that its row lacks.
    caps = [np.maximum(need.at(x) - base, 0) if capped else np.full(len(pool), np.inf) for x in ceilings]
    totals = np.zeros((len(ceilings), pool.n))
    for c, nodes, loads in row_loads(task, pool, prices):
        for total, cap in zip(totals, caps, strict=True):
            total[nodes] += weights[c] * np.minimum(loads * scales[c], cap[c])

    # Steps 4 and 5: charged for what they use of the limits, the k best candidates supply as much as the optimal seeds.
    worth = (totals - limits.charges(multipliers))[:, task.eligible]
    fixed = weights @ base + multipliers @ limits.room
    bound = Bound(need.highest, need.highest)
    for ceiling, total in zip(ceilings, worth, strict=True):
        best = total[best_seeds(total, limits)]
        supply = float(
            fixed + best.sum() + ROUNDING * (weights @ base + multipliers @ abs(limits.room) + abs(best).sum())
        )
        level = need.level(weights, supply, ceiling)
        if level < ceiling:
            bound = min(bound, Bound(level, supply))
    return bound, worth[0]


def best_seeds(worth: np.ndarray, limits: Limits) -> np.ndarray:
    """The places of the k largest of `worth`. If fewer seeds are allowed, those below 0 stay out."""
    places = largest(worth, limits.k)
    return places[worth[places] >= 0] if limits.fewer else places
