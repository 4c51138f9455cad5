"""``nx-fairim demo``: a generated network with a poorly connected minority."""

import random

import networkx as nx

import nx_fairim as fim
from nx_fairim._display import percent, text_table

_MAJORITY, _MINORITY, _BRIDGES, _SEEDS = 850, 150, 25, 10


def town(seed: int) -> nx.Graph:
    """A majority with hubs, a minority without any, and few ties between them."""
    rng = random.Random(seed)
    G = nx.disjoint_union(
        nx.barabasi_albert_graph(_MAJORITY, 3, seed=rng),
        nx.connected_watts_strogatz_graph(_MINORITY, 4, 0.2, seed=rng),
    )
    G.add_edges_from((rng.randrange(_MAJORITY), _MAJORITY + rng.randrange(_MINORITY)) for _ in range(_BRIDGES))
    nx.set_node_attributes(G, {v: "majority" if v < _MAJORITY else "minority" for v in G}, "group")
    return G


def demo(seed: int) -> None:
    print(
        f"A generated town has {_MAJORITY} people in its majority and {_MINORITY} in its minority, with only "
        f"{_BRIDGES} ties between them.\nWe can tell {_SEEDS} people. Whom?\n",
        flush=True,
    )
    G = town(seed)
    usual = fim.fair_influence_maximization(G, "group", _SEEDS, "imm", seed=seed)
    fair = fim.fair_influence_maximization(G, "group", _SEEDS, seed=seed)
    rows = [[f"{group} reached", *(percent(r.utilities[group]) for r in (usual, fair))] for group in fair.utilities]
    rows.append(["people reached", *(f"{r.spread:.0f}" for r in (usual, fair))])
    rows.append(
        ["seeds in the minority", *(str(sum(G.nodes[v]["group"] == "minority" for v in r)) for r in (usual, fair))]
    )
    print(text_table(["", "most spread (IMM)", "fair seeds"], rows))
    print(f"\nThe fair answer in full:\n\n{fair}")
