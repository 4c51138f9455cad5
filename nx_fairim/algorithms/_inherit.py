"""For the functions that take their settings from a result, unless the caller gives others."""

from collections.abc import Hashable, Iterable, Sized
from enum import Enum
from typing import Any, TypeAlias, TypeVar

from nx_fairim._randomness import RandomSeed
from nx_fairim.graph._types import Nodes
from nx_fairim.graph._weighted import Probability
from nx_fairim.problem._quota import Quota
from nx_fairim.problem._rules import SeedRules
from nx_fairim.problem._scenario import Attendance, PerNode, Scenario
from nx_fairim.problem._spreading import Spreading
from nx_fairim.results import Lottery, Selection

T = TypeVar("T")


class Inherit(Enum):
    """The default of such a setting. ``None`` could not serve, because ``p=None`` means 1 / in-degree."""

    FROM_RESULT = "the result's, or else the usual default"

    def __repr__(self) -> str:
        return "FROM_RESULT"


FROM_RESULT: Inherit = Inherit.FROM_RESULT
Inherited: TypeAlias = T | Inherit


class SavedSeeds(list[Hashable]):
    """The seeds of a saved result, with the k that it was allowed under a budget."""

    most_seeds: int | None = None


class Origin:
    """The result that some seeds come from, if they come from one."""

    def __init__(self, seeds: Nodes) -> None:
        if isinstance(seeds, Lottery):
            raise TypeError("seeds must be one set of seeds; take one from a Lottery with its draw()")
        self.result = seeds if isinstance(seeds, Selection) else None
        self._settings = self.result.settings if self.result is not None else {}
        if isinstance(seeds, SavedSeeds) and seeds.most_seeds:
            self._settings = {"most_seeds": seeds.most_seeds}
        self.scenario = Scenario() if self.result is None else self.result.scenario

    def setting(self, name: str, given: Inherited[T], default: Any = None) -> T:
        return self._settings.get(name, default) if isinstance(given, Inherit) else given

    def spreading(
        self,
        p: Inherited[Probability],
        model: Inherited[str],
        max_steps: Inherited[int | None],
        attendance: Inherited[Attendance],
    ) -> Spreading:
        own = self.scenario
        return Spreading(
            _either(p, own.p),
            _either(model, own.model),
            _either(max_steps, own.max_steps),
            _either(attendance, own.attendance),
        )

    def rules(
        self,
        candidates: Inherited[Nodes | None],
        initial: Inherited[Nodes | None],
        quotas: Inherited[Iterable[Quota] | None],
        costs: Inherited[PerNode | None],
        budget: Inherited[float | None],
    ) -> SeedRules:
        return SeedRules(
            self.setting("candidates", candidates),
            self.setting("initial", initial),
            self.setting("quotas", quotas),
            self.setting("costs", costs),
            self.setting("budget", budget),
        )

    def random_seed(self, given: Inherited[RandomSeed]) -> RandomSeed:
        return _either(given, None if self.result is None else self.result.seed)

    def most_seeds(self, seeds: Sized, rules: SeedRules) -> int:
        """The k that rivals get. Under a budget, a result may have fewer seeds than it was allowed."""
        return len(seeds) if rules.budget is None else self._settings.get("most_seeds", len(seeds))


def _either(given: Inherited[T], inherited: T) -> T:
    return inherited if isinstance(given, Inherit) else given
