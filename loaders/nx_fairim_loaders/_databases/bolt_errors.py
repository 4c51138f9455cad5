"""The errors that Bolt servers send. The driver sorts Neo4j's commonest into classes, but no other server's."""

from typing import Any

from nx_fairim_loaders._databases.address import Address
from nx_fairim_loaders._databases.failures import denied, reason, refused

# The last part of a code, as in Neo.ClientError.Security.Unauthorized or Memgraph.ClientError.Security.Unauthenticated.
_BAD_LOGIN = ("Unauthorized", "Unauthenticated")


def is_denial(error: Any) -> bool:
    """Whether a privilege or a valid login is missing. Memgraph has no code for the first, only a wording."""
    return ".Security." in (error.code or "") or "not authorized" in (error.message or "")


def translated(error: Any, address: Address | None) -> Exception:
    """The built-in exception for a ``Neo4jError``."""
    title = (error.code or "").rpartition(".")[2]
    if title in _BAD_LOGIN:
        return refused(error, address)
    if is_denial(error):
        return denied(error, address)
    return ValueError(f"the server refused the query: {reason(error, address)}")
