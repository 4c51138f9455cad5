"""Other notions of fairness: welfare, and fairness in expectation."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from nx_fairim._messages import listing, warn
from nx_fairim._randomness import RandomSeed
from nx_fairim.algorithms._run import running
from nx_fairim.coverage._max_cover import complete
from nx_fairim.graph._lookup import labels_of
from nx_fairim.problem import _checks as check
from nx_fairim.problem._checks import Nodes
from nx_fairim.problem._task import Choice
from nx_fairim.questions._lottery import lottery
from nx_fairim.questions._welfare import welfare, welfare_of
from nx_fairim.results import Lottery, Selection
from nx_fairim.sampling._scoring import hits_for, score_mixture


def welfare_influence_maximization(
    G: Any,
    groups: Any,
    k: int,
    alpha: float = 0.5,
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
    """Choose k seeds for the sum over groups of ``size * utility**alpha / alpha``.

    Parameters
    ----------
    G, groups, k
        As in `fair_influence_maximization`.
    alpha : float
        At most 1. At 1 this is total spread, at 0 the logarithm takes the power's place, and far
        below 0 it nears the worst-off group's utility.
    p, model, max_steps, candidates, initial, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    Selection
        Its `welfare` and `lower_bound` refer to that sum. For alpha <= 0, they are minus infinity
        if a group stays unreached; the seeds then serve as many groups as the search finds.

    References
    ----------
    A. Rahmattalabi et al. Fair influence maximization: a welfare optimization approach. AAAI 2021.

    X. Rui et al. Scalable fair influence maximization. NeurIPS 2023.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> G = nx.disjoint_union_all([nx.star_graph(9), nx.star_graph(9), nx.star_graph(1)])
    >>> groups = 20 * ["a"] + 2 * ["b"]
    >>> [fim.welfare_influence_maximization(G, groups, 2, alpha).min_utility for alpha in (1, 0)]
    [0.0, 0.5]
    """
    with running(locals()) as run:
        task, k = run.task, run.budget(k)
        if not -math.inf < check.number(alpha, "alpha") <= 1:
            raise ValueError(f"alpha must be a finite number of at most 1, not {alpha!r}")
        alpha = float(alpha)
        seeds = complete(task, welfare(task, k, alpha).seeds if 0 < k < len(task.eligible) else [], k)
        (score,) = task.score(seeds)
        value, lower = (welfare_of(shares, task.groups.sizes, alpha) for shares in (score.utilities, score.low))
        settings = run.settings | {"alpha": alpha}
        result = run.report(
            "welfare", Choice(seeds), score, objective="welfare", welfare=value, lower_bound=lower, settings=settings
        )
    if alpha <= 0 and result.unserved and k:
        warn(
            f"the seeds cannot reach group {listing(result.unserved)}, so the welfare is minus infinity for alpha <= 0"
        )
    return result


def fair_lottery(
    G: Any,
    groups: Any,
    k: int,
    *,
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
) -> Lottery:
    """A lottery over sets of k seeds that maximizes the worst-off group's *expected* utility.

    It is the fair answer when there are more groups than seeds. Any single draw may still leave
    a group out.

    Parameters
    ----------
    G, groups, k, targets
        As in `fair_influence_maximization`.
    p, model, max_steps, candidates, initial, epsilon, delta, seed, n_jobs, executor, progress, max_memory
        As in `fair_influence_maximization`.

    Returns
    -------
    Lottery
        With at most as many seed sets as there are groups.

    References
    ----------
    R. Becker, G. D'Angelo, S. Ghobadi and H. Gilbert. Fairness in influence maximization through
    randomization. AAAI 2021.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> lottery = fim.fair_lottery(nx.empty_graph(2), ["a", "b"], 1, seed=0)
    >>> sorted(lottery), lottery.min_utility
    ([([0], 0.5), ([1], 0.5)], 0.5)
    >>> len(lottery.draw(seed=1))
    1
    """
    with running(locals()) as run:
        task, k = run.task, run.budget(k)
        if 0 < k < len(task.eligible):
            found, chances, shares, upper = lottery(task, k)
            sets = [complete(task, seeds, k) for seeds in found]
            full = [task.with_initial(seeds) for seeds in sets]
            score = score_mixture(
                task.sampler, full, chances, shares, hits_for(task.epsilon), task.delta / 2, task.targets
            )
        else:
            sets, chances = [task.eligible[:k].tolist()], np.ones(1)
            (score,) = task.score(*sets)
            upper = float((score.high / task.targets).min())
        result = Lottery(
            seed_sets=[labels_of(run.graph, seeds) for seeds in sets],
            probabilities=chances.tolist(),
            **run.scored(score, upper),
        )
        if k:
            run.explain_zero(result)
    return result
