"""nx.voterank(G, 50) on github: the fairim backend, conversion included, against NetworkX."""

import networkx as nx
from data import load
from networks import parser, print_table, timed

if __name__ == "__main__":
    G = load(parser(__doc__).parse_args().data, "github").to_networkx()
    nx.config.cache_converted_graphs = False
    their_time, theirs = timed(nx.voterank, G, 50)
    rows = []
    for name in ("first call, with its imports", "later call"):
        seconds, ours = timed(nx.voterank, G, 50, backend="fairim")
        assert ours == theirs
        rows.append([name, f"{seconds:.2f}", f"{their_time:.1f}", f"{their_time / seconds:.0f}"])
    print_table(["", "ours, s", "NetworkX, s", "times as fast (≥ 30)"], rows)
