"""One contract over three real databases, and what is special to each."""

import json
import os
import random
import shutil
import socket
import ssl
import subprocess
import sys
import traceback
from contextlib import closing, contextmanager
from pathlib import Path

import ladybug
import neo4j
import networkx as nx
import numpy as np
import pytest
from helpers import town
from servers import PASSWORD, Bolt, Falkor, Ladybug, free_port, posing, received, relayed

import nx_fairim as fim
from nx_fairim import loaders
from nx_fairim.cli import main

pytestmark = pytest.mark.xdist_group("databases")
NAMES = {"node": "Person", "edge": "KNOWS"}
PEOPLE = [{"id": name, "side": side} for name, side in zip("abcde", "xxyyy", strict=True)]
TIES = [("a", "b", {"p": 0.5}), ("a", "b", {"p": 0.25}), ("a", "b", {}), ("c", "d", {"p": 1.0}), ("d", "d", {"p": 1.0})]


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    servers = {}

    def get(kind):
        if kind not in servers:
            servers[kind] = kind(tmp_path_factory.mktemp(kind.__name__))
        servers[kind].fill(PEOPLE, TIES)
        return servers[kind]

    yield get
    for server in servers.values():
        server.close()


@pytest.fixture(params=[Ladybug, Bolt, Falkor])
def db(request, started):
    return started(request.param)


@pytest.fixture(params=[Bolt, Falkor])
def server(request, started):
    return started(request.param)


def ranks(db, node="Person", key="id", name="seed_rank"):
    return dict(db.run(f"MATCH (a:`{node}`) WHERE a.`{name}` IS NOT NULL RETURN a.`{key}`, a.`{name}`"))


def test_isolated_nodes_parallel_edges_and_gaps_survive(db):
    G = db.read(db.source, **NAMES, node_attrs=["side"], edge_attrs=["p"]).to_networkx()
    assert list(G.nodes(data="side")) == [tuple(row.values()) for row in PEOPLE]
    assert sorted(G.edges(data=True), key=repr) == sorted(TIES, key=repr)
    assert db.read(db.source).number_of_edges() == 5, "the only label and type need no naming"


@pytest.mark.parametrize("directed", [True, False])
def test_the_same_seeds_as_from_networkx_whatever_the_row_order(db, directed):
    G, rng = town(60), random.Random(type(db).__name__)
    G = G.to_directed() if directed else G
    nx.set_edge_attributes(G, {(u, v): 1 / (3 + (u + v) % 7) for u, v in G.edges}, "prob")
    nodes, edges = [{"id": v} | data for v, data in G.nodes(data=True)], list(G.to_directed().edges(data=True))
    db.fill(rng.sample(nodes, len(nodes)), rng.sample(edges, len(edges)))
    graph = db.read(db.source, **NAMES, node_attrs="group", edge_attrs="prob", directed=directed)
    assert graph.number_of_edges() == G.number_of_edges()
    ours, theirs = (fim.fair_influence_maximization(g, "group", 4, p="prob", epsilon=0.3, seed=0) for g in (graph, G))
    assert ours.seeds == theirs.seeds


def test_custom_queries_with_parameters(db):
    graph = db.read(
        db.source,
        node_query="MATCH (a:Person) WHERE a.side = $side RETURN a.id AS id, a.side AS team",
        edge_query="MATCH (a:Person)-[r:KNOWS]->(b:Person) WHERE r.p < $top RETURN b.id AS s, a.id AS t, r.p AS chance",
        parameters={"side": "x", "top": 0.9},
    ).to_networkx()
    assert list(graph.nodes(data="team")) == [("a", "x"), ("b", "x")]
    assert list(graph.edges(data="chance")) == [("b", "a", 0.25), ("b", "a", 0.5)]


