"""A two-process Dask cluster on loopback: the bytes that reach the client, and a case that needs the cluster's memory.

It uses only the public interface, so that PYTHONPATH can point it at an earlier release.
"""

import argparse
import pickle
import time
import warnings
from pathlib import Path

from data import load
from distributed import Client, LocalCluster

import nx_fairim as fim

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
CASES = [
    ("avc", "age", 3, "auto", None),
    ("pro", "label", 50, "auto", None),
    ("uvm", "role", 30, "auto", None),
    ("uvm", "role", 30, "agm-gs", None),
    ("avc", "region", 5, "auto", 2e8),
    ("pro", "label", 50, "auto", 5e8),
]


class Meter:
    """Counts the bytes of the results that this process's client fetches."""

    def __init__(self, client: Client) -> None:
        self.bytes, gather = 0, client._gather_remote

        async def counted(*arguments: object) -> dict:
            response = await gather(*arguments)
            self.bytes += sum(len(pickle.dumps(value, 5)) for value in response.get("data", {}).values())
            return response

        client._gather_remote = counted


def run(graph: fim.CompactGraph, *arguments: object, **options: object) -> tuple[fim.Selection, str]:
    with warnings.catch_warnings(record=True, action="always") as caught:
        start = time.perf_counter()
        result = fim.fair_influence_maximization(graph, *arguments, seed=0, **options)
    bound = any("max_memory" in str(warning.message) for warning in caught)
    return result, f"{time.perf_counter() - start:.1f} s{', memory-bound' * bound}"


if __name__ == "__main__":
    command = argparse.ArgumentParser(description=__doc__)
    command.add_argument("--data", type=Path, required=True)
    data = command.parse_args().data
    print(
        "| case | max_memory | locally | on the cluster | same answer | MB to the client |\n|---|---|---|---|---|---|"
    )
    with LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster, Client(cluster) as client:
        meter = Meter(client)
        for executor in (None, client):  # loads the kernels
            run(load(data, "lastfm"), "country", 3, epsilon=0.6, executor=executor)
        for name, *arguments, memory in CASES:
            graph, meter.bytes = load(data, name), 0
            (ours, here), (theirs, there) = (
                run(graph, *arguments, max_memory=memory, executor=executor) for executor in (None, client)
            )
            cells = [" ".join(map(str, [name, *arguments])), f"{memory / 1e6:.0f} MB" if memory else "default"]
            cells += [here, there, "yes" if ours == theirs else "no", f"{meter.bytes / 1e6:.0f}"]
            print(f"| {' | '.join(cells)} |", flush=True)
