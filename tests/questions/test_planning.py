"""Fewest seeds, the frontier, welfare, lotteries and diversity targets, against brute force."""

import math
from collections import Counter
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from helpers import SURE, any_problem, may_be_zero, restrictions, town
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import nx_fairim as fim
from nx_fairim.testing import exact_optimum, exact_utilities

pytestmark = may_be_zero
small = any_problem(max_nodes=7)


def spread_of(problem, seeds):
    return sum(exact_utilities(problem.G, list(problem.G), seeds, **problem.options).values())


@given(small, st.sampled_from([0.1, 0.3, 0.5, 0.8, 1.0]), st.booleans())
def test_minimum_seeds(problem, share, vary):
    targets = {label: share / (1 + i * vary) for i, label in enumerate(problem.groups)}
    result = fim.minimum_seeds(problem.G, problem.groups, targets if vary else share, **problem.options, **SURE)

    def fewest(margin):
        aims = {label: min(target * margin, 1) for label, target in targets.items()}
        values = (exact_optimum(problem.G, problem.groups, k, targets=aims, **problem.options).value for k in range(8))
        return next(k for k, value in enumerate(values) if value >= 1 - 1e-9)

    for label, utility in problem.utilities(result).items():
        assert utility + 1e-9 >= result.intervals[label][0] >= targets[label] - 1e-9
    assert 1 <= result.fewest_seeds <= fewest(1) <= len(result) <= fewest(1.05)


@pytest.mark.parametrize(("target", "enough"), [(0.745, 1), (0.75, None), (0.757, 2)])
def test_minimum_seeds_near_the_target(target, enough):
    """One seed truly reaches 0.75. On the mark, it can be neither confirmed nor ruled out."""
    result = fim.minimum_seeds(nx.DiGraph([(0, 1)]), [0, 0], target, p=0.5, epsilon=0.05, seed=0)
    assert len(result) == (enough or 2)
    assert result.fewest_seeds == 1 or enough == 2


def test_minimum_seeds_does_not_overfit_where_it_takes_many():
    result = fim.minimum_seeds(nx.random_regular_graph(6, 2000, seed=0), [0] * 2000, 0.7, epsilon=0.2, seed=0)
    assert result.fewest_seeds <= len(result) <= 1.5 * result.fewest_seeds


def test_minimum_seeds_at_its_edges():
    G = nx.DiGraph([(0, 1, {"p": 0.3}), (2, 3, {"p": 1.0})])
    with pytest.raises(nx.NetworkXUnfeasible, match=r"group 'b' can reach 0\.(3|29)\d* of 0\.5$"):
        fim.minimum_seeds(G, list("abcc"), 0.5, p="p", candidates=[0, 2], seed=0)
    assert fim.minimum_seeds(G, list("abcc"), 0.2, p="p", initial=[0, 2], seed=0).seeds == []
    with pytest.raises(ValueError, match="above 1, but 20"):
        fim.minimum_seeds(G, list("abcc"), 20)
    with pytest.raises(nx.NetworkXUnfeasible, match="too near the limit"):
        fim.minimum_seeds(G, list("abcc"), 0.3, p="p", candidates=[0, 2], seed=0)
    assert len(fim.minimum_seeds(nx.cycle_graph(4), [0] * 4, 1, model="lt", seed=0)) == 2
    many = fim.minimum_seeds(nx.empty_graph(100), [0] * 100, 0.37, epsilon=0.3, seed=0)
    assert 30 <= many.fewest_seeds <= len(many) == 37


@settings(max_examples=60)
@given(any_problem(max_nodes=9, max_groups=3))
def test_the_frontier(problem):
    frontier = fim.fairness_frontier(problem.G, problem.groups, problem.k, **problem.options, **SURE)
    assert all(a.spread > b.spread and a.min_utility < b.min_utility for a, b in pairwise(frontier))

    def point(seeds):
        return spread_of(problem, seeds), min(problem.utilities(seeds).values())

    ours, every = list(map(point, frontier)), list(map(point, combinations(problem.G, problem.k)))
    assert ours[0][0] >= 0.98 * max(spread for spread, _ in every)
    assert ours[-1][1] >= 0.98 * max(worst for _, worst in every)
    assert not any(s > 1.02 * spread and w > 1.02 * worst for s, w in every for spread, worst in ours)


def test_the_frontier_has_steps_between_its_ends():
    G = nx.disjoint_union_all([nx.star_graph(9)] * 8 + [nx.star_graph(1)] * 8)
    frontier = fim.fairness_frontier(G, ["big"] * 80 + ["small"] * 16, 8, epsilon=0.3, seed=0)
    assert [(point.min_utility, point.spread) for point in frontier] == [(i / 8, 80 - 8 * i) for i in range(5)]