def test_a_write_replaces_the_old_ranks_or_changes_nothing(db):
    db.write(db.source, ["c", "a"], node="Person")
    assert ranks(db) == {"c": 1, "a": 2}
    for seeds in (["b", "nobody"], ["b", 1]):
        with pytest.raises(nx.NodeNotFound, match=f"{seeds[1]!r}; nothing was written"):
            db.write(db.source, seeds, node="Person")
    for name in ("side", "id"):
        with pytest.raises(ValueError, match=r"other data|would overwrite"):
            db.write(db.source, ["b"], node="Person", property=name)
    assert ranks(db) == {"c": 1, "a": 2}
    db.write(db.source, np.array(["a", "e"]), node="Person")
    assert ranks(db) == {"a": 1, "e": 2}
    db.write(db.source, [], node="Person")
    assert ranks(db) == {}


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        (Ladybug, ["date('2020-01-02')", "CAST(0.1 AS FLOAT)", "CAST('18446744073709551615' AS UINT64)"]),
        (Bolt, ["date('2020-01-02')", "1.0 / 3", "datetime('2020-01-02T03:04:05Z')"]),
        (Falkor, ["date('2020-01-02')", "1.0 / 3", "localdatetime('2020-01-02T03:04:05')", "duration('P1D')"]),
    ],
)
def test_a_key_that_can_be_read_can_be_written(started, kind, keys):
    db = started(kind)
    for number, value in enumerate(keys):
        key = f"key{number}"
        if kind is Ladybug:
            db.run(f"ALTER TABLE Person ADD {key} {db.run(f'RETURN typeof({value})')[0][0]}")
        db.run(f"MATCH (a:Person) WHERE a.id = 'd' SET a.{key} = {value}")
        db.write(db.source, ["a"])
        graph = db.read(
            db.source,
            node_query=f"MATCH (a:Person) WHERE a.id = 'd' RETURN a.{key} AS id",
            edge_query=f"MATCH (a:Person)-[r:KNOWS]->(b:Person) WHERE a.id = 'd' RETURN a.{key} AS s, b.{key} AS t",
        )
        db.write(db.source, graph, key=key)
        assert ranks(db) == {"d": 1}, value
    with pytest.raises(nx.NodeNotFound):
        db.write(db.source, [2**64])


def test_own_connections_stay_open(db):
    embedded = isinstance(db, Ladybug)
    with ladybug.Database(db.source if embedded else ":memory:") as database, ladybug.Connection(database) as own:
        connection = own if embedded else db.connection
        db.write(connection, ["b"], node="Person")
        assert db.read(connection, **NAMES, node_attrs=["seed_rank"]).node_attrs["seed_rank"].tolist()[:2] == [None, 1]
        assert len(db.read(connection, **NAMES)) == 5


def test_no_name_or_value_changes_a_query(db):
    names = {"node": "Ma Personne's é", "edge": "MATCH", "key": "order"}
    keys = ['") DETACH DELETE a //', "' OR 1=1 --", "back\\slash\\", "$keys", "Zoë\n王", '{"a": 1}', "[1]", "007"]
    db.fill([{"order": key, "âge, ans": 1} for key in keys], [(keys[0], keys[1], {"la chance": 0.5})], **names)
    graph = db.read(db.source, **names, node_attrs=["âge, ans"], edge_attrs=["la chance"])
    assert list(graph) == sorted(keys)
    assert list(graph.to_networkx().edges(data="la chance")) == [(keys[0], keys[1], 0.5)]
    db.write(db.source, keys, node=names["node"], key="order", property="set = 1 //")
    assert ranks(db, names["node"], "order", "set = 1 //") == {key: rank for rank, key in enumerate(keys, 1)}
    for name in ("a` DELETE `b", "a\\u0060"):
        with pytest.raises(ValueError, match="backtick"):
            db.read(db.source, node=name)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"node": "Persn"}, "no 'Persn' nodes; the labels are: 'Person'"),
        ({"edge": "KNOW"}, "no 'KNOW' edges.*the edge types are: 'KNOWS'"),
        ({"key": "uid"}, "no property 'uid'.*'id'"),
        ({"node_attrs": ["sied"]}, "no property 'sied'.*'side'"),
        ({"edge_attrs": ["prob"]}, "no property 'prob'.*'p'"),
        ({"key": "side"}, "duplicate values '[xy]', '[xy]'"),
        ({"node_query": "MATCH (a:Person) WHERE a.id > 'a' RETURN a.id AS id"}, "ends at the key 'a'"),
        ({"edge_query": "MATCH (a:Person) RETURN a.id AS id"}, "the source and the target"),
        ({"edge_query": "MATCH oops"}, "refused the query"),
    ],
)
def test_mistakes_are_named(db, change, message):
    with pytest.raises(ValueError, match=message):
        db.read(db.source, **NAMES | change)


