"""Writes a result into the caller's graph."""

from collections.abc import Hashable, Sequence
from contextlib import closing
from typing import Any, cast

import networkx as nx
import numpy as np

from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._convert import convert, is_instance
from nx_fairim.graph._lookup import locate
from nx_fairim.graph._types import GraphLike, IgraphGraph
from nx_fairim.runtime._threads import usable_cores
from nx_fairim.runtime._workers import Workers
from nx_fairim.sampling._cascade import Cascade
from nx_fairim.sampling._forward import activation


def node_chances(
    G: GraphLike, seeds: Sequence[Hashable], settings: dict[str, Any], seed: int
) -> tuple[CompactGraph, np.ndarray]:
    """`G` converted, and each node's chance of being reached under a result's `settings`."""
    p = settings["p"]
    graph = convert(G, [], [p] if isinstance(p, str) else [])
    active = locate(graph, [*settings["initial"], *seeds], "seeds")
    cascade = Cascade.on(graph, p, settings["model"], settings["max_steps"])
    with closing(Workers(usable_cores(), None, None)) as workers:
        return graph, activation(cascade, workers, active, seed, settings["epsilon"], settings["delta"])


def annotate(G: GraphLike, seeds: Sequence[Hashable], settings: dict[str, Any], seed: int) -> None:
    if not isinstance(G, nx.Graph) and not is_instance(G, "igraph", "Graph"):
        raise TypeError(f"only a NetworkX or igraph graph can be annotated, not a {type(G).__name__}; convert it first")
    graph, chances = node_chances(G, seeds, settings, seed)
    ranks = np.zeros(len(graph), int)
    ranks[locate(graph, seeds, "seeds")] = range(1, len(seeds) + 1)
    for name, values in (("seed_rank", ranks.tolist()), ("activation_probability", chances.tolist())):
        if isinstance(G, nx.Graph):
            nx.set_node_attributes(G, dict(zip(graph, values, strict=True)), name)
        else:
            cast(IgraphGraph, G).vs[name] = values
