"""One public call, from its checked arguments to its report."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np

from nx_fairim._messages import listing, warn
from nx_fairim._randomness import seed_number
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._convert import convert
from nx_fairim.graph._group_forms import read_groups
from nx_fairim.graph._groups import Groups
from nx_fairim.graph._lookup import labels_of, locate
from nx_fairim.problem import _checks as check
from nx_fairim.problem._task import Choice, Task
from nx_fairim.results import Lottery, Selection
from nx_fairim.runtime._memory import in_words
from nx_fairim.runtime._threads import usable_cores
from nx_fairim.runtime._workers import Workers
from nx_fairim.sampling._cascade import Cascade
from nx_fairim.sampling._sampler import Sampler
from nx_fairim.sampling._scoring import Score

NO_GROUPS: Any = object()
_EVERYONE: WeakKeyDictionary[CompactGraph, Groups] = WeakKeyDictionary()


@dataclass
class Run:
    """The labelled graph and the task on it. `settings` are the arguments that define the spreading."""

    graph: CompactGraph
    task: Task
    settings: dict[str, Any]
    has_targets: bool

    def budget(self, k: Any) -> int:
        k = check.whole_number(k, "k")
        if k > len(self.task.eligible):
            kind = "nodes" if len(self.task.eligible) == len(self.graph) else "candidates that are not seeded already"
            raise ValueError(f"k is {k}, but there are only {len(self.task.eligible):,} {kind}")
        return k

    def seeds(self, seeds: check.Nodes) -> list[int]:
        """The positions of the caller's own `seeds`, which must be eligible."""
        positions = check.distinct_nodes(self.graph, seeds, "seeds")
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


def prepare(G: Any, groups: Any, p: Any = None) -> tuple[CompactGraph, Groups]:
    """Convert what is needed of `G`, and read the groups."""
    graph = convert(G, [groups] if isinstance(groups, str) else [], [p] if isinstance(p, str) else [])
    if not len(graph):
        raise nx.NetworkXPointlessConcept("G has no nodes")
    if groups is not NO_GROUPS:
        return graph, read_groups(graph, groups)
    if graph not in _EVERYONE:
        _EVERYONE[graph] = Groups.everyone(len(graph))
    return graph, _EVERYONE[graph]


@contextmanager
def running(arguments: dict[str, Any]) -> Iterator[Run]:
    """Check the shared arguments of a public function, given as its ``locals()``, and start its workers.

    The function spells out the parameters that apply to it. The others take their defaults here.
    """
    get = arguments.get
    epsilon, delta = (
        check.fraction(get("epsilon", 0.1), "epsilon"),
        check.fraction(get("delta", 0.01), "delta"),
    )
    if epsilon < 1e-6:
        raise ValueError(f"epsilon must be at least 1e-6, not {epsilon!r}: the work grows with 1 / epsilon squared")
    model, p = check.model_name(get("model", "ic")), get("p")
    max_steps = None if get("max_steps") is None else check.whole_number(get("max_steps"), "max_steps")
    max_memory = None if get("max_memory") is None else check.limit(get("max_memory"), "max_memory")
    time_limit = check.limit(get("time_limit", 60), "time_limit")
    n_jobs = usable_cores() if get("n_jobs") in (None, -1) else check.whole_number(get("n_jobs"), "n_jobs", 1)
    if get("progress") not in (None, True, False):
        raise TypeError(f"progress must be True, False or None, not {get('progress')!r}")

    graph, groups = prepare(arguments["G"], get("groups", NO_GROUPS), p)
    targets = np.ones(len(groups)) if get("targets") is None else check.per_group(groups, get("targets"), "targets")
    initial = np.empty(0, np.int64)
    eligible = np.arange(len(graph))
    if get("candidates") is not None:
        eligible = np.unique(locate(graph, arguments["candidates"], "candidates"))
    if get("initial") is not None:
        initial = np.unique(locate(graph, arguments["initial"], "initial"))
        eligible = eligible[~np.isin(eligible, initial)]
    cascade = Cascade.on(graph, p, model, max_steps)
    settings = {
        "p": p if p is None or isinstance(p, str) else float(p),
        "model": model,
        "max_steps": max_steps,
        "initial": labels_of(graph, initial),
        "epsilon": epsilon,
        "delta": delta,
    }

    seed = seed_number(get("seed"))
    workers = Workers(n_jobs, get("executor"), get("progress"))
    sampler = Sampler(cascade, groups, seed, workers)
    task = Task(sampler, eligible, initial, targets, epsilon, delta, max_memory, time_limit)
    try:
        yield Run(graph, task, settings, get("targets") is not None)
    finally:
        workers.close()
    if sampler.short:
        warn(
            f"the samples that epsilon={epsilon} asks for do not fit in max_memory ({in_words(task.limit)}); "
            "this answer uses those that do, and its bounds are as wide as they support"
        )
