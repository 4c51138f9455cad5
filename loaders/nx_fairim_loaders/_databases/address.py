"""Server URLs and credentials. Passwords go no further than the driver."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Real
from urllib.parse import unquote, urlsplit

from nx_fairim._messages import listing

CONNECT_SECONDS = 4  # to connect and log in; long enough for a lost packet to be sent twice more
TIMEOUT_SECONDS = 600  # the default wait for an answer; Memgraph gives a query as long
_LONGEST_TIMEOUT = 1_000_000  # seconds; as milliseconds, it still fits 32 bits
BOLT_SCHEMES = ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc")
FALKOR_SCHEMES = ("falkor", "falkors", "redis", "rediss")

Auth = tuple[str | None, str | None]


@dataclass(frozen=True)
class Address:
    """A server, the database or graph on it, and who is asking. ``str`` gives the URL without credentials."""

    scheme: str
    host: str
    port: int
    name: str | None
    user: str | None
    password: str | None = field(repr=False)

    @classmethod
    def parse(cls, url: str, schemes: Sequence[str], port: int, auth: Auth | None, product: str) -> "Address":
        """Credentials come from `auth`, else the URL, else the environment."""
        form = f"{schemes[0]}://[USER@]HOST[:PORT][/NAME]"
        try:
            parts = urlsplit(url)
            port = parts.port or port
        except ValueError:
            parts = None  # its message may quote a password
        if parts is None or not parts.hostname or parts.query or parts.fragment or "@" in parts.path:
            raise ValueError(f"the URL must have the form {form}, with special characters percent-encoded")
        if parts.scheme not in schemes:
            raise ValueError(f"the URL must start with one of {listing(f'{scheme}://' for scheme in schemes)}")
        if auth is not None and (not isinstance(auth, tuple | list) or len(auth) != 2):
            raise TypeError("auth must be a pair (user, password)")

        def pick(given: str | None, in_url: str | None, what: str) -> str | None:
            stored = os.environ.get(f"NX_FAIRIM_{what}") or os.environ.get(f"{product}_{what}")
            return given or unquote(in_url or "") or stored or None

        user, password = auth or (None, None)
        name = unquote(parts.path.strip("/")) or None
        user, password = pick(user, parts.username, "USERNAME"), pick(password, parts.password, "PASSWORD")
        return cls(parts.scheme, parts.hostname, port, name, user, password)

    def __str__(self) -> str:
        return f"{self.scheme}://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"


def checked_timeout(timeout: object) -> float:
    if not isinstance(timeout, Real) or isinstance(timeout, bool):
        raise TypeError(f"timeout must be a number of seconds, not {timeout!r}")
    if not 0 < float(timeout) <= _LONGEST_TIMEOUT:
        raise ValueError(f"timeout must be above 0 and at most {_LONGEST_TIMEOUT:,} seconds, not {timeout!r}")
    return float(timeout)