def test_null_and_shared_keys(db):
    db.fill([{"id": 1, "x": 1}, {"id": 2, "x": 1}, {"id": 3}], [(1, 2, {})])
    with pytest.raises(ValueError, match="'x' is null for 1 of 3 nodes"):
        db.read(db.source, key="x")
    with pytest.raises(ValueError, match="duplicate key"):
        db.write(db.source, [1], key="x")


def test_a_mistyped_database_is_not_created(db):
    for call in (lambda: db.read(db.source + "x", **NAMES), lambda: db.write(db.source + "x", ["a"], node="Person")):
        with pytest.raises((ValueError, FileNotFoundError), match=r"there is no .*('g'|'network\.lbug')"):
            call()


def test_the_command_line_reads_and_writes_back(db, capsys, monkeypatch):
    monkeypatch.setenv("NX_FAIRIM_PASSWORD", PASSWORD)
    source = getattr(db, "bare_url", db.source)
    assert main(["solve", source, "--groups", "side", "-k", "2", "--seed", "0", "--json", "--write-back"]) == 0
    seeds = json.loads(capsys.readouterr().out)["seeds"]
    assert sorted(seeds) == ["a", "c"]
    assert ranks(db) == {seeds[0]: 1, seeds[1]: 2}


def test_a_wrong_password_is_named_but_not_shown(server):
    wrong = "-".join(["not", "the", "password"])
    for source in (server.source.replace(PASSWORD, wrong), server.bare_url):
        with pytest.raises(PermissionError, match="password") as caught:
            server.read(source, **NAMES)
        assert wrong not in "".join(traceback.format_exception(caught.value))
    user = "root" if isinstance(server, Bolt) else None
    assert len(server.read(server.bare_url, auth=(user, PASSWORD))) == 5
    with pytest.raises(ValueError, match="percent-encoded") as caught:
        server.read(server.source.replace(PASSWORD, wrong + "/#"))
    assert wrong not in "".join(traceback.format_exception(caught.value))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a terminal")
def test_the_command_line_prompts_for_a_password(server):
    import pty

    ours, theirs = pty.openpty()
    command = [
        Path(sys.executable).with_name("nx-fairim"),
        "evaluate",
        server.bare_url,
        "--groups",
        "side",
        "--seeds",
        "a",
    ]
    with subprocess.Popen(
        command, stdin=theirs, stderr=theirs, stdout=subprocess.PIPE, start_new_session=True
    ) as child:
        os.close(theirs)
        assert b"Password" in os.read(ours, 100)
        os.write(ours, PASSWORD.encode() + b"\n")
        assert b"Worst-off group: y" in child.communicate(timeout=120)[0]
    os.close(ours)


@pytest.mark.parametrize(("read", "scheme"), [(loaders.read_neo4j, "bolt"), (loaders.read_falkordb, "falkor")])
def test_a_server_that_is_down_or_silent(read, scheme):
    with pytest.raises(ConnectionError, match=f"cannot connect to {scheme}://127.0.0.1.*is it running"):
        read(f"{scheme}://127.0.0.1:{free_port()}", **NAMES)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(ConnectionError, match="cannot connect"):
        read(f"{scheme}://127.0.0.1:{silent.getsockname()[1]}", **NAMES)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_untrusted_certificate_is_named(server, tmp_path):
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -keyout key.pem -out certificate.pem"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "certificate.pem", tmp_path / "key.pem")
    with relayed(server, None, tls=tls) as url:
        rest = url.partition(":")[2]
        for scheme in ("bolt+s", "neo4j+s") if isinstance(server, Bolt) else ("falkors",):
            with pytest.raises(ConnectionError, match="certificate verify failed") as caught:
                server.read(f"{scheme}:{rest}")
            assert "is it running" not in str(caught.value)
        if isinstance(server, Bolt):
            assert len(server.read(f"bolt+ssc:{rest}")) == 5


