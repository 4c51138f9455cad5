"""Measuring given seeds, and given groups."""

from collections.abc import Hashable, Mapping
from typing import Any

from nx_fairim._randomness import RandomSeed
from nx_fairim.algorithms._run import NO_GROUPS, prepare, running
from nx_fairim.graph._lookup import edge_ends
from nx_fairim.methods._table import choose
from nx_fairim.problem._checks import Nodes
from nx_fairim.problem._task import Choice
from nx_fairim.results import Selection
from nx_fairim.sampling._forward import activation


def evaluate(
    G: Any,
    groups: Any,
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
    executor: Any = None,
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
    with running(locals() | ({"groups": NO_GROUPS} if groups is None else {})) as run:
        positions = run.seeds(seeds)
        upper = choose(run.task, "auto", len(positions)).upper if certify else None
        result = run.report("given", Choice(positions, upper=upper))
        run.explain_zero(result)
    return result


def price_of_fairness(
    G: Any,
    seeds: Nodes,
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
) -> float:
    """The share of total spread that `seeds` give up, against as many seeds chosen by IMM.

    Parameters
    ----------
    G : graph
        The network.
    seeds : collection of nodes, or Selection
        The seeds to judge.
    p, model, max_steps, candidates, initial, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    float
        (IMM's spread - the seeds' spread) / IMM's spread, on common fresh samples. It is negative
        if the seeds beat IMM's, and 0 if IMM reaches nobody.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> round(fim.price_of_fairness(nx.DiGraph([(0, 1), (1, 2), (2, 3)]), [2], seed=0), 2)
    0.5
    """
    with running(locals()) as run:
        positions = run.seeds(seeds)
        ours, best = run.task.score(positions, choose(run.task, "imm", len(positions)).seeds)
    return price(ours.spread, best.spread)


def price(spread: float, best: float) -> float:
    return (best - spread) / best if best else 0.0


def activation_probabilities(
    G: Any,
    seeds: Nodes,
    *,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    initial: Nodes | None = None,
    epsilon: float = 0.1,
    delta: float = 0.01,
    seed: RandomSeed = None,
    n_jobs: int | None = None,
    executor: Any = None,
    progress: bool | None = None,
) -> dict[Hashable, float]:
    """The chance that each node is reached from `seeds`, by forward simulation.

    Parameters
    ----------
    G : graph
        The network.
    seeds : collection of nodes, or Selection
        Where the cascades start.
    p, model, max_steps, initial, epsilon, delta, seed, n_jobs, executor, progress
        As in `fair_influence_maximization`.

    Returns
    -------
    dict
        Every node's probability. Each is within epsilon / 5 of the truth with probability 1 - delta.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> chances = fim.activation_probabilities(nx.path_graph(3), [0], p=0.5, seed=0)
    >>> chances[0], round(chances[1], 1)
    (1.0, 0.5)
    """
    with running(locals()) as run:
        task, sampler = run.task, run.task.sampler
        active = task.with_initial(run.seeds(seeds))
        chances = activation(sampler.cascade, sampler.workers, active, sampler.random_seed, task.epsilon, task.delta)
    return dict(zip(run.graph.nodes, chances.tolist(), strict=True))


def group_connectivity(G: Any, groups: Any) -> float:
    """The share of edges that join different groups: the paper's rho.

    Parameters
    ----------
    G : graph
        The network. Self-loops are ignored, and each parallel edge counts.
    groups : groups
        An edge crosses if its ends share no group. Nodes in no group count as one more group.

    Returns
    -------
    float
        Between 0 and 1, and 0 if there are no edges.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> fim.group_connectivity(nx.path_graph(5), [{0, 1}, {2, 3, 4}])
    0.25
    """
    graph, members = prepare(G, groups)
    sources, targets = edge_ends(graph)
    proper = sources != targets
    return float(members.crossing(sources[proper], targets[proper]).mean()) if proper.any() else 0.0
