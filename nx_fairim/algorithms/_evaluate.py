"""How good are the seeds that we have?"""

from collections.abc import Hashable, Mapping

from nx_fairim._randomness import RandomSeed
from nx_fairim.algorithms._run import EVERYONE, running
from nx_fairim.graph._types import GraphLike, GroupsLike, Nodes
from nx_fairim.methods._table import choose
from nx_fairim.problem._effort import Effort
from nx_fairim.problem._rules import SeedRules
from nx_fairim.problem._spreading import Spreading
from nx_fairim.problem._task import Choice
from nx_fairim.results import Selection
from nx_fairim.runtime._workers import DaskClient


def evaluate(
    G: GraphLike,
    groups: GroupsLike | None,
    seeds: Nodes,
    *,
    certify: bool = False,
    targets: Mapping[Hashable, float] | None = None,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    candidates: Nodes | None = None,
    initial: Nodes | None = None,
    epsilon: float = 0.1,
    delta: float = 0.01,
    seed: RandomSeed = None,
    n_jobs: int | None = None,
    executor: DaskClient | None = None,
    progress: bool | None = None,
    max_memory: float | None = None,
) -> Selection:
    """Score anyone's seeds.

    Parameters
    ----------
    G : graph
        The network.
    groups : groups or None
        In any form that `fair_influence_maximization` takes. ``None`` is one group, ``"all"``.
    seeds : collection of nodes, or Selection
        All different, among the `candidates`, and not in `initial`.
    certify : bool
        Also bound what any seeds of that number could reach. This costs as much as choosing them.
    targets : mapping, optional
        As in `fair_influence_maximization`.
    p, model, max_steps, candidates, initial, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    Selection

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> result = fim.evaluate(nx.karate_club_graph(), "club", [0, 1], certify=True, seed=0)
    >>> result.worst_group, result.certified_ratio < 0.5
    ('Officer', True)
    """
    spreading = Spreading(p, model, max_steps)
    rules = SeedRules(candidates, initial)
    effort = Effort(epsilon, delta, seed, n_jobs, executor, progress, max_memory)
    with running(G, EVERYONE if groups is None else groups, spreading, rules, effort, targets) as run:
        positions = run.seeds(seeds)
        upper = choose(run.task, "auto", run.limits(len(positions))).upper if certify else None
        result = run.report("given", Choice(positions, upper=upper))
        run.explain_zero(result)
    return result
