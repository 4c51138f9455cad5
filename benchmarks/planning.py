"""Lotteries, fewest seeds and the frontier on the public networks."""

from collections.abc import Iterator
from pathlib import Path

from data import load
from networks import parser, print_table, timed

import nx_fairim as fim


def rows(data: Path) -> Iterator[list[object]]:
    seconds, lottery = timed(fim.fair_lottery, load(data, "lastfm"), "country", 10, seed=0)
    found = f"{lottery.min_utility:.4f} with {len(lottery)} sets; no lottery beats {lottery.upper_bound:.4f}"
    yield ["lottery, lastfm country, k=10", found, "≥ 0.075", f"{seconds:.1f}"]

    seconds, few = timed(fim.minimum_seeds, load(data, "avc"), "ethnicity", 0.15, seed=0)
    yield [
        "fewest seeds for 0.15, avc ethnicity",
        f"{len(few)} seeds; at least {few.fewest_seeds} are needed",
        "≤ 10",
        f"{seconds:.1f}",
    ]

    seconds, many = timed(fim.minimum_seeds, load(data, "uvm"), "role", 0.6, seed=0)
    found = f"{len(many):,} seeds; at least {many.fewest_seeds:,} are needed"
    yield ["fewest seeds for 0.6, uvm role", found, "", f"{seconds:.1f}"]

    for name, attribute, k in (("avc", "region", 15), ("lastfm", "country", 50), ("enz", "label", 30)):
        graph = load(data, name)
        seconds, frontier = timed(fim.fairness_frontier, graph, attribute, k, seed=0)
        rivals = (
            fim.influence_maximization(graph, k, seed=1),
            fim.fair_influence_maximization(graph, attribute, k, seed=1),
        )
        first, last, widest, fairest = (
            fim.evaluate(graph, attribute, seeds, seed=2) for seeds in (frontier[0], frontier[-1], *rivals)
        )
        gains = first.spread / widest.spread - 1, last.min_utility / fairest.min_utility - 1
        ends = "spread {:+.1%}, worst group {:+.1%}".format(*gains)
        yield [
            f"frontier, {name} {attribute}, k={k}",
            f"{len(frontier)} points; {ends}",
            "ends ≥ -2%",
            f"{seconds:.1f}",
        ]


if __name__ == "__main__":
    print_table(["question", "answer", "target", "seconds"], rows(parser(__doc__).parse_args().data))
