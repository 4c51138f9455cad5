"""How influence spreads."""

from dataclasses import dataclass
from typing import Any

from nx_fairim import _checks as check
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.sampling._cascade import Cascade


@dataclass
class Spreading:
    """The arguments that define a cascade. `p` is checked with the graph, and the others at once."""

    p: float | str | None = None
    model: str = "ic"
    max_steps: int | None = None

    def __post_init__(self) -> None:
        self.model = check.model_name(self.model)
        if self.max_steps is not None:
            self.max_steps = check.whole_number(self.max_steps, "max_steps")

    @property
    def edge_attributes(self) -> list[str]:
        """Those that a conversion has to keep."""
        return [self.p] if isinstance(self.p, str) else []

    def cascade(self, graph: CompactGraph) -> Cascade:
        return Cascade.on(graph, self.p, self.model, self.max_steps)

    def settings(self) -> dict[str, Any]:
        """What a result records of this."""
        p = self.p if self.p is None or isinstance(self.p, str) else float(self.p)
        return {"p": p, "model": self.model, "max_steps": self.max_steps}
