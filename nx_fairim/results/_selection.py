"""Selection: seeds, what they achieve, and how near the optimum that is."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from nx_fairim._messages import listing, require
from nx_fairim._tables import Report, percent
from nx_fairim.results._plain import FORMAT_VERSION, plain

_ROWS = 20
_DERIVED = ("min_utility", "worst_group", "certified_ratio", "unserved")


@dataclass(frozen=True, repr=False, kw_only=True)
class Selection(Report):
    """A seed set and its scores. It is frozen and picklable, and iterates over its seeds.

    Attributes
    ----------
    seeds : list
        The caller's own node labels, all different. ``"auto"`` lists the most useful first.
    utilities : dict
        For each group, the expected share of its members that is reached, from samples that
        played no part in the choice.
    intervals : dict
        For each group, ``(low, high)``. All hold together with probability 1 - delta.
    spread : float
        The expected number of nodes reached.
    objective : str
        What the bounds refer to: ``"min_utility"``, ``"min_level"`` (the minimum of
        utility / target), ``"spread"`` or ``"welfare"``.
    lower_bound : float
        With probability 1 - delta, the seeds' true objective is at least this ...
    upper_bound : float or None
        ... and no seeds of that number beat this. ``None`` unless the run certified.
    guarantee : float or None
        The ratio to the optimum that Theorem 1 or 2 promises, where this run supports it.
    method : str
        What ran.
    samples : int
        How many random sets the call drew, to choose and to score.
    seed : int
        Pass it as ``seed=`` to repeat the run.
    targets : dict or None
        The targets, if there were any.
    settings : dict
        The run's `p`, `model`, `max_steps`, `initial`, `epsilon` and `delta`.
    fewest_seeds : int or None
        From `minimum_seeds`: with probability 1 - delta, fewer seeds than this cannot meet the target.
    welfare : float or None
        From `welfare_influence_maximization`: the estimated welfare.
    """

    seeds: list[Hashable]
    utilities: dict[Hashable, float]
    intervals: dict[Hashable, tuple[float, float]]
    spread: float
    objective: str
    lower_bound: float
    upper_bound: float | None
    guarantee: float | None
    method: str
    samples: int
    seed: int
    targets: dict[Hashable, float] | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    fewest_seeds: int | None = None
    welfare: float | None = None

    @property
    def min_utility(self) -> float:
        """The worst-off group's utility."""
        return min(self.utilities.values())

    @property
    def worst_group(self) -> Hashable:
        """The label of the group with the lowest utility."""
        return min(self.utilities, key=self.utilities.__getitem__)

    @property
    def certified_ratio(self) -> float | None:
        """``lower_bound / upper_bound``, or 1 if both are 0. ``None`` unless the run certified."""
        return ratio(self.lower_bound, self.upper_bound)

    @property
    def unserved(self) -> list[Hashable]:
        """The groups to which no path leads from these seeds."""
        return [label for label, (_, high) in self.intervals.items() if high == 0]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.seeds)

    def __len__(self) -> int:
        return len(self.seeds)

    def to_dict(self) -> dict[str, Any]:
        """All fields and properties as plain Python values, with a ``format_version``."""
        names = [item.name for item in fields(self)] + list(_DERIVED)
        return {"format_version": FORMAT_VERSION} | {name: plain(getattr(self, name)) for name in names}

    def to_pandas(self) -> Any:
        """A DataFrame with one row per group, and the columns ``utility``, ``low`` and ``high``."""
        pandas = require("pandas", "pandas")
        index = pandas.Index(list(self.utilities), name="group", tupleize_cols=False)
        rows = [(utility, *self.intervals[label]) for label, utility in self.utilities.items()]
        return pandas.DataFrame(rows, index=index, columns=["utility", "low", "high"])

    def _layout(self) -> tuple[list[str], list[str], list[list[object]], list[str]]:
        count = f"{len(self):,} seed{'s' * (len(self) != 1)}"
        header, rows = group_rows(self.utilities, self.intervals, self.targets)
        below = [
            f"Worst-off group: {self.worst_group}, with {percent(self.min_utility)} reached. "
            f"Expected total reached: {self.spread:,.1f}."
        ]
        if self.objective == "spread":
            below = [f"Expected total reached: {self.spread:,.1f}."]
        below += certificate(
            self.objective, self.lower_bound, self.upper_bound, self.settings, f"choice of {count}"
        )
        if self.fewest_seeds is not None:
            below.append(f"Fewer than {self.fewest_seeds:,} cannot meet the target.")
        if self.unserved and self.seeds:
            below.append(f"Out of these seeds' reach: {listing(self.unserved)}.")
        return [f"{count} ({self.method}): {listing(plain(self.seeds), _ROWS)}"], header, rows, below


def ratio(lower: float, upper: float | None) -> float | None:
    return None if upper is None else lower / upper if upper else 1.0


def group_rows(
    utilities: dict[Hashable, float],
    intervals: dict[Hashable, tuple[float, float]],
    targets: dict[Hashable, float] | None,
) -> tuple[list[str], list[list[object]]]:
    """The header and rows of a table of groups, worst first."""
    order = sorted(utilities, key=lambda label: utilities[label] / (targets[label] if targets else 1))
    rows: list[list[object]] = [
        [label, percent(utilities[label]), " to ".join(map(percent, intervals[label]))]
        + ([f"{targets[label]:.3g}"] if targets else [])
        for label in order[:_ROWS]
    ]
    header = ["group", "reached", "interval"] + (["target"] if targets else [])
    if len(order) > _ROWS:
        rows.append([f"({len(order) - _ROWS:,} better-off groups)"] + [""] * (len(header) - 1))
    return header, rows


def certificate(
    objective: str, lower: float, upper: float | None, settings: dict[str, Any], rival: str
) -> list[str]:
    """The bounds in words. Rounding never makes a claim stronger."""

    def rounded(value: float, way: Any) -> str:
        if objective in ("spread", "welfare"):
            return f"{way(value * 10) / 10:,.1f}" if abs(value) < 1e12 else f"{value:.4g}"
        scale = 1e3 if value >= 0.1 else 1e4 if value >= 0.01 else 1e5
        return percent(way(round(value * scale, 6)) / scale)

    claim = {
        "min_utility": "at least {} of every group is reached on average",
        "min_level": "every group reaches at least {} of its target on average",
        "spread": "the expected total is at least {}",
        "welfare": "the welfare is at least {}",
    }[objective].format(rounded(lower, math.floor))
    lines = [f"With {100 * (1 - settings['delta']):.10g}% confidence, {claim}."]
    if upper is not None:
        share = math.floor((ratio(lower, upper) or 0) * 100)
        lines.append(
            f"No {rival} can raise that above {rounded(upper, math.ceil)}, "
            f"so this answer achieves at least {share}% of the best possible."
        )
    return lines
