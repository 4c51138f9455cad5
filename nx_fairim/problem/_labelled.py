"""Checks of the arguments that the public functions share."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from nx_fairim._messages import listing
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._convert import is_instance
from nx_fairim.graph._groups import Groups
from nx_fairim.graph._lookup import locate

Nodes: TypeAlias = Iterable[Hashable]


def whole_number(value: Any, argument: str, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{argument} must be a whole number, not {value!r}")
    if not isinstance(value, Integral) and not float(value).is_integer():
        raise ValueError(f"{argument} must be a whole number, not {value!r}")
    if value < least:
        raise ValueError(f"{argument} must be at least {least}, not {value!r}")
    return int(value)  # type: ignore[call-overload]


def number(value: Any, argument: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{argument} must be a number, not {value!r}")
    return float(value)


def positive(value: Any, argument: str) -> float:
    if not 0 < number(value, argument) < math.inf:
        raise ValueError(f"{argument} must be a positive number, not {value!r}")
    return float(value)


def limit(value: Any, argument: str) -> float:
    return math.inf if number(value, argument) == math.inf else positive(value, argument)


def fraction(value: Any, argument: str) -> float:
    if not 0 < number(value, argument) < 1:
        raise ValueError(f"{argument} must lie strictly between 0 and 1, not {value!r}")
    return float(value)


def model_name(model: Any) -> str:
    if not isinstance(model, str) or model.lower() not in ("ic", "lt"):
        raise ValueError(f"model must be 'ic' (independent cascade) or 'lt' (linear threshold), not {model!r}")
    return model.lower()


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
    return np.array([positive(values[label], f"{argument}[{label!r}]") for label in groups.labels])
