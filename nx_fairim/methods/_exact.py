"""The mixed-integer program on the sample, solved by HiGHS."""

import time

import numpy as np

from nx_fairim._validity import SOLVER_TOLERANCE
from nx_fairim.bounds._proof import Requirement
from nx_fairim.coverage._coverage import Coverage
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.coverage._sizing import effort_scale, settle
from nx_fairim.methods import _tuning as tuning
from nx_fairim.methods._maximin import Maximin
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Choice, Task
from nx_fairim.runtime._highs import solve
from nx_fairim.search._objective import Leximin
from nx_fairim.search._search import Search

MAX_CANDIDATES = 2000
MAX_GROUPS = 2000


def check_size(task: Task) -> None:
    """Refuse a problem that the solver has no chance on."""
    if len(task.eligible) > MAX_CANDIDATES or len(task.groups) > MAX_GROUPS:
        raise ValueError(
            f"method='exact' takes at most {MAX_CANDIDATES:,} candidates and {MAX_GROUPS:,} groups, but there "
            f"are {len(task.eligible):,} and {len(task.groups):,}; use method='auto', which certifies its answer too"
        )


def exact(task: Task, limits: Limits) -> Choice:
    """The best seeds for the sample, or the best found within the time limit."""
    check_size(task)
    deadline = time.monotonic() + task.time_limit
    solver = Maximin(task, limits)

    def choose() -> np.ndarray:
        # The program's bound is only as tight as the smallest sample, whichever group has it.
        scaled = solver.improve() * task.targets
        return scaled.max() / task.targets

    entries = tuning.PROGRAM_ENTRIES * effort_scale(task)
    wanted = settle(solver.pool, choose, entries)
    if tuning.WELL_MERGED * len(solver.index.members) < entries:
        settle(solver.pool, choose, tuning.MERGED_GROWTH * entries, wanted)
    if solver.is_zero():
        return Choice(solver.best, upper=0.0)
    upper = solver.bound().true

    index = ShortlistIndex(solver.pool, task.eligible)  # merges identical sets
    starts = [index.local(solver.best)]
    seeds, ceiling = solve_program(index, task.targets, limits, deadline - time.monotonic())
    # The program cares for the worst group only. The search breaks its ties, and never loses ground.
    search = Search(Coverage(index, task.targets), Leximin(), limits, np.random.default_rng(0))
    best = search.run([*starts, seeds], 0)[0]

    # Whichever row is the worst in the sample, it shows at least what the true optimum requires of it.
    need = Requirement(task, solver.pool)
    weights = np.zeros(len(solver.pool))
    levels: list[float] = []
    for c in range(len(weights)):
        weights[c - 1], weights[c] = 0, 1
        if need.at(max(levels, default=0.0))[c] <= ceiling:
            levels.append(need.level(weights, ceiling, need.highest))
    return Choice(best, upper=min(upper, max(levels)))


def solve_program(
    index: ShortlistIndex, targets: np.ndarray, limits: Limits, seconds: float
) -> tuple[list[int], float]:
    """Maximize the worst level on `index`. Returns the best seeds found, and a bound on any seeds' level.

    The variables are x (is a node a seed), y (is a set covered) and t (the worst level).
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint

    sets, n = len(index.copies), len(index.nodes)
    if seconds <= 0 or not sets:
        return [], np.inf
    holds = sparse.csr_array((np.ones(len(index.members)), index.members.astype(int), index.set_ptr), (sets, n))
    holds.sort_indices()  # the order within a set depends on the threads
    counts = sparse.csr_array((index.copies.astype(float), np.arange(sets), index.row_ptr), (len(targets), sets))
    scales = 1 / index.sizes / targets
    unit = (index.ceiling * scales).min() or 1.0  # keeps t near 1 for the solver's tolerances
    uses, low, high = limits.among(index.nodes).matrix(n)
    matrix = sparse.block_array(
        [
            [-holds, sparse.eye_array(sets), None],  # y <= the seeds in the set
            [None, -sparse.diags_array(scales / unit) @ counts, np.ones((len(scales), 1))],  # t <= each level
            [uses, None, None],  # the limits
        ],
        format="csr",
    )
    low = np.append(np.full(sets + len(scales), -np.inf), low)
    high = np.concatenate([np.zeros(sets), index.given * scales / unit, high])
    result = solve(
        seconds,
        c=np.append(np.zeros(n + sets), -1.0),
        integrality=np.arange(n + sets + 1) < n,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(matrix, low, high),
        options={"mip_rel_gap": 0.0, "presolve": False},  # presolve takes far longer than it saves here
    )
    seeds = [] if result.get("x") is None else np.flatnonzero(result["x"][:n] > 0.5).tolist()
    bound = result.get("mip_dual_bound")
    return seeds, np.inf if bound is None or np.isnan(bound) else (SOLVER_TOLERANCE - bound) * unit