@pytest.mark.parametrize("version", [(4, 4), (5, 0), (5, 1)])
def test_older_versions_of_bolt(started, version):
    db = started(Bolt)
    with posing(db, version) as url:
        assert db.read(url).number_of_edges() == 5
        db.write(url, ["b"])
    assert ranks(db) == {"b": 1}


@pytest.mark.parametrize(
    "code", ["Memgraph.ClientError.Security.Unauthenticated", "Neo.ClientError.Security.AuthenticationRateLimit"]
)
def test_other_bolt_servers_refusals(started, code):
    db = started(Bolt)
    swaps = {"Neo.ClientError.Security.Unauthorized": code}
    with posing(db, swaps=swaps) as url, pytest.raises(PermissionError) as caught:
        db.read(url, auth=("nobody", "wrong"))
    assert caught.value.__context__.code == code


def test_bolt_edges_stay_within_the_label_and_come_without_a_collect(started):
    db, sent = started(Bolt), []
    db.run("MATCH (a:Person {id: 'a'}) CREATE (a)-[:KNOWS]->(:Dog {id: 'b'})-[:KNOWS]->(a), (a)-[:LIKES]->(a)")

    def up(source):
        for data in received(source):
            sent.append(data)
            yield data

    with relayed(db, up) as url:
        assert db.read(url, **NAMES).number_of_edges() == 5
    assert b"KNOWS" in b"".join(sent)
    assert b"collect" not in b"".join(sent)


@pytest.mark.parametrize("question", ["SHOW STORAGE INFO", "SHOW STORAGE INFO ON CURRENT DATABASE"])
def test_memgraphs_analytical_mode_is_read_but_not_written(started, question):
    db = started(Bolt)

    def memgraph(mode):
        return posing(db, swaps={question: f"RETURN 'storage_mode' AS `storage info`, '{mode}' AS value"})

    with memgraph("IN_MEMORY_TRANSACTIONAL") as url:
        db.write(url, ["a"])
    with memgraph("IN_MEMORY_ANALYTICAL") as url:
        assert len(db.read(url)) == 5
        with pytest.raises(ValueError, match="analytical mode"):
            db.write(url, ["b"])
    assert ranks(db) == {"a": 1}


def test_a_storage_mode_that_may_not_be_seen_gives_a_warning(started):
    db = started(Bolt)
    swaps = {"Neo.ClientError.Statement.SyntaxError": "Neo.ClientError.Security.Forbidden"}
    with posing(db, swaps=swaps) as url, pytest.warns(UserWarning, match="storage mode"):
        db.write(url, ["a"])
    assert ranks(db) == {"a": 1}


def test_a_bolt_session_keeps_its_open_transaction(started):
    db = started(Bolt)
    with db.connection.session() as session, session.begin_transaction() as transaction:
        transaction.run("CREATE (:Person {id: 'f'})")
        with pytest.raises(ValueError, match="session cannot be used"):
            db.write(session, ["a"])
    assert "f" in db.read(db.source)


def test_a_falkordb_user_with_few_rights(started):
    db = started(Falkor)
    rules = ["reset", "on", ">reading", "~g*", "+info", "+graph.ro_query"]
    db.connection.execute_command("ACL", "SETUSER", "reader", *rules)
    auth = ("reader", "reading")
    assert db.read(db.bare_url, auth=auth).number_of_edges() == 5
    with pytest.raises(PermissionError, match=r"(?i)denied permission.*graph\.query"):
        db.write(db.bare_url, ["a"], auth=auth)
    with pytest.raises(PermissionError, match="denied permission"):
        db.read(db.bare_url, auth=auth, graph="other")
    with pytest.raises(ValueError, match="there is no graph 'gg'"):
        db.read(db.bare_url, auth=auth, graph="gg")


def killed_at(server, word):
    """A URL through which the server is killed just as a query with `word` is on its way."""

    def up(source):
        for data in received(source):
            if word in data:
                return server.kill()
            yield data

    return relayed(server, up)


