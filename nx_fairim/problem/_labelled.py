"""Arguments that name nodes or groups, checked and turned into arrays."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np

from nx_fairim import _checks as check
from nx_fairim._messages import listing
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._convert import is_instance
from nx_fairim.graph._groups import Groups
from nx_fairim.graph._lookup import locate
from nx_fairim.graph._types import Nodes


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