@pytest.mark.filterwarnings("ignore:the seeds cannot reach")
@pytest.mark.parametrize("alpha", [1, 0.5, 0, -2, -80])
@given(small)
def test_welfare(alpha, problem):
    sizes = np.array([len(problem.groups[label]) for label in sorted(problem.groups)])

    def welfare(seeds):
        shares = np.array(list(problem.utilities(seeds).values()))
        if alpha <= 0 and not shares.all():
            return -math.inf
        return sizes @ (np.log(shares) if alpha == 0 else shares**alpha / alpha)

    def equivalent(value):
        """The one utility that gives this welfare, so that one tolerance suits every alpha."""
        return math.exp(value / sizes.sum()) if alpha == 0 else (value * alpha / sizes.sum()) ** (1 / alpha)

    result = fim.welfare_influence_maximization(problem.G, problem.groups, problem.k, alpha, **problem.options, **SURE)
    truth = equivalent(welfare(result))
    assert truth >= 0.97 * max(equivalent(welfare(seeds)) for seeds in combinations(problem.G, problem.k))
    assert equivalent(result.lower_bound) <= truth + 1e-9
    assert equivalent(result.welfare) == pytest.approx(truth, rel=0.03)


def test_alpha_above_1_is_refused():
    with pytest.raises(ValueError, match=r"alpha.*1\.5"):
        fim.welfare_influence_maximization(town(), "group", 2, 1.5)


@given(small, st.data())
def test_the_lottery(problem, data):
    k, extra = data.draw(st.just((problem.k, {})) | restrictions(problem))
    lottery = fim.fair_lottery(problem.G, problem.groups, k, **problem.options, **extra, **SURE)

    def levels(seeds):
        found = exact_utilities(problem.G, problem.groups, seeds, initial=extra.get("initial"), **problem.options)
        return np.array([utility / extra.get("targets", {}).get(label, 1) for label, utility in found.items()])

    eligible = set(extra.get("candidates", problem.G)) - set(extra.get("initial", []))
    table = np.transpose([levels(seeds) for seeds in combinations(eligible, k)])
    m, sets = table.shape
    best = -linprog([0] * sets + [-1], np.c_[-table, np.ones(m)], np.zeros(m), [[1] * sets + [0]], [1]).fun
    value = sum(chance * levels(seeds) for seeds, chance in lottery).min()
    assert sum(lottery.probabilities) == pytest.approx(1)
    assert len(lottery) <= m
    assert all(len(set(seeds) & eligible) == len(seeds) == k for seeds in lottery.seed_sets)
    assert lottery.lower_bound <= value + 1e-9
    assert 0.95 * best - 1e-9 <= value <= best + 1e-7 <= lottery.upper_bound + 2e-7


def test_draws_follow_the_probabilities():
    lottery = fim.fair_lottery(nx.empty_graph(2), ["a", "b"], 1, targets={"a": 3, "b": 1}, seed=0)
    assert list(lottery) == [([0], 0.75), ([1], 0.25)]
    assert Counter(lottery.draw(seed)[0] for seed in range(2000))[0] == pytest.approx(1500, abs=70)
    assert lottery.draw(5) == lottery.draw(5)
    assert "No lottery can raise" in str(lottery)


def test_a_tiny_chance_is_kept():
    lottery = fim.fair_lottery(nx.empty_graph(3000), [0] * 2999 + [1], 1, epsilon=0.3, seed=0)
    assert lottery.min_utility == pytest.approx(1 / 3000, rel=0.1)


def test_a_lottery_serves_many_separate_groups():
    lottery = fim.fair_lottery(nx.empty_graph(40), range(40), 3, epsilon=0.3, seed=0)
    assert lottery.min_utility == pytest.approx(3 / 40, rel=0.03)


@given(small)
def test_diversity_targets(problem):
    targets = fim.diversity_targets(problem.G, problem.groups, problem.k, **problem.options, **SURE)
    for label, members in problem.groups.items():
        share = math.ceil(problem.k * len(members) / len(problem.G))
        best = exact_optimum(problem.G.subgraph(members), [members], share, **problem.options).value
        assert 0.63 * best <= targets[label] <= 1.02 * best
        assert share > 1 or targets[label] == pytest.approx(best, rel=0.03)
    assert fim.evaluate(problem.G, problem.groups, [0], targets=targets).targets == targets
