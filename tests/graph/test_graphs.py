"""Every graph type and every form of p means the same network."""

import pickle

import igraph
import networkx as nx
import numpy as np
import pytest
from helpers import town
from scipy import sparse

import nx_fairim as fim


def edges(G):
    return sorted(((u, v) if G.is_directed() else sorted((u, v)), sorted(d.items())) for u, v, d in G.edges(data=True))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_round_trips_keep_everything(kind):
    G = kind(nx.gnm_random_graph(1500, 3000, seed=1, directed=kind().is_directed()))
    G.add_edges_from([(1400, 3, {"w": 2.5}), (1400, 3, {"w": 1.5, "tag": "x"}), (7, 7)])
    G.add_node(2000, tags=["a", "b"])
    compact = pickle.loads(pickle.dumps(fim.as_compact(G)))
    for back in (compact.to_networkx(), fim.as_compact(compact.to_igraph()).to_networkx()):
        assert type(back) is kind
        assert list(back.nodes(data=True)) == list(G.nodes(data=True))
        assert edges(back) == edges(G)


def test_all_graph_types_give_one_answer():
    G = town(80)
    rng = np.random.default_rng(0)
    nx.set_edge_attributes(G, {edge: rng.uniform(0.01, 0.5) for edge in G.edges}, "weight")
    shuffled = nx.empty_graph(80)
    shuffled.add_edges_from(reversed(list(G.edges(data=True))))
    matrix = nx.to_scipy_sparse_array(G)
    forms = [
        shuffled,
        G.to_directed(),
        fim.as_compact(G),
        igraph.Graph.from_networkx(G),
        matrix,
        sparse.coo_matrix(matrix),
    ]
    labels = [G.nodes[v]["group"] for v in G]
    for p in (None, 0.2, "weight"):
        expected = fim.fair_influence_maximization(G, labels, 4, "agm-gs", p=p, seed=1)
        assert all(
            fim.fair_influence_maximization(form, labels, 4, "agm-gs", p=p, seed=1) == expected for form in forms
        )


def test_igraph_nodes_are_names_or_indices():
    g = igraph.Graph([(1, 0), (1, 2)], directed=True)
    assert fim.influence_maximization(g, 1).seeds == [1]
    g.vs["name"] = ["a", "b", "c"]
    assert fim.influence_maximization(g, 1).seeds == ["b"]
    g.vs["name"] = ["a", "b", "a"]
    with pytest.raises(ValueError, match="'a' names 2 nodes"):
        fim.as_compact(g)


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiDiGraph])
def test_views_are_read_as_they_look(kind):
    G = kind(town(60))
    views = [G.subgraph([50, 3, 0, 1, 17, 2]), nx.restricted_view(G, [0], []), G.to_undirected(as_view=True)]
    for view in views + ([G.reverse(copy=False)] if G.is_directed() else []):
        back = fim.as_compact(view).to_networkx()
        assert list(back) == list(view)
        assert edges(back) == edges(view)


def test_labels_of_any_kind_come_back():
    hubs = [(0, 1), "Zoë 王", 7, frozenset([1])]
    G = nx.DiGraph((hub, (i, j, "leaf")) for i, hub in enumerate(hubs) for j in range(3))
    result = fim.fair_influence_maximization(G, [{hub, *G[hub]} for hub in hubs], 4, seed=0)
    assert set(result) == set(hubs)
    assert set(G.subgraph(result)) == set(hubs)


def test_a_probability_edited_in_place_is_seen():
    G = nx.DiGraph([(0, 1, {"p": 0.0})])
    snapshot = fim.as_compact(G)
    assert fim.evaluate(G, None, [0], p="p").spread == 1
    G[0][1]["p"] = 1.0
    assert fim.evaluate(G, None, [0], p="p").spread == 2
    assert [fim.evaluate(snapshot, None, [0], p=p).spread for p in ("p", 1, 0)] == [1, 2, 1]
    assert not G.__networkx_cache__
    with pytest.raises(ValueError, match="read-only"):
        snapshot.edge_attrs["p"][0] = 1


def test_self_loops_do_not_count_and_parallel_edges_do():
    G = nx.MultiDiGraph([(0, 2), (0, 2), (1, 2), (2, 2)])
    assert fim.activation_probabilities(G, [0], seed=0)[2] == pytest.approx(1 - (2 / 3) ** 2, abs=0.02)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: fim.as_compact([(0, 1)]), TypeError, "G must be"),
        (lambda: fim.as_compact(sparse.eye_array(2, 3)), ValueError, "square"),
        (lambda: fim.CompactGraph("ab", [0], [2], directed=True), ValueError, "position 2"),
        (lambda: fim.CompactGraph("ab", [0], [], directed=True), ValueError, "1 sources but 0"),
        (
            lambda: fim.CompactGraph("ab", [], [], directed=True, node_attrs={"x": [1]}),
            ValueError,
            "1 values for 2",
        ),
        (lambda: fim.CompactGraph(range(2**31), [], [], directed=True), ValueError, "limit is 2,147,483,647"),
    ],
)
def test_bad_graphs_are_refused(make, error, message):
    with pytest.raises(error, match=message):
        make()
