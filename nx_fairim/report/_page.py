"""From a plan and its facts to HTML. The template escapes every value."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from importlib.resources import files

import jinja2
from markupsafe import Markup

from nx_fairim import drawing
from nx_fairim._display import percent, printable
from nx_fairim.drawing._style import MOST_GROUPS
from nx_fairim.graph._compact import CompactGraph
from nx_fairim.graph._groups import Groups
from nx_fairim.graph._lookup import locate
from nx_fairim.report import _wording as wording
from nx_fairim.report._facts import Facts, groups_of
from nx_fairim.report._pictures import svg
from nx_fairim.results import Selection
from nx_fairim.results._outcomes import left_out_in_words
from nx_fairim.results._stress import weakest

#: Beyond these, a picture of the network is a smudge.
_MOST_NODES, _MOST_EDGES = 2_000, 40_000
_ROW_INCHES, _FRAME_INCHES = 0.19, 1.3  # 42 groups fit a printed page


@dataclass
class Background:
    """Where the graph came from, all that was warned of, and the command that made the plan."""

    read: str | None = None
    notes: list[str] = field(default_factory=list)
    command: str | None = None


def page(
    graph: CompactGraph,
    groups: Groups,
    plan: Selection,
    facts: Facts,
    names: Mapping[Hashable, str],
    title: str,
    background: Background,
) -> str:
    members = {label: groups[c] for c, label in enumerate(groups.labels)}
    shown = sorted(plan.utilities, key=plan.utilities.__getitem__)[:MOST_GROUPS]
    outcomes, height = facts.outcomes, _FRAME_INCHES + _ROW_INCHES * max(len(shown), min(2 * len(shown), 12))
    network = None
    if len(graph) <= _MOST_NODES and graph.number_of_edges() <= _MOST_EDGES:
        network = svg(
            lambda ax: drawing.plot_network(graph, plan, groups=groups, ax=ax),
            5.4,
            "The network, with groups and invited people",
        )

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "percent": percent,
        "count": "{:,.0f}".format,
        "text": _isolated,
        "group": lambda label: _isolated(_group_name(label)),
    }
    return environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8")).render(
        title=printable(title),
        plan=plan,
        weakest=weakest(facts.scenarios),
        facts=facts,
        wording=wording,
        background=background,
        graph=graph,
        groups=shown,
        sizes=dict(zip(groups.labels, groups.sizes.tolist(), strict=True)),
        names=_told_apart(names),
        team=list(zip(plan.seeds, groups_of(members, locate(graph, plan.seeds, "result")), strict=True)),
        ranges=outcomes.quantiles(),
        left_out=left_out_in_words(outcomes),
        chances={label: outcomes.chance_left_out(label) for label in shown},
        reach_picture=svg(
            lambda ax: drawing.plot_reach({"this plan": plan} | facts.others, markers=True, ax=ax),
            height,
            "Each group's reach under this plan and under the usual choices",
        ),
        outcomes_picture=svg(
            lambda ax: drawing.plot_outcomes(outcomes, ax=ax), height, "Each group's range of outcomes"
        ),
        network_picture=network,
    )


def _told_apart(names: Mapping[Hashable, str]) -> dict[Hashable, str]:
    """Two people with one name get their ids too."""
    times = Counter(names.values())
    return {node: name if times[name] == 1 else f"{name} ({node})" for node, name in names.items()}


def _group_name(label: Hashable) -> object:
    return ": ".join(map(str, label)) if isinstance(label, tuple) else label


def _isolated(value: object) -> Markup:
    """Users' text, which must not turn the direction of the words around it."""
    return Markup("<bdi>{}</bdi>").format(printable(value))
