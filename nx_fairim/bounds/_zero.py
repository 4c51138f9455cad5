"""Decides from the graph alone whether any k seeds can reach every group.

Samples cannot tell an optimum of 0 from a tiny one, and would grow without end. The question is a
set cover, which is solved for a growing list of groups until it needs more than k nodes or its
answer reaches all the others too.
"""

from collections.abc import Sequence

import numpy as np

from nx_fairim.bounds._highs import solve
from nx_fairim.problem._task import Task

_ROUNDS = 20
_BATCH = 32
_BRANCHES = 200
_SECONDS = 600  # a last resort: the limit on branches is what keeps runs repeatable


def optimum_is_zero(task: Task, k: int, seeds: Sequence[int]) -> bool:
    """True only if that is proven. `seeds` are the best known, which often settle the question at once."""
    if not task.servable.all():
        return True
    cascade, groups = task.sampler.cascade, task.groups
    rng = np.random.default_rng(0)
    servers: list[np.ndarray] = []
    signature = np.zeros(groups.n, np.uint64)  # equal for nodes that serve the same listed groups
    for _ in range(_ROUNDS if len(groups) > k else 0):
        unreached = np.flatnonzero(groups.shares(cascade.reach(task.with_initial(seeds))) == 0)
        if not len(unreached):
            return False
        for c in unreached[: max(_BATCH, k + 1)]:
            servers.append(np.flatnonzero(cascade.arcs.closure(groups[c], cascade.steps) & task.is_eligible))
            signature[servers[-1]] += rng.integers(1, 2**63, dtype=np.uint64)
        seeds, fewest = _smallest_cover(servers, np.unique(signature, return_index=True)[1])
        if fewest > k + 1e-6:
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
    constraints, options = LinearConstraint(matrix, lb=1), {"node_limit": _BRANCHES}
    result = solve(_SECONDS, c=ones, integrality=ones, bounds=Bounds(0, 1), constraints=constraints, options=options)
    if result.get("x") is None:
        return [], 0.0
    return nodes[result["x"] > 0.5].tolist(), result["mip_dual_bound"]
