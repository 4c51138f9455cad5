"""The public testing kit."""

import networkx as nx
import pytest
from hypothesis import given

import nx_fairim as fim
from nx_fairim import testing


def test_exact_utilities_by_hand():
    G = nx.DiGraph([(0, 1, {"p": 0.5}), (0, 2, {"p": 0.4}), (1, 2, {"p": 0.6})])

    def last(**options):
        return testing.exact_utilities(G, list(G), [0], p="p", **options)[2]

    assert last() == pytest.approx(1 - 0.6 * 0.7)
    assert last(model="lt") == pytest.approx(0.4 + 0.6 * 0.5)
    assert last(max_steps=1) == pytest.approx(0.4)
    assert last(attendance=0.5, initial=[1]) == pytest.approx(1 - 0.8 * 0.4)
    assert last(initial=[1]) == pytest.approx(1 - 0.6 * 0.4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: testing.exact_utilities(nx.complete_graph(6), [0] * 6, [0]), "262,144 live-edge graphs"),
        (lambda: testing.exact_utilities(nx.empty_graph(63), [0] * 63, [0]), "at most 62 nodes"),
        (lambda: testing.exact_optimum(nx.empty_graph(60), [0] * 60, 9), "at most 200,000 seed sets"),
        (lambda: testing.check_monotone(len, range(13)), "at most 12"),
        (lambda: testing.influence_problems("loose"), "'connected'"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@given(*map(testing.influence_problems, ["connected", "disconnected", "overlapping"]))
def test_strategies_keep_their_word(connected, disconnected, overlapping):
    assert fim.group_connectivity(connected.G, connected.groups) > 0
    assert fim.group_connectivity(disconnected.G, disconnected.groups) == 0
    assert sum(map(len, overlapping.groups.values())) > len(overlapping.G)


def test_checks_catch_faults():
    problem = testing.Problem(nx.DiGraph([(0, 1, {"p": 1.0})]), {"a": {0}, "b": {1}}, 1)
    testing.check_ratio(lambda _: [0], problem, 1)
    with pytest.raises(AssertionError, match=r"seeds \[1\] reach 0"):
        testing.check_ratio(lambda _: [1], problem, 0.5)
    with pytest.raises(AssertionError, match="expected 1 different"):
        testing.check_ratio(lambda _: [0, 1], problem, 0.5)
    with pytest.raises(AssertionError, match="the value for 'bad'"):
        testing.check_submodular(lambda s: {"good": len(s), "bad": len(s) ** 2}, range(3))
    with pytest.raises(AssertionError, match="not monotone"):
        testing.check_monotone(lambda s: float("nan"), range(2))
