"""One public call, from its checked arguments to its report."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from enum import Enum
from typing import Any
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np

from nx_fairim import _checks as check
from nx_fairim._messages import listing, warn
from nx_fairim._randomness import seed_number
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._convert import convert
from nx_fairim.graph._group_forms import read_groups
from nx_fairim.graph._groups import Groups
from nx_fairim.graph._lookup import labels_of
from nx_fairim.graph._types import GraphLike, GroupsLike, Nodes
from nx_fairim.problem._effort import Effort
from nx_fairim.problem._labelled import distinct_nodes, per_group
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._rules import SeedRules
from nx_fairim.problem._spreading import Spreading
from nx_fairim.problem._task import Choice, Task
from nx_fairim.results import Lottery, Selection
from nx_fairim.runtime._memory import in_words
from nx_fairim.sampling._sampler import Sampler
from nx_fairim.sampling._scoring import Score


class NoGroups(Enum):
    """For the functions that have no `groups`, where ``None`` would be a caller's mistake."""

    EVERYONE = "one group, of all nodes"


EVERYONE = NoGroups.EVERYONE
_ONE_GROUP: WeakKeyDictionary[CompactGraph, Groups] = WeakKeyDictionary()


@dataclass
class Run:
    """The labelled graph and the task on it. `settings` are the arguments that define the spreading."""

    graph: CompactGraph
    task: Task
    settings: dict[str, Any]
    has_targets: bool

    def limits(self, k: int) -> Limits:
        k = check.whole_number(k, "k")
        if k > len(self.task.eligible):
            kind = "nodes" if len(self.task.eligible) == len(self.graph) else "candidates that are not seeded already"
            raise ValueError(f"k is {k}, but there are only {len(self.task.eligible):,} {kind}")
        return Limits(k)

    def seeds(self, seeds: Nodes) -> list[int]:
        """The positions of the caller's own `seeds`, which must be eligible."""
        positions = distinct_nodes(self.graph, seeds, "seeds")
        for position in positions[~self.task.is_eligible[positions]]:
            why = "is in initial too" if position in self.task.initial else "is not among the candidates"
            raise ValueError(f"seeds: node {self.graph.nodes[position]!r} {why}")
        return positions.tolist()

    def by_group(self, values: Sequence[Any] | np.ndarray) -> dict[Hashable, Any]:
        plain = values.tolist() if isinstance(values, np.ndarray) else values
        return dict(zip(self.task.groups.labels, plain, strict=True))

    def scored(self, score: Score, upper: float | None) -> dict[str, Any]:
        """The fields that every kind of result has."""
        task = self.task
        lower = float((score.low / task.targets).min())
        return {
            "utilities": self.by_group(score.utilities),
            "intervals": self.by_group(list(zip(score.low.tolist(), score.high.tolist(), strict=True))),
            "spread": score.spread,
            "objective": "min_level" if self.has_targets else "min_utility",
            "lower_bound": lower,
            "upper_bound": None if upper is None else max(upper, lower),
            "samples": task.sampler.drawn,
            "seed": task.sampler.random_seed,
            "targets": self.by_group(task.targets) if self.has_targets else None,
            "settings": dict(self.settings),
        }

    def report(self, method: str, choice: Choice, score: Score | None = None, **changes: Any) -> Selection:
        """The result for `choice`. Its seeds are scored now, unless `score` has that already."""
        task, upper, guarantee = self.task, choice.upper, choice.guarantee
        score = score or task.score(choice.seeds)[0]
        if upper is not None and len(choice.seeds) in (0, len(task.eligible)):  # there is no other choice
            upper = float((score.high / task.targets).min())
        fields = self.scored(score, upper)
        if method == "auto" and fields["lower_bound"] < (guarantee or 0) * (upper or 0):
            guarantee = None  # the search's sample is not sized for the theorems: only the certificate shows them
        return Selection(
            seeds=labels_of(self.graph, choice.seeds), method=method, guarantee=guarantee, **fields | changes
        )

    def explain_zero(self, result: Selection | Lottery) -> None:
        """Say which groups cannot be served, if the optimum is 0."""
        if result.upper_bound != 0 or not len(result):
            return
        lost = [label for label, servable in self.by_group(self.task.servable).items() if not servable]
        if lost:
            why = f"no candidate can reach group {listing(lost)}"
        else:
            why = f"no {len(result)} seeds can reach every group, and these miss {listing(result.unserved)}"
        warn(f"the best possible worst-group utility is 0: {why}")


def prepare(G: GraphLike, groups: GroupsLike | NoGroups, edge_attrs: Sequence[str] = ()) -> tuple[CompactGraph, Groups]:
    """Convert what is needed of `G`, and read the groups."""
    graph = convert(G, [groups] if isinstance(groups, str) else [], edge_attrs)
    if not len(graph):
        raise nx.NetworkXPointlessConcept("G has no nodes")
    if not isinstance(groups, NoGroups):
        return graph, read_groups(graph, groups)
    if graph not in _ONE_GROUP:
        _ONE_GROUP[graph] = Groups.everyone(len(graph))
    return graph, _ONE_GROUP[graph]


@contextmanager
def running(
    G: GraphLike,
    groups: GroupsLike | NoGroups,
    spreading: Spreading,
    rules: SeedRules,
    effort: Effort,
    targets: Mapping[Hashable, float] | None = None,
) -> Iterator[Run]:
    """Check the arguments against the graph, and keep the workers running for one public call."""
    graph, members = prepare(G, groups, spreading.edge_attributes)
    goals = np.ones(len(members)) if targets is None else per_group(members, targets, "targets")
    eligible, initial = rules.positions(graph)
    cascade = spreading.cascade(graph)
    settings = spreading.settings() | {
        "initial": labels_of(graph, initial),
        "epsilon": effort.epsilon,
        "delta": effort.delta,
    }
    random_seed = seed_number(effort.seed)

    with closing(effort.start_workers()) as workers:
        sampler = Sampler(cascade, members, random_seed, workers)
        task = Task(
            [sampler], eligible, initial, goals, effort.epsilon, effort.delta, effort.max_memory, effort.time_limit
        )
        yield Run(graph, task, settings, targets is not None)
    if sampler.short:
        warn(
            f"the samples that epsilon={effort.epsilon} asks for do not fit in max_memory ({in_words(task.memory)}); "
            "this answer uses those that do, and its bounds are as wide as they support"
        )
