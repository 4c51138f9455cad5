"""influence_maximization against PyNetIM's C++ OPIM-C, with both graphs converted beforehand."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pynetim
from data import load
from networks import arcs_of, parser, print_table, timed

import nx_fairim as fim

K, EPSILON, DELTA, RUNS = 50, 0.1, 0.01, 7
TARGETS = {"pro": 3, "ucsc": 10, "github": 10, "gowalla": 10}


def rows(data: Path) -> Iterator[list[object]]:
    for name, target in TARGETS.items():
        graph = load(data, name)
        tails, heads = arcs_of(graph)
        edges = list(zip(tails.tolist(), heads.tolist(), strict=True))
        peer = pynetim.IMGraph(edges, (1 / np.bincount(heads)[heads]).tolist(), True, False)
        fim.influence_maximization(graph, K, seed=RUNS)
        times, spreads = np.zeros((2, RUNS)), np.zeros((2, RUNS))
        for run in range(RUNS):
            times[0, run], ours = timed(fim.influence_maximization, graph, K, epsilon=EPSILON, delta=DELTA, seed=run)
            times[1, run], theirs = timed(pynetim.OPIMCAlgorithm(peer, "IC", run).run, K, EPSILON, DELTA)
            for side, seeds in enumerate([ours, [graph.nodes[v] for v in theirs]]):
                spreads[side, run] = fim.evaluate(graph, None, seeds, seed=run).spread
        (our_time, their_time), (our_spread, their_spread) = np.median(times, axis=1), spreads.mean(axis=1)
        speed = [f"{1e3 * our_time:.1f}", f"{1e3 * their_time:.0f}", f"{their_time / our_time:.0f}", target]
        imm = fim.fair_influence_maximization(graph, [0] * len(graph), K, "imm", seed=0).spread
        yield [name, *speed, f"{our_spread:,.0f}", *(f"{our_spread / other - 1:+.1%}" for other in (their_spread, imm))]


if __name__ == "__main__":
    header = [
        "network",
        "ours, ms",
        "PyNetIM, ms",
        "times as fast",
        "target",
        "our spread",
        "against PyNetIM's",
        "against IMM's",
    ]
    print_table(header, rows(parser(__doc__).parse_args().data))
