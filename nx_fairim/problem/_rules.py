"""What the seeds must obey, in the caller's terms."""

from dataclasses import dataclass

import numpy as np

from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._lookup import locate
from nx_fairim.graph._types import Nodes


@dataclass
class SeedRules:
    """The arguments that say who may be a seed. They can be checked only against a graph."""

    candidates: Nodes | None = None
    initial: Nodes | None = None

    def positions(self, graph: CompactGraph) -> tuple[np.ndarray, np.ndarray]:
        """The nodes that may be chosen, and the initial seeds. Both are sorted, and they share none."""
        eligible, initial = np.arange(len(graph)), np.empty(0, np.int64)
        if self.candidates is not None:
            eligible = np.unique(locate(graph, self.candidates, "candidates"))
        if self.initial is not None:
            initial = np.unique(locate(graph, self.initial, "initial"))
            eligible = eligible[~np.isin(eligible, initial)]
        return eligible, initial
