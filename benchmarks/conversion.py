"""Converting a NetworkX graph of a million edges: as_compact against igraph.Graph.from_networkx."""

from collections.abc import Iterator

import igraph
import networkx as nx
import numpy as np
from networks import print_table, timed

import nx_fairim as fim


def rows() -> Iterator[list[object]]:
    plain = nx.gnm_random_graph(200_000, 1_000_000, seed=0)
    rich = nx.relabel_nodes(plain, "person {}".format)
    nx.set_edge_attributes(rich, 0.1, "p")
    nx.set_node_attributes(rich, "a", "group")
    directed = nx.gnm_random_graph(200_000, 1_000_000, seed=0, directed=True)
    for name, G in (("undirected", plain), ("directed", directed), ("text labels and attributes", rich)):
        runs = [[timed(convert, G)[0] for convert in (fim.as_compact, igraph.Graph.from_networkx)] for _ in range(5)]
        ours, theirs = np.median(runs, axis=0)
        yield [name, f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"]


if __name__ == "__main__":
    print_table(["graph", "ours, s", "igraph, s", "ratio (target: at most 0.5)"], rows())
