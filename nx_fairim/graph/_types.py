"""The types of the arguments that describe a network. Other libraries' classes are named by what they can do."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol, TypeAlias

import networkx as nx

from nx_fairim.graph._compact import CompactGraph


class IgraphGraph(Protocol):
    @property
    def vs(self) -> Any: ...

    def get_edgelist(self) -> list[tuple[int, int]]: ...


class SparseMatrix(Protocol):
    def tocsr(self, copy: bool = ...) -> Any: ...


GraphLike: TypeAlias = nx.Graph | CompactGraph | IgraphGraph | SparseMatrix
Nodes: TypeAlias = Iterable[Hashable]
#: A node attribute's name; ``{node: label}`` or ``{label: nodes}``; node sets; or labels in node order.
GroupsLike: TypeAlias = str | Mapping[Any, Hashable | Nodes] | Iterable[Nodes] | Iterable[Hashable]


class NodesByLabel(dict[Hashable, list[Hashable]]):
    """``{label: nodes}``, marked so that it cannot be taken for ``{node: labels}``. Pickles name this class."""
