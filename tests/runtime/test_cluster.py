"""A real two-process Dask cluster on loopback."""

import json
import os
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from distributed import Client, LocalCluster
from helpers import town

import nx_fairim as fim
from nx_fairim.cli import main
from nx_fairim.runtime import _cluster
from nx_fairim.sampling import _jobs

pytestmark = pytest.mark.xdist_group("cluster")
GRAPH = fim.as_compact(town(2000))


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def held(client):
    return [name for name in client.cluster.scheduler.worker_plugins if name.startswith("nx-fairim")]


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: fim.fair_influence_maximization(GRAPH, "group", 5, initial=[9], **options),
        lambda **options: fim.fair_influence_maximization(GRAPH, "group", 2, "myopic", model="lt", **options),
        lambda **options: fim.influence_maximization(GRAPH, 5, **options),
        lambda **options: fim.activation_probabilities(GRAPH, [0], **options),
    ],
)
def test_the_answer_is_the_local_one_and_the_workers_draw_it(client, call, monkeypatch):
    local = call(seed=0, epsilon=0.2)
    monkeypatch.setattr(_jobs, "walk", lambda *_: pytest.fail("the client sampled"))
    assert call(seed=0, epsilon=0.2, executor=client) == local
    assert not held(client)


def test_the_graph_travels_once(client, monkeypatch):
    copies, reduce = [], _jobs.Source.__reduce__
    monkeypatch.setattr(_jobs.Source, "__reduce__", lambda source: copies.append(1) or reduce(source))
    fim.fair_influence_maximization(GRAPH, "group", 3, "agm-gs", executor=client)
    assert len(copies) == 1


def test_a_memory_limit_gives_the_local_answer_too(client):
    options = {"p": 0.3, "max_memory": 3e6, "seed": 0, "epsilon": 0.3}
    with pytest.warns(UserWarning, match="max_memory"):
        here, there = (
            fim.fair_influence_maximization(GRAPH, "group", 3, "agm-gs", executor=e, **options) for e in (None, client)
        )
    assert here == there


@pytest.mark.parametrize("victims", [1, 2])
def test_workers_killed_during_a_run(client, victims):
    options = {"epsilon": 0.015, "seed": 0}
    client.wait_for_workers(2)
    processes = list(client.run(os.getpid).values())
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(fim.evaluate, GRAPH, "group", range(5), executor=client, **options)
        while sum(map(len, client.processing().values())) < 4:
            assert not running.done()
            time.sleep(0.005)
        for process in processes[:victims]:
            os.kill(process, signal.SIGKILL)
        assert running.result() == fim.evaluate(GRAPH, "group", range(5), **options)


def test_the_command_line(client, tmp_path, capsys):
    nx.write_graphml(nx.karate_club_graph(), tmp_path / "g.graphml")
    command = ["solve", str(tmp_path / "g.graphml"), "--groups", "club", "-k", "3", "--seed", "0", "--json"]
    results = []
    for extra in ([], ["--scheduler", client.scheduler.address]):
        assert main(command + extra) == 0
        results.append(json.loads(capsys.readouterr().out))
    assert results[0] == results[1]


def test_a_cluster_without_workers_is_an_error(client, monkeypatch):
    with pytest.raises(TypeError, match="executor must be"):
        fim.evaluate(GRAPH, "group", [0], executor=ThreadPoolExecutor())
    monkeypatch.setattr(_cluster, "_PATIENCE", 1.0)
    client.cluster.scale(0)
    while client.nthreads():
        time.sleep(0.05)
    with pytest.raises(ConnectionError, match="no worker"):
        fim.evaluate(GRAPH, "group", [0], executor=client)
    client.cluster.scale(2)
