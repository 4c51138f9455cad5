"""Arguments that name nodes or groups, checked and turned into arrays."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from nx_fairim import _checks as check
from nx_fairim._messages import listing
from nx_fairim.graph._compact import CompactGraph, as_numbers
from nx_fairim.graph._convert import is_instance
from nx_fairim.graph._groups import Groups
from nx_fairim.graph._lookup import locate
from nx_fairim.graph._types import Nodes
from nx_fairim.problem._scenario import PerNode


def distinct_nodes(graph: CompactGraph, nodes: Nodes, argument: str) -> np.ndarray:
    """The positions of `nodes`, in their order."""
    positions = locate(graph, nodes, argument)
    for position, times in Counter(positions.tolist()).most_common(1):
        if times > 1:
            raise ValueError(f"{argument}: node {graph.nodes[position]!r} is listed {times} times")
    return positions


def per_group(groups: Groups, values: Any, argument: str) -> np.ndarray:
    """A mapping from every group to a positive number, in the groups' order."""
    values = values.to_dict() if is_instance(values, "pandas", "Series") else values
    if not isinstance(values, Mapping):
        raise TypeError(f"{argument} must map each group to a positive number, not {values!r}")
    known = set(groups.labels)
    if unknown := [label for label in values if label not in known]:
        raise ValueError(f"{argument}: there is no group {listing(unknown)}; the groups are {listing(groups.labels)}")
    if missing := [label for label in groups.labels if label not in values]:
        raise ValueError(f"{argument} needs a number for every group, but has none for {listing(missing)}")
    return np.array([check.positive(values[label], f"{argument}[{label!r}]") for label in groups.labels])


def per_node(
    graph: CompactGraph, given: PerNode, needed: np.ndarray, argument: str, most: float = np.inf
) -> np.ndarray:
    """A finite number from 0 to `most` for each node. Those that are not `needed` may lack one, and get 0."""
    if isinstance(given, str):
        if given not in graph.node_attrs:
            raise ValueError(
                f"{argument}: the node attribute {given!r} is missing on node {graph.nodes[0]!r} and all others; "
                f"the node attributes are: {listing(graph.node_attrs)}"
            )
        column = graph.node_attrs[given]
    else:
        column = np.full(len(graph), None)
        column[locate(graph, given, argument)] = np.fromiter(given.values(), object, len(given))
    values = as_numbers(column)
    wrong = ~(np.isfinite(values) & (values >= 0) & (values <= most))
    excused = np.zeros(len(graph), bool)
    excused[wrong] = [value is None for value in column[wrong]]
    excused[needed] = False
    if len(faults := np.flatnonzero(wrong & ~excused)):
        (value,) = column[faults[:1]].tolist()
        rule = "a chance in [0, 1]" if most == 1 else "a finite number of at least 0"
        raise ValueError(
            f"{argument} of node {graph.nodes[faults[0]]!r} is {'missing' if value is None else repr(value)}, "
            f"but must be {rule} (nodes at fault: {len(faults):,})"
        )
    return np.where(wrong, 0.0, values)
