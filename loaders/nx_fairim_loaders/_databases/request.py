"""What a user asks of any of the readers."""

from collections.abc import Iterable, Mapping
from typing import Any

from nx_fairim_loaders._databases.cypher import check_names, quoted


class Request:
    """The arguments that every ``read_x`` shares, checked before a database is opened. See `read_ladybug`."""

    def __init__(
        self,
        node: str | None,
        edge: str | None,
        key: str,
        node_attrs: Iterable[str],
        edge_attrs: Iterable[str],
        directed: bool,
        node_query: str | None,
        edge_query: str | None,
        parameters: Mapping[str, Any] | None,
    ) -> None:
        check_names(node=node, edge=edge, key=key)
        self.node, self.edge, self.key = node, edge, key
        self.node_attrs = _names(node_attrs, "node_attrs")
        self.edge_attrs = _names(edge_attrs, "edge_attrs")
        self.directed = bool(directed)
        self.node_query, self.edge_query, self.parameters = node_query, edge_query, parameters


def _names(names: str | Iterable[str], argument: str) -> list[str]:
    names = [names] if isinstance(names, str) else list(dict.fromkeys(names))
    for name in names:
        quoted(name, argument)
    return names