@pytest.mark.parametrize("kind", [Bolt, Falkor])
@pytest.mark.parametrize("writing", [False, True])
def test_a_server_killed_on_the_way(kind, writing, tmp_path):
    with closing(kind(tmp_path)) as doomed:
        doomed.fill(PEOPLE, TIES)
        doomed.write(doomed.source, ["e"])
        with (
            killed_at(doomed, b" SET " if writing else b"KNOWS") as url,
            pytest.raises(ConnectionError, match="was lost"),
        ):
            doomed.write(url, ["a", "b"]) if writing else doomed.read(url)


def frozen_at(server, word):
    """A URL through which nothing more reaches the server, from the query with `word` on."""

    def up(source):
        frozen = False
        for data in received(source):
            frozen = frozen or word in data
            if not frozen:
                yield data

    return relayed(server, up)


@pytest.mark.parametrize("writing", [False, True])
def test_a_frozen_server_ends_in_a_timeout(server, writing):
    outcome = "all ranks were written or none" if writing else "nothing was read"
    with frozen_at(server, b" SET " if writing else b"KNOWS") as url, pytest.raises(TimeoutError, match=outcome):
        server.write(url, ["a"], timeout=0.5) if writing else server.read(url, timeout=0.5)
    assert ranks(server) == {}


@pytest.mark.parametrize("word", [b"\xb1\x11", b"\xb0\x12"], ids=["BEGIN", "COMMIT"])
def test_the_timeout_holds_on_the_callers_bolt_driver(started, word):
    db = started(Bolt)
    with frozen_at(db, word) as url:
        address = "bolt://" + url.partition("@")[2].removesuffix("/g")
        with neo4j.GraphDatabase.driver(address, auth=("root", PASSWORD)) as driver:
            with pytest.raises(TimeoutError, match=r"timeout of 0\.5 s"):
                db.write(driver, ["a"], timeout=0.5)
            driver.verify_connectivity()
    assert ranks(db) == {}


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), float("inf"), "5", None])
def test_a_timeout_is_a_positive_number(server, timeout):
    with pytest.raises((TypeError, ValueError), match="timeout must be"):
        server.read(server.source, timeout=timeout)


def test_falkordb_is_read_whole_despite_its_result_cap(started):
    db = started(Falkor)
    db.clear("Person", "id")
    db.run("UNWIND range(0, 19999) AS i CREATE (:Person {id: i})")
    db.run(
        "MATCH (a:Person) UNWIND range(1, 10) AS j WITH a, (a.id + j % 9) % 20000 AS other "
        "MATCH (b:Person {id: other}) CREATE (a)-[:KNOWS]->(b)"
    )
    query = "MATCH (a)-[r:KNOWS]->(b) WHERE id(r) >= 0 RETURN a.id AS s, b.id AS t"
    assert len(db.run(query)) == 10_000
    for options in ({}, {"edge_query": query}):
        graph = db.read(db.source, **NAMES, **options)
        assert (len(graph), graph.number_of_edges()) == (20_000, 200_000)
    with pytest.raises(ValueError, match="RESULTSET_SIZE"):  # a column name that cannot be quoted
        db.read(db.source, **NAMES, edge_query="MATCH (a)-[:KNOWS]->(b) RETURN a.`id`, b.`id`")


@contextmanager
def configured(db, name, value):
    before = db.connection.config_get(name)
    db.connection.config_set(name, value)
    try:
        yield
    finally:
        db.connection.config_set(name, before)


def slow_edges(steps):
    """A query of all edges that first counts to `steps` thousand."""
    return (
        f"UNWIND range(1, {steps}) AS i UNWIND range(1, 1000) AS j WITH sum(i + j) AS total "
        "MATCH (a)-[r:KNOWS]->(b) WHERE id(r) < total RETURN a.id AS s, b.id AS t"
    )


def test_falkordbs_time_limit_gives_way_to_ours(started):
    db = started(Falkor)
    with configured(db, "TIMEOUT", 1):
        assert db.read(db.source, edge_query=slow_edges(500)).number_of_edges() == 5
    with pytest.raises(TimeoutError, match="timeout"):
        db.read(db.source, edge_query=slow_edges(10**6), timeout=0.05)


