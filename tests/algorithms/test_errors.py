"""Bad input gets a clear error, before any sampling."""

import networkx as nx
import pytest

import nx_fairim as fim
from nx_fairim.sampling._sampler import Sampler

KARATE = nx.karate_club_graph()


@pytest.fixture(autouse=True)
def no_sampling(monkeypatch):
    monkeypatch.setattr(Sampler, "run", lambda *_: pytest.fail("sampling began"))


def with_p(value):
    return nx.DiGraph([(0, 1, {"p": 0.5}), (1, "x", {} if value is None else {"p": value})])


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"k": -1}, ValueError, "k must be at least 0, not -1"),
        ({"k": 2.5}, ValueError, "k must be a whole number, not 2.5"),
        ({"k": "3"}, TypeError, "k must be a whole number"),
        ({"k": True}, TypeError, "k must be a whole number"),
        ({"k": 35}, ValueError, "k is 35, but there are only 34 nodes"),
        ({"candidates": [0, 1], "initial": [1]}, ValueError, "only 1 candidates"),
        ({"method": "best"}, ValueError, "'auto', 'agm-gs'.*not 'best'"),
        ({"groups": "clubs"}, ValueError, "'clubs'; the node attributes are: 'club'"),
        ({"groups": {"a": [0], "b": []}}, ValueError, "group 'b' is empty"),
        ({"groups": {}}, ValueError, "no node has a group"),
        ({"groups": [0, 1]}, ValueError, "2 labels in node order were given for 34"),
        ({"groups": None}, TypeError, "groups must be"),
        ({"groups": {"a": [0, 99]}}, nx.NodeNotFound, r"groups\['a'\]: node 99"),
        ({"groups": {99: "a"}}, nx.NodeNotFound, "groups: node 99"),
        ({"candidates": [0, "x"]}, nx.NodeNotFound, "candidates: node 'x'"),
        ({"initial": 3}, TypeError, "initial must be a collection"),
        ({"p": 1.5}, ValueError, r"p must lie in \[0, 1\], not 1.5"),
        ({"p": float("nan")}, ValueError, "p must lie in"),
        ({"p": [0.1]}, TypeError, "p must be"),
        ({"p": "prob"}, ValueError, r"'prob' is missing on edge \(0, 1\).*are: 'weight'"),
        ({"p": "weight"}, ValueError, r"edge \(0, 1\) is 4"),
        ({"p": 0.5, "model": "lt"}, ValueError, "node 0 sum to 8"),
        ({"model": "sir"}, ValueError, "model must be"),
        ({"max_steps": -1}, ValueError, "max_steps"),
        ({"epsilon": 0}, ValueError, "epsilon must lie"),
        ({"epsilon": 1}, ValueError, "epsilon must lie"),
        ({"delta": float("nan")}, ValueError, "delta must lie"),
        ({"seed": "a"}, TypeError, "seed must be"),
        ({"n_jobs": 0}, ValueError, "n_jobs"),
        ({"max_memory": "1GB"}, TypeError, "max_memory"),
        ({"time_limit": 0}, ValueError, "time_limit"),
        ({"targets": {"Mr. Hi": 1}}, ValueError, "none for 'Officer'"),
        ({"targets": {"Mr. Hi": 1, "Officer": 0}}, ValueError, r"targets\['Officer'\] must be a positive"),
        ({"targets": {"Mr Hi": 1}}, ValueError, "no group 'Mr Hi'"),
        ({"G": nx.Graph()}, nx.NetworkXPointlessConcept, "no nodes"),
        (
            {"G": nx.path_graph(2001), "groups": [0] * 2001, "method": "exact"},
            ValueError,
            "at most 2,000.*'auto'",
        ),
    ],
)
def test_bad_arguments(changes, error, message):
    with pytest.raises(error, match=message):
        fim.fair_influence_maximization(**{"G": KARATE, "groups": "club", "k": 2} | changes)


@pytest.mark.parametrize(
    ("value", "shown"),
    [(None, "missing"), (float("nan"), "nan"), (-0.1, "-0.1"), (1.01, "1.01"), ("0.5", "'0.5'")],
)
def test_a_bad_probability_names_its_edge(value, shown):
    with pytest.raises(ValueError, match=rf"edge \(1, 'x'\) is {shown},"):
        fim.influence_maximization(with_p(value), 1, p="p")


@pytest.mark.parametrize(
    ("seeds", "options", "error", "message"),
    [
        ([0, 99], {}, nx.NodeNotFound, "seeds: node 99"),
        ([0, 0], {}, ValueError, "node 0 is listed 2 times"),
        ([0], {"initial": [0]}, ValueError, "in initial too"),
        ([0], {"candidates": [1]}, ValueError, "not among the candidates"),
    ],
)
def test_bad_seeds(seeds, options, error, message):
    with pytest.raises(error, match=message):
        fim.evaluate(KARATE, "club", seeds, **options)
