"""Decides from the graph alone whether any k seeds can reach every row.

Samples cannot tell an optimum of 0 from a tiny one, and would grow without end. The question is a
set cover, which is solved for a growing list of rows until it needs more than k nodes or its
answer reaches all the others too.
"""

from collections.abc import Sequence

import numpy as np

from nx_fairim._validity import SOLVER_TOLERANCE
from nx_fairim.bounds import _tuning as tuning
from nx_fairim.bounds._highs import solve
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Task


def optimum_is_zero(task: Task, limits: Limits, seeds: Sequence[int]) -> bool:
    """True only if that is proven. `seeds` are the best known, which often settle the question at once."""
    if not task.servable.all():
        return True
    k = limits.k
    rng = np.random.default_rng(0)
    servers: list[np.ndarray] = []
    signature = np.zeros(task.n, np.uint64)  # equal for nodes that serve the same listed rows
    for _ in range(tuning.ZERO_ROUNDS if len(task.rows) > k else 0):
        unreached = np.flatnonzero(~task.reachable(seeds))
        if not len(unreached):
            return False
        for c in unreached[: max(tuning.ZERO_BATCH, k + 1)]:
            servers.append(np.flatnonzero(task.rows[c].sources() & task.is_eligible))
            signature[servers[-1]] += rng.integers(1, 2**63, dtype=np.uint64)
        seeds, fewest = _smallest_cover(servers, np.unique(signature, return_index=True)[1])
        if fewest > k + SOLVER_TOLERANCE:
            return True
    return False


def _smallest_cover(servers: list[np.ndarray], nodes: np.ndarray) -> tuple[list[int], float]:
    """Few `nodes` that meet each of `servers`, and a lower bound on their number."""
    from scipy.optimize import Bounds, LinearConstraint
    from scipy.sparse import csr_array

    nodes = np.sort(nodes)
    columns = [np.searchsorted(nodes, np.intersect1d(row, nodes, assume_unique=True)) for row in servers]
    ptr = np.cumsum([0] + [len(row) for row in columns])
    matrix = csr_array((np.ones(ptr[-1]), np.concatenate(columns), ptr), shape=(len(servers), len(nodes)))
    ones = np.ones(len(nodes))
    constraints, options = LinearConstraint(matrix, lb=1), {"node_limit": tuning.ZERO_BRANCHES}
    result = solve(
        tuning.ZERO_SECONDS, c=ones, integrality=ones, bounds=Bounds(0, 1), constraints=constraints, options=options
    )
    if result.get("x") is None:
        return [], 0.0
    return nodes[result["x"] > 0.5].tolist(), result["mip_dual_bound"]
