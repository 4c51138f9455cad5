"""max_memory, and a cap on the whole process."""

import re
import sys
import tracemalloc

import numpy as np
import pytest
from helpers import python, town

import nx_fairim as fim
from nx_fairim.coverage import _index

GRAPH = fim.as_compact(town(3000))


@pytest.mark.parametrize("method", ["auto", "agm-gs", "greedy"])
def test_the_limit_holds_with_one_warning_and_honest_bounds(method):
    options = {"p": 0.2, "epsilon": 0.05 if method == "agm-gs" else 0.1, "seed": 0, "n_jobs": 2}
    free = fim.fair_influence_maximization(GRAPH, "group", 5, method, **options)
    tracemalloc.start()
    with pytest.warns(UserWarning, match="do not fit in max_memory") as caught:
        tight = fim.fair_influence_maximization(GRAPH, "group", 5, method, max_memory=20e6, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(caught) == 1
    assert peak < 20e6 + 8e6  # each thread's batch in flight comes on top
    assert tight.min_utility > 0.9 * free.min_utility
    if method == "auto":
        assert free.lower_bound <= free.upper_bound < tight.upper_bound
    with pytest.warns(UserWarning, match="max_memory"):
        again = fim.fair_influence_maximization(GRAPH, "group", 5, method, max_memory=20e6, **options | {"n_jobs": 1})
    assert again == tight


def test_a_theorem_is_not_claimed_on_too_few_samples():
    with pytest.warns(UserWarning, match="max_memory"):
        assert fim.fair_influence_maximization(GRAPH, "group", 6, "agm-us", max_memory=3e5, seed=0).guarantee is None


@pytest.mark.filterwarnings("ignore:the samples that epsilon")
@pytest.mark.parametrize("p", [None, 0.9])
def test_a_refusal_names_a_size_that_is_enough(p):
    with pytest.raises(MemoryError, match="needs about") as caught:
        fim.fair_influence_maximization(GRAPH, "group", 3, p=p, max_memory=100, seed=0)
    needed = int(re.search(r"\((\d+) bytes\)", str(caught.value))[1])
    assert len(fim.fair_influence_maximization(GRAPH, "group", 3, p=p, max_memory=needed, seed=0)) == 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS")
def test_the_default_limit_respects_a_cap_on_the_process():
    code = """
        import resource, warnings, networkx as nx, psutil, nx_fairim as fim
        G = fim.as_compact(nx.barabasi_albert_graph(5000, 3, seed=0))
        groups = [v % 4 for v in range(5000)]
        fim.fair_influence_maximization(G, groups, 5, seed=0, n_jobs=2)
        cap = psutil.Process().memory_info().vms + 200 * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
        with warnings.catch_warnings(record=True) as caught:
            result = fim.fair_influence_maximization(G, groups, 5, epsilon=0.02, seed=0, n_jobs=2)
        print(len(result), len(caught), result.certified_ratio > 0.7)
    """
    assert python(code) == "5 1 True"


def test_offsets_reach_beyond_2_to_the_31(tmp_path):
    far = 2**31 + 5  # sparse files, so that only the pages in use exist
    members, node_sets = (np.asarray(np.memmap(tmp_path / name, np.uint32, "w+", shape=far + 3)) for name in "ab")
    set_ptr, counts = np.array([0, far, 0, 0]), np.array([[far, 0, 0]])
    _index._append(np.array([2, 0, 1], np.int32), np.array([1, 2, 2], np.uint32), 1, far, set_ptr, members, counts[0])
    node_ptr = _index._to_cursors(counts)
    _index._invert(set_ptr, members, 1, 3, counts[0], node_sets)
    assert node_ptr.tolist() == [0, far, far + 1, far + 3]
    assert node_sets[far:].tolist() == [1, 1, 2]