def test_falkordbs_longest_time_limit_is_kept_to(started):
    db = started(Falkor)
    rules = ["reset", "on", ">writing", "~*", "+info", "+graph.ro_query", "+graph.query"]
    db.connection.execute_command("ACL", "SETUSER", "writer", *rules)
    with configured(db, "TIMEOUT_MAX", 60_000):
        for auth, seed in (((None, PASSWORD), "a"), (("writer", "writing"), "b")):  # the second may not ask for it
            assert db.read(db.bare_url, auth=auth).number_of_edges() == 5
            db.write(db.bare_url, [seed], auth=auth)
            assert ranks(db) == {seed: 1}
    with configured(db, "TIMEOUT_MAX", 50), pytest.raises(TimeoutError, match=r"0\.05 s.*TIMEOUT_MAX"):
        db.read(db.source, edge_query=slow_edges(10**6))


def test_ladybug_leaves_other_files_alone_and_rolls_back(started, tmp_path):
    (tmp_path / "empty").touch()
    with pytest.raises(ValueError, match="not a Ladybug database"):
        loaders.write_ladybug(tmp_path / "empty", [1])
    assert [path.stat().st_size for path in tmp_path.iterdir()] == [0]

    db = started(Ladybug)
    db.fill([{"id": i} for i in range(200)], [])
    db.run("ALTER TABLE Person ADD seed_rank INT8")
    db.write(db.source, [7])
    with pytest.raises(ValueError, match="refused"):  # rank 128 does not fit
        db.write(db.source, range(200))
    assert ranks(db) == {7: 1}


def test_ladybug_by_path_while_this_process_has_it_open(tmp_path):
    path = tmp_path / "open.lbug"
    with ladybug.Database(path) as database, ladybug.Connection(database) as own:
        own.execute("CREATE NODE TABLE P(id UUID PRIMARY KEY); CREATE REL TABLE K(FROM P TO P)")
        own.execute("CREATE (a:P {id: gen_random_uuid()})-[:K]->(a)")
        loaders.write_ladybug(path, loaders.read_ladybug(path))
        own.execute("CREATE (:P {id: gen_random_uuid()})")
    assert set(loaders.read_ladybug(path, node_attrs="seed_rank").node_attrs["seed_rank"]) == {1, None}


@pytest.fixture
def own(started):
    """A caller's connection to the Ladybug database."""
    with ladybug.Database(started(Ladybug).source) as database, ladybug.Connection(database) as connection:
        yield connection


def test_ladybug_leaves_the_callers_transaction_alone(own):
    own.execute("BEGIN TRANSACTION; CREATE (:Person {place: 5, id: 'f'})")
    with pytest.raises(ValueError, match="inside a transaction"):
        loaders.write_ladybug(own, ["a"])
    with pytest.raises(ValueError, match="one write transaction"):
        loaders.write_ladybug(own.database, ["a"])
    assert "f" in loaders.read_ladybug(own)
    own.execute("COMMIT")
    loaders.write_ladybug(own, ["f"])
    assert own.execute("MATCH (a) WHERE a.seed_rank = 1 RETURN a.id").get_all() == [["f"]]

    own.execute("BEGIN TRANSACTION READ ONLY")
    with pytest.raises(ValueError, match="inside a transaction"):
        loaders.write_ladybug(own, ["a"])
    own.execute("COMMIT")


def test_ladybug_says_when_a_bad_query_ends_the_callers_transaction(own):
    own.execute("BEGIN TRANSACTION")
    with pytest.raises(ValueError, match=r"Nobody does not exist.*rolled back"):
        loaders.read_ladybug(own, node_query="MATCH (a:Nobody) RETURN a.id")


def test_whole_numbers_that_are_no_ranks_are_kept(db):
    db.fill([{"id": 1, "age": 34}, {"id": 2, "age": 51}], [(1, 2, {})])
    with pytest.raises(ValueError, match="other data"):
        db.write(db.source, [1], property="age")
    for seed in (1, 2):
        db.write(db.source, [seed], property="wave")
    assert (ranks(db, name="age"), ranks(db, name="wave")) == ({1: 34, 2: 51}, {2: 1})
