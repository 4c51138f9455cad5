"""Neo4j, Memgraph and other servers that speak Bolt, through the official driver."""

import logging
import threading
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from typing import Any

from nx_fairim._messages import listing, require
from nx_fairim.graph._compact import CompactGraph
from nx_fairim_loaders._databases import transfer
from nx_fairim_loaders._databases.address import BOLT_SCHEMES, CONNECT_SECONDS, Address, Auth
from nx_fairim_loaders._databases.bolt_errors import translated
from nx_fairim_loaders._databases.cypher import Pattern, Session, aliased, quoted, transposed
from nx_fairim_loaders._databases.failures import reason, unreachable
from nx_fairim_loaders._databases.request import Request
from nx_fairim_loaders._edges import Column

_FETCH = 20_000


def read_neo4j(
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
    database: str | None = None,
    auth: Auth | None = None,
) -> CompactGraph:
    """Read a network from Neo4j, Memgraph or another Bolt server.

    Parameters
    ----------
    source : str, neo4j.Driver or neo4j.Session
        A URL such as ``bolt://user@host:7687/database``. Your own driver or session stays open.
    node, edge, key, node_attrs, edge_attrs, directed, node_query, edge_query, parameters
        As in `read_ladybug`.
    database : str, optional
        The default is the one in the URL, or else the server's.
    auth : (user, password), optional
        The default comes from the URL, or from ``NX_FAIRIM_USERNAME`` and ``NX_FAIRIM_PASSWORD``,
        or from ``NEO4J_USERNAME`` and ``NEO4J_PASSWORD``.

    Returns
    -------
    CompactGraph

    Raises
    ------
    ConnectionError, PermissionError, ValueError
        For a server that is down or goes down, a wrong password, and a wrong name or key.
    """
    request = Request(node, edge, key, node_attrs, edge_attrs, directed, node_query, edge_query, parameters)
    return transfer.read(lambda: _opened(source, database, auth, write=False), request)


def write_neo4j(
    target: Any,
    result: Iterable[Hashable],
    *,
    node: str | None = None,
    key: str = "id",
    property: str = "seed_rank",
    database: str | None = None,
    auth: Auth | None = None,
) -> None:
    """Clear the old seed ranks and set the new ones, in one transaction.

    Parameters
    ----------
    target, database, auth
        As in `read_neo4j`.
    result, node, key, property
        As in `write_ladybug`.
    """
    transfer.write(lambda: _opened(target, database, auth, write=True), result, node, key, property)


@contextmanager
def _opened(source: Any, database: str | None, auth: Auth | None, write: bool) -> Iterator["_Bolt"]:
    """One explicit transaction. A managed one would retry a dead server for half a minute."""
    neo4j = require("neo4j", "neo4j")
    errors = neo4j.exceptions
    if not isinstance(source, str | neo4j.Driver | neo4j.Session):
        raise TypeError(f"expected a bolt:// or neo4j:// URL, a Driver or a Session, not {type(source).__name__}")
    address = Address.parse(source, BOLT_SCHEMES, 7687, auth, "NEO4J") if isinstance(source, str) else None
    connected = False
    with ExitStack() as stack:
        stack.enter_context(_without_notifications())
        driver: Any = source
        try:
            if address is not None:
                database = database or address.name
                driver = neo4j.GraphDatabase.driver(
                    str(address),
                    auth=(address.user or "neo4j", address.password) if address.password else None,
                    connection_timeout=CONNECT_SECONDS,
                    connection_acquisition_timeout=CONNECT_SECONDS + 1,
                )
                stack.callback(driver.close)
            session = driver
            if isinstance(driver, neo4j.Driver):
                mode = neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS
                session = stack.enter_context(
                    driver.session(database=database, default_access_mode=mode, fetch_size=_FETCH)
                )
            with session.begin_transaction() as transaction:
                connected = True
                yield _Bolt(transaction)
                if not write:
                    transaction.rollback()
        except errors.Neo4jError as error:
            if "DatabaseNotFound" in (error.code or ""):
                raise ValueError(f"there is no database {database!r}{_databases(neo4j, driver)}") from None
            raise translated(error, address) from None
        except (errors.SessionError, errors.TransactionError) as error:  # as for one with an open transaction
            raise ValueError(f"the session cannot be used: {reason(error, address)}") from None
        except (errors.DriverError, OSError) as error:
            raise unreachable(error, address, connected=connected, writing=write) from None


@contextmanager
def _without_notifications() -> Iterator[None]:
    """Keep the server's hints on our queries out of the log, for we check names ourselves.

    The driver's own switch needs Bolt 5.2, and with it a server older than Neo4j 5.7 cannot be reached.
    """
    log, thread = logging.getLogger("neo4j.notifications"), threading.get_ident()

    def of_others(record: logging.LogRecord) -> bool:
        return threading.get_ident() != thread

    log.addFilter(of_others)
    try:
        yield
    finally:
        log.removeFilter(of_others)


def _databases(neo4j: Any, driver: Any) -> str:
    """The server's databases, for a message, if it will tell."""
    with suppress(neo4j.exceptions.GqlError, AttributeError, KeyError), driver.session(database="system") as session:
        return f"; the databases are: {listing(sorted({row['name'] for row in session.run('SHOW DATABASES')}))}"
    return ""


class _Bolt(Session):
    def __init__(self, transaction: Any) -> None:
        self._transaction = transaction

    def query(self, text: str, parameters: Mapping[str, Any] | None = None) -> tuple[list[str], list[Column]]:
        result = self._transaction.run(text, dict(parameters or {}))
        names = list(result.keys())
        return names, transposed([tuple(record) for record in result], len(names))

    def scan(self, pattern: Pattern, fields: Sequence[str]) -> list[Column]:
        """A node's edges travel in one record, because a record costs the driver far more than a value."""
        if pattern.edge is None:
            return self.query(f"{pattern.match} RETURN {aliased(fields)}")[1]
        # One collect of lists: separate ones would drop nulls, and fall out of step.
        text = f"{pattern.match} RETURN {fields[0]} AS head, collect([{', '.join(fields[1:])}]) AS bundle"
        heads, bundles = self.query(text)[1] or ([], [])
        rows = list(chain.from_iterable(bundles))
        sources = [head for head, bundle in zip(heads, bundles, strict=True) for _ in bundle]
        return [sources, *transposed(rows, len(fields) - 1)]

    def set_ranks(self, node: str, key: str, property: str, handles: list[Any]) -> None:
        match, rank = Pattern(node).match, f"a.{quoted(property, 'property')}"
        self.query(f"{match} WHERE {rank} IS NOT NULL SET {rank} = null")  # ArcadeDB ignores a quoted REMOVE
        rows = [[handle, number] for number, handle in enumerate(handles, 1)]
        self.query(f"UNWIND $rows AS row {match} WHERE id(a) = row[0] SET {rank} = row[1]", {"rows": rows})
        self.check_ranked(node, property, len(handles))
