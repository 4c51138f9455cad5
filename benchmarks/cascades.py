"""Large cascades: total spread against PaC-IM and Infuser, a sweep over p, and a group for each node."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np
from data import load
from networks import arcs_of, parser, print_table, timed, warm_up

import nx_fairim as fim

K, RUNS = 50, 3
SWEEP = [("email", "department", 20), ("lastfm", "country", 30), ("uvm", "role", 30)]
CHANCES = (0.001, 0.003, 0.006, 0.01, 0.015, 0.02, 0.03, 0.05, 0.07, 0.1, 0.2, 0.5, 0.9)
ONE_THREAD = os.environ | {"OMP_NUM_THREADS": "1", "PARLAY_NUM_THREADS": "1"}


def sorted_arcs(graph: fim.CompactGraph) -> np.ndarray:
    return np.unique(np.column_stack(arcs_of(graph)), axis=0)


def pac_im(binary: Path, graph: fim.CompactGraph, p: float, folder: str) -> tuple[float, list[int]]:
    """Seconds by its own clock, which leaves out reading the graph, and the seeds."""
    arcs, n = sorted_arcs(graph), len(graph)
    header = np.array(
        [n, len(arcs), 8 * (n + 4) + 4 * len(arcs), *np.searchsorted(arcs[:, 0], range(n + 1))], np.uint64
    )
    Path(folder, "graph_sym.bin").write_bytes(header.tobytes() + arcs[:, 1].astype(np.uint32).tobytes())
    command = [binary.resolve(), f"{folder}/graph_sym.bin", "-k", str(K), "-UIC", str(p), "-t", "1"]
    text = subprocess.run(command, env=ONE_THREAD, check=True, capture_output=True, text=True).stdout
    seconds = sum(float(re.findall(rf"{stage} time (\S+)", text)[-1]) for stage in ("sketch", "select"))
    return seconds, list(map(int, re.search(r"seeds: (.*)", text)[1].split()))


def infuser(binary: Path, graph: fim.CompactGraph, p: float, folder: str) -> tuple[float, list[int]]:
    arcs = sorted_arcs(graph)
    np.savetxt(f"{folder}/graph.txt", arcs, f"%d %d {p}", header=f"{len(graph)} {len(arcs)}", comments="")
    command = [binary.resolve(), "-M", "infuser", "-K", str(K), f"{folder}/graph.txt"]
    text = subprocess.run(command, env=ONE_THREAD, check=True, capture_output=True, text=True).stdout
    lines = [line.split() for line in text.splitlines()][-K:]
    return float(lines[-1][2]), [int(line[0]) for line in lines]


def spread(data: Path, peers: dict) -> Iterator[list[object]]:
    """Spreads come from forward runs that use the same coins for all seed sets, so that small differences show."""
    graph = load(data, "uvm")
    for p in (0.1, 0.02):

        def reach(seeds: object, p: float = p) -> float:
            return sum(fim.activation_probabilities(graph, seeds, p=p, seed=0).values())

        fim.influence_maximization(graph, K, p=p, seed=RUNS)
        rng = np.random.default_rng(0)
        base = np.mean([reach(rng.choice(graph.nodes, K, replace=False).tolist()) for _ in range(RUNS)])
        ours = [timed(fim.influence_maximization, graph, K, p=p, seed=run, n_jobs=1) for run in range(RUNS)]
        found = {"ours": (np.median([seconds for seconds, _ in ours]), np.mean([reach(result) for _, result in ours]))}
        for name, (run, binary) in peers.items():
            with tempfile.TemporaryDirectory() as folder:
                runs = [run(binary, graph, p, folder) for _ in range(RUNS)]
            found[name] = np.median([seconds for seconds, _ in runs]), reach([graph.nodes[v] for v in runs[0][1]])
        for name, (seconds, total) in found.items():
            yield [p, name, f"{seconds:.2f}", f"{total:,.1f}", f"{total - base:.1f}"]


def sweep(data: Path, seed: int) -> Iterator[list[object]]:
    graphs = {name: load(data, name) for name, _, _ in SWEEP}
    for p in CHANCES:
        runs = [
            timed(fim.fair_influence_maximization, graphs[name], groups, k, p=p, seed=seed) for name, groups, k in SWEEP
        ]
        yield [p, *(f"{seconds:.1f} s, {result.certified_ratio:.2f}" for seconds, result in runs)]


def each_node(data: Path, seed: int) -> Iterator[list[object]]:
    G = nx.Graph(load(data, "email").to_networkx())
    graph = fim.as_compact(G.subgraph(max(nx.connected_components(G), key=len)))
    for method in ("auto", "myopic"):
        seconds, result = timed(fim.fair_influence_maximization, graph, list(graph), 20, method, p=0.3, seed=seed)
        worst = min(fim.activation_probabilities(graph, result, p=0.3, epsilon=0.025, seed=seed + 1).values())
        yield [method, f"{seconds:.1f}", f"{worst:.3f}"]


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--pac-im", type=Path, help="a PaC-IM binary that you have built")
    command.add_argument("--infuser", type=Path, help="an Infuser binary that you have built")
    command.add_argument("--parts", nargs="+", default=["spread", "sweep", "nodes"])
    options = command.parse_args()
    warm_up()
    given = {"PaC-IM": (pac_im, options.pac_im), "Infuser": (infuser, options.infuser)}
    if "spread" in options.parts:
        peers = {name: peer for name, peer in given.items() if peer[1]}
        print_table(
            ["p", "uvm, k=50", "seconds on one thread", "spread", "above random seeds"], spread(options.data, peers)
        )
    if "sweep" in options.parts:
        print_table(["p", *(f"{name} {groups}, k={k}" for name, groups, k in SWEEP)], sweep(options.data, options.seed))
    if "nodes" in options.parts:
        print_table(["a group for each node", "seconds", "worst node"], each_node(options.data, options.seed))
