"""What each command does: read, solve, and deliver."""

import io
from argparse import Namespace
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import nx_fairim as fim
from nx_fairim._display import percent, text_table
from nx_fairim._messages import listing, require, warn
from nx_fairim.cli import _values as values
from nx_fairim.cli._demo import demo
from nx_fairim.cli._output import check_destination, to_csv, to_json, write_atomically
from nx_fairim.cli._reading import Reading
from nx_fairim.cli._source import Source
from nx_fairim.graph._lookup import locate
from nx_fairim.results._plain import FORMAT_VERSION

_SCHEDULER_SECONDS = 10


class Answer(NamedTuple):
    """A result in each of its forms."""

    text: str
    record: dict[str, Any]
    rows: list[list[Any]]
    draw: Callable[[Any], Any] | None = None


class Question:
    """What was read, the groups, the options, and the keyword arguments that every function takes."""

    def __init__(self, reading: Reading, options: Namespace, executor: Any) -> None:
        graph = reading.graph
        self.reading, self.graph, self.options = reading, graph, options
        several = len(options.groups) > 1
        self.groups = fim.groups_from(graph, *options.groups, cross=options.cross) if several else options.groups[0]
        names = ("p", "model", "max_steps", "epsilon", "delta", "seed", "progress", "max_memory")
        self.spreading = {name: getattr(options, name) for name in names} | {
            "n_jobs": options.jobs,
            "executor": executor,
        }
        self.common = self.spreading | {
            name: values.nodes(graph, getattr(options, name), f"--{name}") for name in ("candidates", "initial")
        }

    def ask(self, function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        return function(self.graph, self.groups, *arguments, **keywords, **self.common)

    def shares(self, tokens: list[str], option: str) -> Any:
        labels = fim.groups_from(self.graph, *self.options.groups, cross=self.options.cross)
        return values.shares(labels, tokens, option)

    def targets(self, k: int) -> dict[Hashable, float] | None:
        tokens = self.options.targets
        if tokens == ["diversity"]:
            return fim.diversity_targets(self.graph, self.groups, k, **self.spreading)
        return tokens and self.shares(tokens, "--targets")

    def seeds(self, result: fim.Selection) -> Answer:
        if isinstance(self.groups, str):
            groups = self.graph.node_attrs[self.groups][locate(self.graph, result, "seeds")].tolist()
        else:
            groups = [[values.typed(label) for label, nodes in self.groups.items() if seed in nodes] for seed in result]
        rows: list[list[Any]] = [["rank", "seed", "group"]]
        for rank, (seed, group) in enumerate(zip(result, groups, strict=True), 1):
            rows.append([rank, seed, " | ".join(map(str, group)) if isinstance(group, list) else group])
        return Answer(result._text(), result.to_dict(), rows, lambda ax: fim.drawing.plot_reach(result, ax=ax))


def _solve(question: Question) -> Answer:
    options = question.options
    if options.alpha is None:
        extra = {"targets": question.targets(options.k), "time_limit": options.time_limit}
        return question.seeds(question.ask(fim.fair_influence_maximization, options.k, options.method, **extra))
    if options.targets:
        raise ValueError("--targets does not go with --alpha")
    return question.seeds(question.ask(fim.welfare_influence_maximization, options.k, options.alpha))


def _evaluate(question: Question) -> Answer:
    seeds = values.nodes(question.graph, question.options.seeds, "--seeds") or []
    return question.seeds(
        question.ask(fim.evaluate, seeds, certify=question.options.certify, targets=question.targets(len(seeds)))
    )


def _minimum_seeds(question: Question) -> Answer:
    return question.seeds(question.ask(fim.minimum_seeds, question.shares(question.options.target, "--target")))


def _compare(question: Question) -> Answer:
    options = question.options
    result = question.ask(
        fim.compare_methods, values.budgets(options.k), options.methods and values.words(options.methods)
    )
    rows = [list(result._COLUMNS), *(list(row[:-1]) for row in result)]
    return Answer(str(result), result.to_dict(), rows, lambda ax: fim.drawing.plot_comparison(result, ax=ax))


def _frontier(question: Question) -> Answer:
    points = question.ask(fim.fairness_frontier, question.options.k, points=question.options.points)
    lines = [
        [
            number,
            percent(point.min_utility),
            point.worst_group,
            f"{point.spread:,.1f}",
            f"{points[0].spread - point.spread:,.1f}",
        ]
        for number, point in enumerate(points, 1)
    ]
    text = text_table(["point", "worst-off reached", "worst-off group", "total reached", "given up"], lines)
    rows: list[list[Any]] = [["point", "min_utility", "spread", "seed"]]
    rows += [
        [number, point.min_utility, point.spread, seed] for number, point in enumerate(points, 1) for seed in point
    ]
    record = {"format_version": FORMAT_VERSION, "frontier": [point.to_dict() for point in points]}
    text += "\n\n--json and --output give each point's seeds."
    return Answer(text, record, rows, lambda ax: fim.drawing.plot_frontier(points, ax=ax))


def _lottery(question: Question) -> Answer:
    result = question.ask(fim.fair_lottery, question.options.k, targets=question.targets(question.options.k))
    rows = [[number, chance, seed] for number, (seeds, chance) in enumerate(result, 1) for seed in seeds]
    return Answer(result._text(), result.to_dict(), [["set", "probability", "seed"], *rows])


_COMMANDS = {
    "solve": _solve,
    "evaluate": _evaluate,
    "minimum-seeds": _minimum_seeds,
    "compare": _compare,
    "frontier": _frontier,
    "lottery": _lottery,
}


def run(options: Namespace, on_read: Callable[[Reading], None]) -> None:
    """`on_read` hears what was read, before the long part starts."""
    if options.command == "demo":
        return demo(options.seed)
    if options.dropped_groups:
        warn(f"only the last --groups counts, not {listing(options.dropped_groups)}; for several, write --groups A B")
    if options.command == "inspect":
        return print(Source(options).read().text())
    plot = getattr(options, "plot", None)
    lists = (getattr(options, name, None) or [] for name in ("candidates", "initial", "seeds"))
    check_destination(options.output, "--output", (".json", ".csv"), chain([options.source, options.nodes], *lists))
    check_destination(plot, "--plot", (".png", ".svg", ".pdf"), ())
    figure = require("matplotlib.figure", "plot").Figure(layout="constrained") if plot else None
    source = Source(options)
    reading = source.read()
    on_read(reading)
    with ExitStack() as stack:
        executor = None
        if options.scheduler:
            client = require("distributed", "dask").Client(
                options.scheduler, timeout=_SCHEDULER_SECONDS, set_as_default=False
            )
            executor = stack.enter_context(client)
        answer = _COMMANDS[options.command](Question(reading, options, executor))

    try:
        if options.output:
            is_json = options.output.lower().endswith(".json")
            write_atomically(options.output, to_json(answer.record).encode() if is_json else to_csv(answer.rows))
        if plot and figure and answer.draw:
            answer.draw(figure.add_subplot())
            picture = io.BytesIO()
            figure.savefig(picture, format=Path(plot).suffix[1:].lower(), dpi=150, bbox_inches="tight")
            write_atomically(plot, picture.getvalue())
        if getattr(options, "write_back", False):
            source.write(answer.record["seeds"])
    finally:  # a failed write must not cost the answer
        print(to_json(answer.record).rstrip() if options.json else answer.text)
