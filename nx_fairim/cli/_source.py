"""The SOURCE of a command: a file or a database."""

import getpass
import json
import sys
from argparse import Namespace
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import nx_fairim_loaders as loaders
from nx_fairim._messages import listing, warn
from nx_fairim.graph._compact import CompactGraph
from nx_fairim_loaders._databases.address import BOLT_SCHEMES, FALKOR_SCHEMES
from nx_fairim_loaders._databases.ladybug import is_ladybug
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.read import load
from nx_fairim_loaders._paths import existing_file

_FOR_TABLES = ("header", "delimiter", "decimal", "encoding", "sheet", "node_sheet")
_FOR_FILES = ("nodes", "source_column", "target_column", "split", *_FOR_TABLES)
_FOR_DATABASES = ("node", "edge", "node_query", "edge_query", "parameter", "write_back")


class Source:
    """Checks that the options suit the kind of source, before anything is read."""

    def __init__(self, options: Namespace) -> None:
        self._options, self._kind = options, _kind(options.source)
        self._login: dict[str, Any] = {}
        for name in _FOR_FILES if self._kind else _FOR_DATABASES:
            if getattr(options, name, None) not in (None, False):
                kind = "a database" if self._kind else "a file"
                raise ValueError(f"--{name.replace('_', '-')} does not apply here, because SOURCE is {kind}")
        if getattr(options, "write_back", False) and options.node_query and not options.key:
            raise ValueError("--write-back with --node-query needs --key: the property that the query returns first")

    def read(self) -> CompactGraph:
        options = self._options
        if self._kind:
            return self._call(
                getattr(loaders, f"read_{self._kind}"),
                edge=options.edge,
                node_attrs=[options.groups],
                edge_attrs=[options.p] if isinstance(options.p, str) else [],
                directed=options.directed is not False,
                node_query=options.node_query,
                edge_query=options.edge_query,
                parameters=dict(map(_parameter, options.parameter or [])),
            )
        chosen = Options(
            directed=options.directed,
            source=options.source_column,
            target=options.target_column,
            key=options.key,
            split={options.groups: options.split} if options.split else None,
            **{name: getattr(options, name) for name in _FOR_TABLES},
        )
        loaded = load(options.source, options.nodes, chosen)
        graph, assumed = loaded.graph, loaded.assumed_undirected
        if not graph.node_attrs and not options.nodes:
            raise ValueError(
                f"{options.source} has no node attributes; give a table with {options.groups!r} as --nodes"
            )
        if assumed:
            warn(
                "the file does not say whether its edges are directed, so they were read as undirected (see --directed)"
            )
        labels = graph.node_attrs.get(options.groups, ())
        if joined := next((label for label in labels if isinstance(label, str) and ";" in label), None):
            warn(f"{joined!r} was read as one group; if it is several, pass --split ';'")
        return graph

    def write(self, seeds: Iterable[Hashable]) -> None:
        self._call(getattr(loaders, f"write_{self._kind}"), seeds, property=self._options.property)
        warn(f"the seeds' ranks are stored in the property {self._options.property!r}")

    def _call(self, function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        """Ask for the password if the server wants one and someone is there to type it."""
        options = self._options
        keywords |= {"node": options.node, "key": options.key or "id"}
        try:
            return function(options.source, *arguments, **keywords, **self._login)
        except PermissionError:
            if self._kind == "ladybug" or self._login or not sys.stdin.isatty():
                raise
        self._login = {"auth": (None, getpass.getpass())}
        return function(options.source, *arguments, **keywords, **self._login)


def _kind(source: str) -> str | None:
    """The database's name as the loaders spell it, or ``None`` for a file."""
    scheme, is_url, _ = source.lower().partition("://")
    if not is_url:
        return "ladybug" if is_ladybug(existing_file(source, "file or database")) else None
    if scheme not in BOLT_SCHEMES + FALKOR_SCHEMES:
        raise ValueError(f"SOURCE: a URL must start with {listing(['bolt://', 'neo4j://', 'falkor://'])}")
    return "neo4j" if scheme in BOLT_SCHEMES else "falkordb"


def _parameter(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ValueError(f"--parameter must be NAME=VALUE, not {text!r}")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value
