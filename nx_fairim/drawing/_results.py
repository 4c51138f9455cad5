"""Pictures of results. Each function takes an optional `ax` and returns it. Needs the ``plot`` extra."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np

from nx_fairim import _display, _messages, _randomness
from nx_fairim.graph._lookup import edge_ends, locate
from nx_fairim.graph._types import GraphLike
from nx_fairim.results import Comparison, Lottery, Selection
from nx_fairim.results._annotate import node_chances as _node_chances

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_comparison", "plot_frontier", "plot_network", "plot_reach"]

# Okabe and Ito's colours, which stay apart under colour blindness.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_MARKERS = "osD^vPX"
_LONGEST_LABEL = 36
_MOST_GROUPS = 60
_MOST_NAMED_SEEDS = 15
_NAME_GAP = 0.05  # of the height
_MOST_SPRING_NODES = 499


def plot_reach(
    results: Selection | Lottery | Mapping[str, Selection | Lottery],
    baseline: Selection | None = None,
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """The share of each group that is reached, with its interval, worst group first.

    Parameters
    ----------
    results : Selection, Lottery, or a mapping of them by name
        What to show. Of more than 60 groups, the worst 60 are shown.
    baseline : Selection, optional
        Another result on the same groups, such as IMM's.
    ax : matplotlib Axes, optional
        The default is a new figure that is tall enough for the groups.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> G = nx.karate_club_graph()
    >>> fair, usual = (fim.fair_influence_maximization(G, "club", 3, method) for method in ("auto", "imm"))
    >>> ax = fim.drawing.plot_reach(fair, usual)
    """
    named = (
        list(results.items()) if isinstance(results, Mapping) else [(getattr(results, "method", "lottery"), results)]
    )
    named += [] if baseline is None else [(baseline.method, baseline)]
    if not named or any(result.utilities.keys() != named[0][1].utilities.keys() for _, result in named):
        raise ValueError("plot_reach needs one or more results, all on the same groups")
    utilities = named[0][1].utilities
    labels = sorted(utilities, key=utilities.__getitem__)[:_MOST_GROUPS]
    ax = _axes(ax, 7.5, 1.4 + len(labels) * max(0.2, 0.1 * len(named)) + 0.8 * (len(labels) < 8))
    height, bars = 0.8 / len(named), []
    for i, (_, result) in enumerate(named):
        values = np.array([result.utilities[label] for label in labels])
        errors = abs(np.array([result.intervals[label] for label in labels]).T - values)
        places = np.arange(len(labels)) - 0.4 + (i + 0.5) * height
        bars.append(ax.barh(places, values, height, xerr=errors, color=_COLOURS[i % len(_COLOURS)], error_kw={"lw": 1}))
    ax.set_yticks(range(len(labels)), map(_text, labels), parse_math=False, fontsize=10 if len(labels) < 20 else 8)
    ax.set_ylim(len(labels) - 0.4, -0.6)
    shown = f" (the worst {len(labels)} of {len(utilities):,} groups)" * (len(labels) < len(utilities))
    _share_axis(ax.xaxis, f"share of the group reached{shown}")
    _legend(ax, bars, [name for name, _ in named], loc="lower left", bbox_to_anchor=(0, 1), ncols=4)
    return ax


def plot_comparison(comparison: Comparison, *, ax: "Axes | None" = None) -> "Axes":
    """The worst-off group's utility over the budget, one line per method.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> ax = fim.drawing.plot_comparison(fim.compare_methods(nx.karate_club_graph(), "club", [1, 3], ["auto", "imm"]))
    """
    ax = _axes(ax, 7, 4.2)
    methods, lines = list(dict.fromkeys(row.method for row in comparison)), []
    for i, method in enumerate(methods):
        points = np.array([(row.k, row.min_utility) for row in comparison if row.method == method])
        style: dict[str, Any] = {
            "color": _COLOURS[i % len(_COLOURS)],
            "marker": _MARKERS[i % len(_MARKERS)],
            "zorder": 99 - i,
        }
        # Hollow markers of growing size stay visible where methods tie.
        lines += ax.plot(*points.T, markersize=4 + 1.5 * (i % 7), markerfacecolor="none", label=_text(method), **style)
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    ax.set_xlabel("number of seeds, k")
    ax.set_ylim(bottom=0)
    _share_axis(ax.yaxis, "worst-off group reached")
    _legend(ax, lines, methods, loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def plot_frontier(frontier: Sequence[Selection], *, ax: "Axes | None" = None) -> "Axes":
    """What each step of fairness costs: the result of `fairness_frontier`, with each point's loss of total reach.

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> ax = fim.drawing.plot_frontier(fim.fairness_frontier(nx.karate_club_graph(), "club", 3))
    """
    ax = _axes(ax, 6.5, 4.2)
    ax.plot([point.min_utility for point in frontier], [point.spread for point in frontier], "o-", color=_COLOURS[0])
    for point in frontier[1:]:
        change, place = point.spread / frontier[0].spread - 1, (point.min_utility, point.spread)
        ax.annotate(f"{change:+.1%}", place, (5, 4), textcoords="offset points", fontsize=8)
    ax.margins(0.1)
    ax.set_ylabel("expected total reached")
    _share_axis(ax.xaxis, "worst-off group reached")
    return ax


def plot_network(
    G: GraphLike, result: Selection, *, pos: Mapping[Hashable, Any] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """The network, with stars for the seeds and each node coloured by its chance of being reached.

    Parameters
    ----------
    G : graph
        The graph that `result` was chosen on. A picture says little beyond a few thousand nodes.
    result : Selection
        Up to 15 seeds are named.
    pos : mapping, optional
        Each node's place, as a NetworkX layout gives it. The default is a force-directed layout,
        which is the same on every call.
    ax : matplotlib Axes, optional

    Examples
    --------
    >>> import networkx as nx, nx_fairim as fim
    >>> G = nx.karate_club_graph()
    >>> ax = fim.drawing.plot_network(G, fim.fair_influence_maximization(G, "club", 3))
    """
    collections = _messages.require("matplotlib.collections", "plot")
    graph, chances = _node_chances(G, result)
    edges = np.column_stack(edge_ends(graph)).astype(int)
    if pos is not None:
        if missing := [node for node in graph if node not in pos]:
            raise ValueError(f"pos has no place for {_messages.listing(missing)}")
        places = np.array([pos[node] for node in graph], float)
    else:
        places = _layout(len(graph), edges)
    ax = _axes(ax, 7, 5.5)
    size = float(np.clip(6000 / len(graph), 5, 120))
    ax.add_collection(collections.LineCollection(places[edges], colors="0.8", linewidths=0.4, zorder=1))
    order, (x, y) = np.argsort(chances), places.T
    dots = ax.scatter(
        x[order], y[order], size, chances[order], cmap="viridis_r", vmin=0, vmax=1, linewidths=0, zorder=2
    )
    seeds = places[locate(graph, result.seeds, "seeds")]
    stars = ax.scatter(
        seeds[:, 0], seeds[:, 1], 150 + 2 * size, _COLOURS[1], marker="*", edgecolors="white", linewidths=0.7, zorder=4
    )
    if 0 < len(seeds) <= _MOST_NAMED_SEEDS:
        _name_in_margins(ax, result.seeds, seeds, places)
    _share_axis(
        ax.figure.colorbar(dots, ax=ax, location="bottom", shrink=0.6, pad=0.03, aspect=30).ax.xaxis,
        "chance of being reached",
    )
    _legend(ax, [stars], ["seed"], loc="lower center", bbox_to_anchor=(0.5, 1))
    ax.set_axis_off()
    return ax


def _name_in_margins(ax: "Axes", names: Sequence[Hashable], spots: np.ndarray, places: np.ndarray) -> None:
    """Seeds tend to huddle in the middle, so each name gets a row of its own at the nearer side, and a line."""
    span = np.ptp(places, axis=0)
    across, up = (0.5 + 0.9 * (spots - places.min(axis=0) - span / 2) / np.where(span > 0, span, 1)).T
    line = {"arrowstyle": "-", "color": "0.35", "linewidth": 0.5, "shrinkB": 5}
    for side, align in ((0, "right"), (1, "left")):
        mine = [i for i in np.argsort(up) if (across[i] > 0.5) == side]
        steps = _NAME_GAP * np.arange(len(mine))
        # The mean of pushing up and pushing down keeps the gaps, and stays close to the seeds.
        wanted = up[mine] - steps
        rows = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
        for i, row in zip(mine, rows.clip(0, 1 - steps.max(initial=0)) + steps, strict=True):
            style: dict[str, Any] = {
                "ha": align,
                "va": "center",
                "fontsize": 8,
                "arrowprops": line | {"relpos": (1 - side, 0.5)},
            }
            ax.annotate(_text(names[i]), spots[i], (side, row), textcoords="axes fraction", parse_math=False, **style)


def _layout(n: int, edges: np.ndarray) -> np.ndarray:
    """Isolated nodes stand in a row below, because a force layout would fling them far out."""
    linked = np.unique(edges[edges[:, 0] != edges[:, 1]])
    if len(linked) < n:
        places = np.zeros((n, 2))
        inner = np.searchsorted(linked, edges[np.isin(edges, linked).all(axis=1)])
        places[linked] = _layout(len(linked), inner) if len(linked) else 0
        low, high = (places[linked].min(axis=0), places[linked].max(axis=0)) if len(linked) else ((0, 0), (1, 1))
        alone = np.setdiff1d(np.arange(n), linked)
        places[alone, 0], places[alone, 1] = np.linspace(low[0], high[0], len(alone)), 1.08 * low[1] - 0.08 * high[1]
        return places
    if n <= _MOST_SPRING_NODES:
        skeleton = nx.empty_graph(n)
        skeleton.add_edges_from(edges.tolist())
        return np.array(list(nx.spring_layout(skeleton, seed=0).values()))
    with _randomness.seeded_igraph(0) as igraph:
        return np.array(igraph.Graph(n, edges).layout_fruchterman_reingold(grid=n > 3000).coords)


def _axes(ax: "Axes | None", width: float, height: float) -> "Axes":
    if ax is None:
        _, ax = _messages.require("matplotlib.pyplot", "plot").subplots(figsize=(width, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def _share_axis(axis: Any, title: str) -> None:
    axis.set_major_formatter(lambda share, _: f"{100 * share:.6g}%")
    axis.set_label_text(title)


def _legend(ax: "Axes", handles: Sequence[Any], names: Sequence[object], **options: Any) -> None:
    for text in ax.legend(handles, list(map(_text, names)), frameon=False, **options).get_texts():
        text.set_parse_math(False)


def _text(label: object) -> str:
    """A label that fits. The middle goes, because long labels tend to differ at an end."""
    text, half = _display.printable(label), _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[1 - half :]}"
