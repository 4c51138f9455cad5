"""FalkorDB, which cuts any result at its ``RESULTSET_SIZE`` without an error."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from nx_fairim._messages import listing, require
from nx_fairim.graph._compact import CompactGraph
from nx_fairim_loaders._databases import transfer
from nx_fairim_loaders._databases.address import CONNECT_SECONDS, FALKOR_SCHEMES, Address, Auth
from nx_fairim_loaders._databases.cypher import Pattern, Session, changed_meanwhile, quoted, transposed
from nx_fairim_loaders._databases.failures import denied, reason, refused, unreachable
from nx_fairim_loaders._databases.request import Request
from nx_fairim_loaders._edges import Column

_PAGE_ROWS = 50_000
_REPLY_SECONDS = 600


def read_falkordb(
    source: Any,
    *,
    node: str | None = None,
    edge: str | None = None,
    key: str = "id",
    node_attrs: Iterable[str] = (),
    edge_attrs: Iterable[str] = (),
    directed: bool = True,
    node_query: str | None = None,
    edge_query: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    graph: str | None = None,
    auth: Auth | None = None,
) -> CompactGraph:
    """Read a network from FalkorDB, whole, whatever its ``RESULTSET_SIZE``.

    Parameters
    ----------
    source : str, falkordb.FalkorDB or falkordb.Graph
        A URL such as ``falkor://host:6379/graph``. Your own connection stays open.
    node, edge, key, node_attrs, edge_attrs, directed, node_query, edge_query, parameters
        As in `read_ladybug`. An `edge_query` must use its edge variable, or parallel edges collapse.
    graph : str, optional
        The default is the one in the URL, or else the server's only graph.
    auth : (user, password), optional
        The user may be ``None``. The default comes from the URL, or from ``NX_FAIRIM_USERNAME`` and
        ``NX_FAIRIM_PASSWORD``, or from ``FALKORDB_USERNAME`` and ``FALKORDB_PASSWORD``.

    Returns
    -------
    CompactGraph

    Raises
    ------
    ConnectionError, PermissionError, ValueError
        For a server that is down or goes down, a wrong password, and a wrong name or key.
    """
    request = Request(node, edge, key, node_attrs, edge_attrs, directed, node_query, edge_query, parameters)
    return transfer.read(lambda: _opened(source, graph, auth, write=False), request)


def write_falkordb(
    target: Any,
    result: Iterable[Hashable],
    *,
    node: str | None = None,
    key: str = "id",
    property: str = "seed_rank",
    graph: str | None = None,
    auth: Auth | None = None,
) -> None:
    """Clear the old seed ranks and set the new ones, in one query.

    Parameters
    ----------
    target, graph, auth
        As in `read_falkordb`.
    result, node, key, property
        As in `write_ladybug`.
    """
    transfer.write(lambda: _opened(target, graph, auth, write=True), result, node, key, property)


@contextmanager
def _opened(source: Any, name: str | None, auth: Auth | None, write: bool) -> Iterator["_Falkor"]:
    falkordb, redis = require("falkordb", "falkordb"), require("redis", "falkordb")
    if not isinstance(source, str | falkordb.FalkorDB | falkordb.Graph):
        raise TypeError(f"expected a falkor:// URL, a FalkorDB or a Graph, not {type(source).__name__}")
    address = Address.parse(source, FALKOR_SCHEMES, 6379, auth, "FALKORDB") if isinstance(source, str) else None
    connected = False
    with ExitStack() as stack:
        try:
            client: Any = source
            if address is not None:
                name = name or address.name
                # A silent port fails here, and soon. The official client needs INFO too, but a user may lack PING.
                _connect(redis, address, CONNECT_SECONDS, stack).info("server")
                client = falkordb.FalkorDB(
                    connection_pool=_connect(redis, address, _REPLY_SECONDS, stack).connection_pool
                )
            elif isinstance(source, falkordb.Graph):
                client, name = source.client, name or source.name
            name = _graph_name(redis, client, name)
            connected = True
            yield _Falkor(client, name, redis.ResponseError)
        except redis.AuthenticationError as error:
            raise refused(error, address) from None
        except redis.exceptions.NoPermissionError as error:
            raise denied(error, address) from None
        except redis.ResponseError as error:
            raise ValueError(f"the server refused the query: {reason(error, address)}") from None
        except redis.RedisError as error:
            raise unreachable(error, address, connected=connected, writing=write) from None


def _graph_name(redis: Any, client: Any, name: str | None) -> str:
    """The graph that is meant. It is looked for first, because a write to a mistyped name would create it."""
    try:
        names = sorted(client.list_graphs())
    except redis.exceptions.NoPermissionError:
        if name is None:
            raise
        try:
            client.select_graph(name).ro_query("RETURN 1")
        except redis.ResponseError as error:
            if "empty key" in str(error):
                raise ValueError(f"there is no graph {name!r}") from None
            raise
        return name
    if name not in names and (name is not None or len(names) != 1):
        problem = "name the graph, at the end of the URL" if name is None else f"there is no graph {name!r}"
        raise ValueError(f"{problem}; the graphs are: {listing(names)}")
    return name or names[0]


def _connect(redis: Any, address: Address, seconds: float, stack: ExitStack) -> Any:
    connection = redis.Redis(
        address.host,
        address.port,
        username=address.user,
        password=address.password,
        ssl=address.scheme in ("falkors", "rediss"),
        socket_connect_timeout=CONNECT_SECONDS,
        socket_timeout=seconds,
        retry=redis.retry.Retry(redis.backoff.NoBackoff(), 0),
        decode_responses=True,
        protocol=2,
    )
    stack.callback(connection.close)
    return connection


class _Falkor(Session):
    def __init__(self, client: Any, name: str, refusal: type[Exception]) -> None:
        self._client, self._graph, self._refusal = client, client.select_graph(name), refusal

    def query(self, text: str, parameters: Mapping[str, Any] | None = None) -> tuple[list[str], list[Column]]:
        result = self._graph.ro_query(text, _checked(parameters))
        names, rows = [name for _, name in result.header], result.result_set
        if self._may_be_cut(len(rows)):
            # The cap counts rows, so ask again for all of them in one.
            try:
                row = ", ".join(quoted(name, "column") for name in names)
                rows = self._bundle(f"CALL {{\n{text.rstrip().rstrip(';')}\n}} RETURN collect([{row}])", parameters)
            except (ValueError, self._refusal) as error:
                raise ValueError(
                    f"the query's {len(rows):,} rows may have been cut short by the server's RESULTSET_SIZE, and it "
                    f"cannot be read in one piece ({error}); name each column with AS, or raise that limit"
                ) from None
        return names, transposed(rows, len(names))

    def scan(self, pattern: Pattern, fields: Sequence[str]) -> list[Column]:
        """Pages by internal id, each as a single row."""
        (last,) = self.values(f"{Pattern(pattern.node).match} RETURN max(id(a)) AS last")
        step = max(1, (last + 1) * _PAGE_ROWS // max(self.count(pattern), _PAGE_ROWS))
        # Without a use of r, parallel edges would collapse.
        condition = f"WHERE id(a) >= $low AND id(a) < $high AND id({pattern.subject}) >= 0"
        text = f"{pattern.match} {condition} RETURN collect([{', '.join(fields)}])"
        pages = (self._bundle(text, {"low": low, "high": low + step}) for low in range(0, last + 1, step))
        return transposed([row for page in pages for row in page], len(fields))

    def handle(self, field: str) -> str:
        """No transaction holds the node until the write, and ids are reused. So the key's text must still agree."""
        return f"[id(a), coalesce(toStringOrNull({field}), '')]"

    def set_ranks(self, node: str, key: str, property: str, handles: list[Any]) -> None:
        match, rank = Pattern(node).match, f"a.{quoted(property, 'property')}"
        handle = self.handle(f"a.{quoted(key, 'key')}")
        text = (
            f"{match} WHERE id(a) IN $ids WITH a WHERE {handle} IN $handles "
            "WITH count(a) AS found WHERE found = size($ids) "
            f"{match} WHERE {rank} IS NOT NULL OR id(a) IN $ids "
            f"SET {rank} = head([i IN range(1, size($ids)) WHERE $ids[i - 1] = id(a)]) RETURN count(a)"
        )
        parameters = {"handles": handles, "ids": [number for number, _ in handles]}
        changed = self._graph.query(text, _checked(parameters)).result_set
        if handles and not (changed and changed[0][0]):
            raise changed_meanwhile("the seeds no longer match one node each")

    def _bundle(self, text: str, parameters: Mapping[str, Any] | None) -> list[list[Any]]:
        rows = self._graph.ro_query(text, _checked(parameters)).result_set
        return rows[0][0] if rows else []

    def _may_be_cut(self, rows: int) -> bool:
        try:
            return 0 <= int(self._client.config_get("RESULTSET_SIZE")) <= rows
        except self._refusal:  # this user may not ask
            return rows > 0


def _checked(value: Any) -> Any:
    """The client writes parameters into the query's text, and quotes only plain values."""
    if isinstance(value, Mapping):
        return {name: _checked(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_checked(item) for item in value]
    if value is not None and (type(value) not in (bool, int, float, str) or (type(value) is str and "\0" in value)):
        raise TypeError(f"FalkorDB takes numbers, text, lists and maps as values, not {value!r}")
    return value
