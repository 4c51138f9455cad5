"""The NetworkX backend."""

import os
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from helpers import python
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_fairim as fim

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


@settings(max_examples=200)
@given(st.integers(0, 10**6), st.integers(1, 25), st.integers(0, 90), st.booleans(), st.booleans())
def test_results_are_networkxs_own(seed, n, m, directed, multi):
    rng = np.random.default_rng(seed)
    ends = rng.integers(n, size=(2, m))
    compact = fim.CompactGraph(rng.permutation(n), *ends, directed=directed)
    G = compact.to_networkx() if multi else (nx.DiGraph if directed else nx.Graph)(compact.to_networkx())
    for graph in (G, G.subgraph([0, *range(n - 1, n // 2, -1)])):
        for count in (None, 0, 3):
            assert nx.voterank(graph, count, backend="fairim") == nx.voterank(graph, count)
        for function in (nx.descendants, nx.ancestors):
            assert function(graph, 0, backend="fairim") == function(graph, 0)
    assert nx.voterank(compact) == nx.voterank(compact.to_networkx())


def test_an_unknown_source_and_an_empty_graph():
    with pytest.raises(nx.NetworkXError, match="node 9 is not in the digraph"):
        nx.descendants(fim.as_compact(nx.DiGraph([(0, 1)])), 9)
    assert nx.voterank(nx.Graph(), backend="fairim") == []


def test_other_functions_take_a_compact_graph_through_the_fallback():
    G = nx.karate_club_graph()
    with nx.config(fallback_to_nx=True):
        assert nx.pagerank(fim.as_compact(G)) == pytest.approx(nx.pagerank(G))


def test_networkxs_own_tests_pass(tmp_path):
    modules = ["networkx.algorithms.centrality.tests.test_voterank", "networkx.algorithms.tests.test_dag"]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--pyargs", *modules]
    command += ["-k", "voterank or descendants or ancestors"]
    environment = os.environ | {"NETWORKX_TEST_BACKEND": "fairim", "NETWORKX_FALLBACK_TO_NX": "True"}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
    assert "xfailed" not in done.stdout


@pytest.mark.parametrize("first", ["networkx", "nx_fairim", "nx_fairim.results"])
def test_importing_is_light_and_silent(first):
    code = f"""
        import sys, warnings
        warnings.simplefilter("error")
        import {first}, networkx, nx_fairim
        print(sorted({{"numba", "igraph"}} & set(sys.modules)), "fairim" in networkx.voterank.backends)
    """
    assert python(code) == "[] True"
