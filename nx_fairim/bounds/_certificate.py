"""An upper bound on the optimum: from the dual of the coverage LP, and from branching where that pays."""

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_fairim.bounds import _tuning as tuning
from nx_fairim.bounds._branching import Branching, Leaf
from nx_fairim.bounds._dual import tune
from nx_fairim.bounds._proof import Requirement, prove
from nx_fairim.coverage._shortlist import largest, table_width
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.coverage._sizing import effort_scale
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Task
from nx_fairim.sampling._pool import Pool


class Certificate(NamedTuple):
    """No seeds within the limits truly reach a worst level above `upper`.

    On this sample, no proof could end below `floor`, because some seeds show what that level requires.
    `leaves` are the seed sets that branching met. `quick` says that it ended at the first try.
    """

    upper: float
    floor: float
    leaves: list[Leaf]
    quick: bool = False

    @property
    def finished(self) -> bool:
        return self.upper <= self.floor

    def raised_by(self, leaves: list[Leaf]) -> "Certificate":
        floor = max([self.floor, *(leaf.level for leaf in leaves if leaf.whole)])
        return Certificate(self.upper, min(floor, self.upper), self.leaves + leaves)


def certify(
    task: Task,
    pool: Pool,
    index: ShortlistIndex,
    seeds: Sequence[int],
    hits: np.ndarray,
    limits: Limits,
    deadline: float | None = None,
    known: float = math.inf,
) -> Certificate:
    """Bound the optimum, starting from good `seeds`, which have `hits`.

    Branching has a limit on its work, which keeps runs repeatable. With a `deadline`, it has that instead,
    and goes on from the `known` bound.
    """
    need = Requirement(task, pool)
    upper = min(need.highest, known)
    found = Certificate(upper, min(need.just_beyond(hits), upper), [])
    may_branch = room_to_branch(task, index, limits, unlimited=deadline is not None)
    tree = None

    # With few seeds, branching often ends the matter sooner than the dual is tuned.
    if deadline is None and not found.finished:
        if may_branch and limits.k <= tuning.FIRST_TRY_SEEDS:
            tree, first_work = Branching(task, pool, index, limits), tuning.FIRST_TRY_WORK * _scale(task, limits)
            found, work = _attempt(tree, need, found, found.floor, first_work, math.inf)
            if work < first_work and found.upper <= found.floor * (1 + tuning.PROXY_SLACK * task.epsilon):
                return found._replace(quick=True)
        upper = min(found.upper, dual_bound(task, pool, index, seeds, limits, found.floor))
        found = found._replace(upper=upper, floor=min(found.floor, upper))

    # Each try asks for more. Its work grows about exponentially with that, which sets the next step.
    left = _allowance(task, limits, found) if deadline is None else math.inf
    step, slope, last = tuning.FIRST_GAP_SHARE * math.log(found.upper / found.floor), tuning.USUAL_SLOPE, 0.0
    if not may_branch or left < tuning.WORTH_A_TREE * pool.entries.sum():
        return found
    while not found.finished and time.monotonic() < (deadline or math.inf):
        tree, before = tree or Branching(task, pool, index, limits), found.upper
        found, work = _attempt(
            tree, need, found, max(found.upper / math.exp(step), found.floor), left, deadline or math.inf
        )
        if found.upper >= before:
            break
        work += tuning.BRANCH_WORK  # for the root, which may end a try by itself
        if last:
            slope = max(math.log(work / last) / step, tuning.LEAST_SLOPE)
        left, last = left - work, work
        # The next try takes all that is left, unless there is room for another after it.
        growth = max(tuning.LAST_TRY_SHARE * left / work, 1)
        step = (
            math.log(growth if growth < 2 * tuning.GROWTH else min(tuning.GROWTH, growth / tuning.GROWTH * 2)) / slope
        )
        if step < tuning.LEAST_STEP * task.epsilon:
            break
    return found


def room_to_branch(task: Task, index: ShortlistIndex, limits: Limits, unlimited: bool) -> bool:
    """Whether a thread's stack is of a size that pays, or with `unlimited` work, of one that fits."""
    rows = len(index.sizes)
    cells = (limits.k + 1) * (rows + len(limits.room)) * (len(index.nodes) + rows)
    return cells <= max(tuning.TREE_CELLS, unlimited * task.memory / tuning.BYTES_PER_TREE_CELL)


def _attempt(
    tree: Branching, need: Requirement, found: Certificate, level: float, work: float, deadline: float
) -> tuple[Certificate, float]:
    """Try to refute `level`. Also returns the work done."""
    outcome = tree.refute(need, level, work, deadline)
    if outcome.finished:
        found = found._replace(upper=min(found.upper, outcome.level))
    return found.raised_by(outcome.leaves), outcome.work


def _allowance(task: Task, limits: Limits, found: Certificate) -> float:
    """The work for all further branching. It is worth more where the proof leaves a wide gap."""
    gap = 1 - found.floor / found.upper
    return min(gap / tuning.WIDE_GAP, 1) ** 3 * tuning.MOST_WORK * _scale(task, limits)


def _scale(task: Task, limits: Limits) -> float:
    return min(1, (tuning.FEW_SEEDS / limits.k) ** 2) * effort_scale(task)


def dual_bound(
    task: Task,
    pool: Pool,
    index: ShortlistIndex,
    seeds: Sequence[int],
    limits: Limits,
    floor: float = 0.0,
    *,
    lottery: bool = False,
) -> float:
    """The dual's bound, tuned on `index` and proven on all nodes. With `lottery`, on any lottery."""
    need = Requirement(task, pool)
    best = need.highest
    for _ in range(tuning.PRICINGS):
        dual = tune(task, index, need, index.local(seeds), limits, floor, capped=not lottery)
        ceilings = [] if lottery else [dual.ceiling, min(dual.ceiling * tuning.ROOMY_CAP, need.highest), need.highest]
        bound, worth = prove(task, pool, limits, index.pricing(dual.prices), dual.weights, dual.multipliers, ceilings)
        best = min(best, bound)

        # Nodes from beyond the shortlist that spoil the bound join it for another try.
        leaders = largest(worth, max(tuning.JOINING, tuning.JOINING_PER_SEED * limits.k))
        outside = np.setdiff1d(task.eligible[leaders[worth[leaders] > worth.min()]], index.nodes)
        if best <= tuning.SPOILED * dual.level or not len(outside) or not _room_for_another(task, pool, index, limits):
            break
        index = ShortlistIndex(pool, np.union1d(index.nodes, outside)).for_bounds()
    return best


def _room_for_another(task: Task, pool: Pool, index: ShortlistIndex, limits: Limits) -> bool:
    """Whether a second index fits beside the caller's."""
    narrow = len(index.nodes) <= 2 * table_width(task, len(pool), limits.k)
    return narrow and 2 * len(index.members) <= pool.entries.sum()
