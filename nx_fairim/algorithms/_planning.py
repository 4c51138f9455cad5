"""How many seeds, at what cost, and against which targets."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from nx_fairim._messages import listing
from nx_fairim._randomness import RandomSeed
from nx_fairim.algorithms._run import running
from nx_fairim.coverage._max_cover import complete
from nx_fairim.methods._table import choose
from nx_fairim.problem import _checks as check
from nx_fairim.problem._checks import Nodes
from nx_fairim.problem._task import Choice
from nx_fairim.questions._fair_share import reach_alone
from nx_fairim.questions._fewest import MET, Examiner, fewest
from nx_fairim.questions._frontier import trade_offs
from nx_fairim.results import Selection
from nx_fairim.sampling._scoring import Score


def minimum_seeds(
    G: Any,
    groups: Any,
    target: float | Mapping[Hashable, float],
    *,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    candidates: Nodes | None = None,
    initial: Nodes | None = None,
    epsilon: float = 0.1,
    delta: float = 0.01,
    seed: RandomSeed = None,
    n_jobs: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    max_memory: float | None = None,
) -> Selection:
    """Find few seeds with which every group reaches its target, by the lower confidence bound.

    Parameters
    ----------
    G, groups
        As in `fair_influence_maximization`.
    target : float or mapping
        The share to reach, in (0, 1]: one for all groups, or one for each.
    p, model, max_steps, candidates, initial, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    Selection
        Its `fewest_seeds` is a proven lower bound on the number of seeds that any answer needs.

    Raises
    ------
    networkx.NetworkXUnfeasible
        If not even all `candidates` together are shown to reach the target. The message names the
        groups, and what they can reach.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> result = fim.minimum_seeds(nx.karate_club_graph(), "club", 0.45, seed=0)
    >>> len(result.seeds), result.fewest_seeds
    (2, 2)
    """
    with running(locals()) as run:
        labels = run.task.groups.labels
        one = isinstance(target, Real)
        goals = (
            np.full(len(labels), check.positive(target, "target"))
            if one
            else check.per_group(run.task.groups, target, "target")
        )
        if goals.max() > 1:
            raise ValueError(f"target is a share of a group and cannot be above 1, but {goals.max():g} is")
        task = replace(run.task, targets=goals)
        examine = Examiner(task)
        everyone = examine(task.eligible.tolist())
        if not everyone.succeeded:
            raise nx.NetworkXUnfeasible(_shortfall(labels, goals, everyone.score))
        best, bound = fewest(task, examine, everyone)
        if not one:
            run = replace(run, task=task, has_targets=True)
        return run.report("minimum-seeds", Choice(best.seeds), best.score, fewest_seeds=bound)


def _shortfall(labels: list[Hashable], goals: np.ndarray, score: Score) -> str:
    beyond = np.flatnonzero(score.high < goals)
    if len(beyond):
        reach = (f"{labels[c]!r} can reach {score.utilities[c]:.4g} of {goals[c]:.4g}" for c in beyond)
        return f"target is out of reach, even with every candidate: group {listing(reach, form=str)}"
    unsure = np.flatnonzero(score.low < goals * MET)
    reach = (f"{labels[c]!r} can reach {score.low[c]:.4g} to {score.high[c]:.4g} of {goals[c]:.4g}" for c in unsure)
    return f"target is too near the limit to be confirmed: group {listing(reach, form=str)}; lower it, or lower epsilon"


def fairness_frontier(
    G: Any,
    groups: Any,
    k: int,
    *,
    points: int = 8,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    candidates: Nodes | None = None,
    initial: Nodes | None = None,
    epsilon: float = 0.1,
    delta: float = 0.01,
    seed: RandomSeed = None,
    n_jobs: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    max_memory: float | None = None,
) -> list[Selection]:
    """Seed sets from the most total spread to the most fair, none dominated by another.

    Parameters
    ----------
    G, groups, k
        As in `fair_influence_maximization`.
    points : int
        The most seed sets to return. There is just one where fairness costs nothing.
    p, model, max_steps, candidates, initial, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    list of Selection
        Scored on common fresh samples. Along the list, `spread` falls and `min_utility` rises.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> G = nx.disjoint_union_all([nx.star_graph(9), nx.star_graph(9), nx.star_graph(1)])
    >>> [(point.min_utility, point.spread) for point in fim.fairness_frontier(G, 20 * ["a"] + 2 * ["b"], 2)]
    [(0.0, 20.0), (0.5, 12.0)]
    """
    with running(locals()) as run:
        task, k, points = run.task, run.budget(k), check.whole_number(points, "points", 2)
        fairest = choose(task, "auto", k)
        others = trade_offs(task, k, fairest.seeds, points - 1) if 0 < k < len(task.eligible) else []
        sets = [fairest.seeds, *(complete(task, seeds, k) for seeds in others)]
        results = [
            run.report("frontier", Choice(seeds, upper=fairest.upper), score)
            for seeds, score in zip(sets, task.score(*sets), strict=True)
        ]
        run.explain_zero(results[0])
    frontier: list[Selection] = []
    for result in sorted(results, key=lambda result: (-result.spread, -result.min_utility)):
        if not frontier or result.min_utility > frontier[-1].min_utility:
            frontier.append(result)
    return frontier


def diversity_targets(
    G: Any,
    groups: Any,
    k: int,
    *,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    epsilon: float = 0.1,
    delta: float = 0.01,
    seed: RandomSeed = None,
    n_jobs: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
    max_memory: float | None = None,
) -> dict[Hashable, float]:
    """What each group could reach alone, with its share of the budget (Tsang et al. 2019).

    Group c gets ``ceil(k * |c| / n)`` seeds, chosen by IMM within its own subgraph. Each arc keeps
    the probability that it has in the whole graph.

    Parameters
    ----------
    G, groups, k
        As in `fair_influence_maximization`.
    p, model, max_steps, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    dict
        Each group's utility, to pass as ``targets=``. All are positive unless k is 0.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> fim.diversity_targets(nx.path_graph(6), [0, 0, 0, 1, 1, 0], 2, p=1)
    {0: 1.0, 1: 1.0}
    """
    with running(locals()) as run:
        k, members = run.budget(k), run.task.groups
        return run.by_group(
            [reach_alone(run.task, c, -(-k * int(members.sizes[c]) // members.n)) for c in range(len(members))]
        )
