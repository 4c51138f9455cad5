"""All that a report has to work out beyond the plan itself."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from nx_fairim._display import percent
from nx_fairim.algorithms._evaluate import evaluate
from nx_fairim.algorithms._inherit import FROM_RESULT, Origin
from nx_fairim.algorithms._price import price
from nx_fairim.algorithms._robust import scenarios_beside, stress_test
from nx_fairim.algorithms._run import running
from nx_fairim.algorithms._simulate import simulate
from nx_fairim.algorithms._stand_ins import Replacements, replacements
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._types import GroupsLike
from nx_fairim.methods._table import choose
from nx_fairim.problem._effort import Effort
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._rules import SeedRules
from nx_fairim.problem._spreading import Spreading
from nx_fairim.problem._task import Choice
from nx_fairim.results import Outcomes, Selection
from nx_fairim.results._stress import ScenarioScore
from nx_fairim.results._words import scenario_name
from nx_fairim.sampling._scoring import Score

#: Above this many edges, a report must not solve the problem again, or it would take many times as long as its plan.
_LARGE = 1_000_000
#: The accuracy of all that stands beside the plan, on a usual and on a large graph. The page rounds more than that.
_EPSILON, _LARGE_EPSILON = 0.15, 0.35
#: Campaigns are simulated for so many edges in all, within this range.
_SIMULATED_EDGES, _RUNS = 1e9, (100, 10_000)
_RANDOM_TEAMS = 5  # with the three other teams, as many as one walk can score
_STAND_INS = 2
_FALSE_ALARM, _ROUNDING = 1e-4, 1e-9  # for telling that a plan does not fit the graph; the first is a part of delta


@dataclass
class Facts:
    certified: Selection | None  # the plan, or the same seeds with a bound
    others: dict[str, Selection]  # by their names on the page
    price_of_fairness: float
    before: float  # the plan's worst-group utility on the stand-ins' samples
    stand_ins: Replacements
    outcomes: Outcomes
    scenarios: list[ScenarioScore]
    has_bests: bool


def gather(graph: CompactGraph, groups: GroupsLike, plan: Selection) -> Facts:
    origin, large = Origin(plan), graph.number_of_edges() > _LARGE
    spreading, rules = Spreading.of_each([plan.scenario], None)[0], origin.rules(*[FROM_RESULT] * 5)
    effort = Effort(
        max(plan.settings["epsilon"], _LARGE_EPSILON if large else _EPSILON), plan.settings["delta"], plan.seed
    )

    others, cost = _other_teams(graph, groups, plan, spreading, SeedRules(rules.candidates, rules.initial), effort)
    before, stand_ins = replacements(graph, groups, plan, _STAND_INS, spreading, rules, effort)
    outcomes = simulate(graph, groups, plan, int(np.clip(_SIMULATED_EDGES / (graph.number_of_edges() + 1), *_RUNS)))
    certified = plan if plan.upper_bound is not None else None
    if certified is None and not large:
        certified = evaluate(
            graph, groups, plan, certify=True, targets=plan.targets, **_same(plan, spreading, rules, effort)
        )

    has_bests = bool(plan.scenarios) or not (large or plan.targets)
    if has_bests:
        scenarios = plan.scenarios or stress_test(graph, groups, plan, epsilon=effort.epsilon).rows
        # Where the plan's own scenario stands in the table, it must show the plan's own figures.
        scenarios = [
            _with_own_figures(row, plan)
            if replace(row.scenario, name=None) == replace(plan.scenario, name=None)
            else row
            for row in scenarios
        ]
    else:
        scenarios = []
        for scenario in scenarios_beside(graph, plan.scenario):
            each = Spreading.of_each([scenario], spreading.attendance)[0]
            scored = plan if each == spreading else evaluate(graph, groups, plan, **_same(plan, each, rules, effort))
            row = ScenarioScore(scenario_name(scenario), scenario, 0.0, None, 0.0, None, 0.0, {}, {})
            scenarios.append(_with_own_figures(row, scored))
    return Facts(certified, others, cost, before, stand_ins, outcomes, scenarios, has_bests)


def _same(plan: Selection, spreading: Spreading, rules: SeedRules, effort: Effort) -> dict:
    """Keyword arguments for `evaluate`."""
    return spreading.settings() | vars(rules) | {"epsilon": effort.epsilon, "delta": effort.delta, "seed": plan.seed}


def _with_own_figures(row: ScenarioScore, scored: Selection) -> ScenarioScore:
    if scored.scenarios:
        return row
    best = max(row.best, scored.min_utility) if row.best else 0.0
    return replace(
        row,
        min_utility=scored.min_utility,
        worst_group=scored.worst_group,
        best=best,
        kept=scored.min_utility / best if best else None,
        spread=scored.spread,
    )


def _other_teams(
    graph: CompactGraph, groups: GroupsLike, plan: Selection, spreading: Spreading, rules: SeedRules, effort: Effort
) -> tuple[dict[str, Selection], float]:
    """The usual ways to choose as many seeds, without quotas or a budget; and the plan's price of fairness."""
    with running(graph, groups, spreading, rules, effort) as run:
        methods = ["imm", "degree", *["random"] * _RANDOM_TEAMS]
        teams = [choose(run.task, method, Limits(len(plan))).seeds for method in methods]
        own, widest, connected, *randoms = run.task.score(run.seeds(plan), *teams, share=_FALSE_ALARM)
        _check_same_problem(plan, run.intervals(own))
        average = Score(*(np.mean(parts, axis=0) for parts in zip(*randoms, strict=True)))
        scores: dict[str, Score] = {"most connected": connected, "most spread": widest, "random": average}
        return {name: run.report(name, Choice([]), score) for name, score in scores.items()}, price(
            own.spread, widest.spread
        )


def _check_same_problem(plan: Selection, fresh: Mapping[Hashable, tuple[float, float]]) -> None:
    """A page must not call figures proven that were found for another graph, or for other members."""
    for label, (low, high) in fresh.items():
        if low > plan.intervals[label][1] + _ROUNDING or high < plan.intervals[label][0] - _ROUNDING:
            raise ValueError(
                f"result was not found for this graph and these groups: it has {percent(plan.utilities[label])} for "
                f"{label!r}, but here its seeds reach {percent(low)} to {percent(high)}. Check the direction, or let "
                "evaluate() score the seeds anew"
            )


def groups_of(members: dict[Hashable, np.ndarray], positions: np.ndarray) -> list[list[Hashable]]:
    """The labels of each node at `positions`."""
    found: list[list[Hashable]] = [[] for _ in positions]
    for label, nodes in members.items():
        for i in np.flatnonzero(np.isin(positions, nodes)):
            found[i].append(label)
    return found
