"""Exact utilities and optima of small problems."""

import math
from collections.abc import Hashable, Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np

from nx_fairim.algorithms._run import Run, running
from nx_fairim.graph._lookup import labels_of, locate
from nx_fairim.graph._types import GraphLike, GroupsLike, Nodes
from nx_fairim.problem._effort import Effort
from nx_fairim.problem._rules import SeedRules
from nx_fairim.problem._spreading import Spreading
from nx_fairim.testing._worlds import MAX_NODES, list_arcs, mask_of, sources_of

_MAX_SEED_SETS = 200_000


class Optimum(NamedTuple):
    """The best possible worst-group utility (or utility / target), and seeds that reach it."""

    value: float
    seeds: list[Hashable]


def exact_utilities(
    G: GraphLike,
    groups: GroupsLike,
    seeds: Nodes,
    *,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    initial: Nodes | None = None,
) -> dict[Hashable, float]:
    """Each group's true utility, by enumerating every live-edge graph.

    The arguments mean what they do in `nx_fairim.evaluate`.

    Raises
    ------
    ValueError
        Above 62 nodes, or above 2**18 live-edge graphs (18 uncertain arcs) in one component.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairim.testing import exact_utilities
    >>> exact_utilities(nx.path_graph(3), {"near": [0, 1], "far": [2]}, [0], p=0.5)
    {'far': 0.25, 'near': 0.75}
    """
    spreading = Spreading(p, model, max_steps)
    rules = SeedRules(initial=initial)
    effort = Effort()
    with running(G, groups, spreading, rules, effort) as run:
        return run.by_group(_utilities(run, [mask_of(locate(run.graph, seeds, "seeds"))])[0])


def exact_optimum(
    G: GraphLike,
    groups: GroupsLike,
    k: int,
    *,
    targets: Mapping[Hashable, float] | None = None,
    p: float | str | None = None,
    model: str = "ic",
    max_steps: int | None = None,
    candidates: Nodes | None = None,
    initial: Nodes | None = None,
) -> Optimum:
    """The true optimum, by trying every set of k seeds. Ties go to the next-worst group.

    The arguments mean what they do in `nx_fairim.fair_influence_maximization`.

    Raises
    ------
    ValueError
        Above the limits of `exact_utilities`, or above 200,000 seed sets.

    Examples
    --------
    >>> import networkx as nx
    >>> from nx_fairim.testing import exact_optimum
    >>> exact_optimum(nx.path_graph(3), ["a", "b", "c"], 1, p=0.5)
    Optimum(value=0.5, seeds=[1])
    """
    spreading = Spreading(p, model, max_steps)
    rules = SeedRules(candidates, initial)
    effort = Effort()
    with running(G, groups, spreading, rules, effort, targets) as run:
        count = math.comb(len(run.task.eligible), run.limits(k).k)
        if count > _MAX_SEED_SETS:
            raise ValueError(f"exact_optimum tries at most {_MAX_SEED_SETS:,} seed sets, but there are {count:,}")
        options = list(combinations(run.task.eligible.tolist(), run.limits(k).k))
        levels = np.sort(_utilities(run, list(map(mask_of, options))) / run.task.targets, axis=1)
        best = np.lexsort(-levels.round(12).T[::-1])[0]
        return Optimum(float(levels[best, 0]), labels_of(run.graph, options[best]))


def _utilities(run: Run, masks: list[int]) -> np.ndarray:
    """One row of utilities for each seed set in `masks`."""
    graph, groups, settings = run.graph, run.task.groups, run.settings
    if len(graph) > MAX_NODES:
        raise ValueError(f"exact enumeration takes at most {MAX_NODES} nodes, not {len(graph):,}; use evaluate instead")
    sources = sources_of(len(graph), list_arcs(graph, settings["p"]), settings["model"], settings["max_steps"])
    seeded = np.array(masks) | mask_of(run.task.initial)
    reached = np.zeros((len(graph), len(masks)))
    for v, (sets, chances) in enumerate(sources):
        for mask, chance in zip(sets, chances / chances.sum(), strict=True):
            reached[v] += chance * (seeded & mask != 0)
    return np.column_stack([reached[groups[c]].mean(axis=0) for c in range(len(groups))]).clip(0, 1)
