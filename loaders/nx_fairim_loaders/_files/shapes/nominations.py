"""Nominations: a row for each respondent, with their attributes and the people they name."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import listing, warn
from nx_fairim_loaders._files import cells
from nx_fairim_loaders._files.attributes import attributes
from nx_fairim_loaders._files.columns import TIE_WORDS, choose, families, has_tie_family
from nx_fairim_loaders._files.keys import scope_column
from nx_fairim_loaders._files.lists import Contents, EdgeList, NodeList, text_column
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.shapes.evidence import MOST, SAMPLE, Fit, share_in, top
from nx_fairim_loaders._files.shapes.named import (
    SEVERAL_IN_A_CELL,
    candidates,
    holds_lists,
    is_code,
    people_in,
    respondent_column,
)
from nx_fairim_loaders._files.table import Layout, Table
from nx_fairim_loaders._files.values import is_number


def fit(table: Table, options: Options, nodes: NodeList | None) -> Fit:
    names = table.names or table.row(0)
    named_ends = Layout((None, None)).find(names) is not None
    if table.counted or len(names) < 2 or (named_ends and not has_tie_family(names)):
        return Fit.NO
    if any(TIE_WORDS.search(names[place]) for place in _list_columns(table)):
        return Fit.YES
    if not _has_header(table, options):
        return _fit_without_header(table, nodes)
    if len(names) == 2 and not any(map(SEVERAL_IN_A_CELL.search, top(table.columns[1]))):
        return Fit.NO
    sample = _headed(table, SAMPLE)
    respondents = top(sample.columns[respondent_column(sample, options, nodes)])
    once_each = len(set(respondents)) == len(respondents)
    if not once_each and (named_ends or not has_tie_family(names)) and options.within is None:
        return Fit.NO
    table = _headed(table, len(table))
    key = respondent_column(table, options, nodes)
    found = candidates(table, key, nodes)
    places = [place for candidate in found for place in candidate.places]
    if not places:
        return Fit.OR_EDGES if has_tie_family(names) and not (named_ends or has_tie_family(names[:2])) else Fit.NO
    people = cells.as_text(table.columns[key])
    if any(holds_lists(table.columns[place], people) for place in places):
        return Fit.YES
    if key == 0 and places == [1]:
        return Fit.NO
    if len(places) > 2 or any(table.columns[place].null_count for place in places):
        return Fit.YES
    # Two full columns may be the ends of edges, beside a time or a running number; and one may be a weight.
    if len(places) == 2 and (places == [0, 1] or not names[key] or not (once_each or options.within)):
        return Fit.NO
    named = [cell for cell in top(table.columns[places[0]]) if not is_code(cell)]
    by_name = any(candidate.by_name for candidate in found) and share_in(named, people) > MOST
    return Fit.YES if by_name or not all(map(is_number, respondents)) else Fit.OR_EDGES


def read(table: Table, options: Options, nodes: NodeList | None) -> Contents:
    if options.nonzero is not None:
        raise ValueError(f"{table.file}: nonzero does not apply to nominations; name a code for no one with missing=")
    if table.names is None and _has_header(table, options):
        table.take_header()
    if table.names is None:
        table = _widened(table, options)
    table.require_even(short_is_usual=True)
    names = table.names or []
    key = respondent_column(table, options, nodes)
    places = _named_columns(table, options, key, nodes)
    respondents = cells.ids(table, key, "respondent's id")
    cells.report_summary_row(table, respondents)
    scope = None if options.within is None else scope_column(table, options)[1]
    people = respondents if scope is None else cells.scoped(scope, respondents)
    _check_once_each(table, people, [key, *places])

    known = pa.chunked_array(respondents.chunks + (nodes.ids.chunks if nodes else []), pa.string())
    rows, named = _answers(table, options, places, known)
    targets = named if scope is None else cells.scoped(scope.take(rows), named)
    edges = EdgeList(people.take(rows), targets, {}, lambda i: table.where(rows[i]), directed=True)
    edges.roles = "the respondent", "the person named"
    edges.columns = {"respondent": [names[key]], "named": [names[place] for place in places]}
    if options.directed is None and options.reverse is None:
        warn(
            f"{table.file} holds nominations, which were read as arcs from the respondent to the person named. "
            "People usually listen to those whom they name: pass reverse=True (--reverse) to let word flow that way, "
            "or reverse=False (--no-reverse) to keep this"
        )
    attrs = attributes(table, options, {key, *places}, of_ties=False)
    return NodeList(table.file, people, attrs, table.where), edges


def _list_columns(table: Table) -> list[int]:
    return [place for place, column in enumerate(table.columns) if pa.types.is_list(column.type)]


def _headed(table: Table, rows: int) -> Table:
    table = table.head(rows)
    if table.names is None:
        table.take_header()
    return table


def _has_header(table: Table, options: Options) -> bool:
    """A first row is a header if nothing in it is a number, or is found below."""
    if table.names is not None or options.header is not None:
        return table.names is not None or bool(options.header)
    first = [cell for cell in table.row(0) if cell]
    below = {cell for row in table.rows(SAMPLE)[1:] for cell in row}
    return not any(is_number(cell) or cell in below for cell in first[:2]) and not any(map(is_number, first))


def _fit_without_header(table: Table, nodes: NodeList | None) -> Fit:
    """An adjacency list: each line is one person, and from the third cell on there are still people."""
    if len(table.columns) < 3 and not table.uneven:
        return Fit.NO
    rows = table.rows(SAMPLE)
    answers = [[cell for cell in row[1:] if cell.casefold() not in cells.GAPS and cell != "0"] for row in rows]
    further = [cell for named in answers for cell in named[1:]]
    if len({row[0] for row in rows}) < len(rows) or not further:
        return Fit.NO
    too_long = bool(table.uneven and table.uneven.too_long)
    numbered = all(cell.isdecimal() for row in rows for cell in row)
    # NetworkX lists each edge once, so those named may have no line of their own.
    if share_in(further, table.columns[0]) <= MOST and not (too_long and numbered):
        return Fit.NO
    if not all(map(is_number, further)):
        return Fit.NO if any(map(is_number, further)) else Fit.YES
    if any(len({row[0], *named}) <= len(named) for row, named in zip(rows, answers, strict=True)):
        return Fit.NO  # weights and counts repeat; people do not
    lengths = set(map(len, answers))
    if len(lengths) > 2:
        return Fit.YES
    return Fit.OR_EDGES if max(lengths) > 2 else Fit.NO  # a third number alone is a weight


def _widened(table: Table, options: Options) -> Table:
    """An adjacency list as a table of two columns, of which the second holds lists."""
    if options.target is not None or options.source is not None:
        table.names = [f"column {i + 1}" for i in range(len(table.columns))]
        return table
    rows = table.rows()
    named = pa.chunked_array([pa.array([row[1:] for row in rows], pa.list_(pa.string()))])
    return Table(table.file, ["first cell", "other cells"], [text_column([row[0] for row in rows]), named], table.line)


def _named_columns(table: Table, options: Options, key: int, nodes: NodeList | None) -> list[int]:
    names = table.names or []
    if options.target is not None:
        return [place for place in choose(options.target, names, table.file) if place != key]
    lists = _list_columns(table)
    lists = [place for place in lists if TIE_WORDS.search(names[place])] or lists
    if len(lists) == 1:
        return lists
    found = candidates(table, key, nodes)
    how = "choose the columns with target= (--target-column), by name, number or pattern"
    if not found:
        raise ValueError(f"{table.file}: no column names the respondents of {names[key]!r}; {how}")
    if len(found) > 1:
        patterns = listing(candidate.pattern for candidate in found)
        raise ValueError(f"{table.file} holds nominations in {patterns}, which may be different relations; {how}")
    numbers = sorted(families(names).get(found[0].pattern, ()))
    if sum(later - earlier > 1 for earlier, later in pairwise(numbers)) and numbers[0] > 9:
        first = found[0].pattern.replace("*", f"{str(numbers[0])[0]}*")
        raise ValueError(f"{table.file}: {found[0].pattern!r} seems to be several waves or questions; {how}: {first!r}")
    if not TIE_WORDS.search(found[0].pattern):
        warn(f"{table.file}: {found[0].pattern!r} was taken for the people named; if wrong, {how}")
    return found[0].places


def _check_once_each(table: Table, people: pa.ChunkedArray, used: list[int]) -> None:
    if len(people.unique()) == len(people):
        return
    person, _ = Counter(people.to_pylist()).most_common(1)[0]

    def tells_apart(column: pa.ChunkedArray) -> bool:
        scope = cells.as_text(column)
        few = 2 * len(scope.unique()) <= len(scope) and not scope.null_count
        return few and len(cells.scoped(scope, people).unique()) == len(people)

    names = table.names or []
    scopes = [name for place, name in enumerate(names) if place not in used and tells_apart(table.columns[place])]
    raise ValueError(
        f"{table.where(np.flatnonzero(cells.among(people, [person]))[1])}: the respondent {person!r} has several rows. "
        "If ids restart in each school or class, name that column with within= (--within)"
        + (f", perhaps {listing(scopes, 3)}" if scopes else "")
    )


def _answers(
    table: Table, options: Options, places: list[int], known: pa.ChunkedArray
) -> tuple[np.ndarray, pa.ChunkedArray]:
    """For each nomination, its row and the person named. To name someone twice is to name them once."""
    parts = []
    for place in places:
        column, rows = table.columns[place], pa.array(np.arange(len(table)))
        if not pa.types.is_list(column.type) and holds_lists(column, known):
            column = pa.chunked_array([[people_in(c or "") for c in cells.as_text(column).to_pylist()]])
        if pa.types.is_list(column.type):
            rows, column = pc.list_parent_indices(column.combine_chunks()), pc.list_flatten(column)
        codes = options.missing.in_ties((table.names or [])[place])
        column = cells.as_text(column)
        column = cells.named_nodes(table, cells.blanked(column, cells.among(column, [""])), codes, known)
        parts.append(pa.table({"row": rows, "named": column}).drop_null())
    answers = pa.concat_tables(parts).group_by(["row", "named"], use_threads=False).aggregate([([], "count_all")])
    answers = answers.filter(~_fillers(table, answers, known))
    return answers["row"].to_numpy(), answers["named"]


def _fillers(table: Table, answers: pa.Table, known: pa.ChunkedArray) -> np.ndarray:
    """Which answers are a code such as 0 or 99 that is nobody's id, and that no id could be or someone gave twice."""
    named = answers["named"]
    unlisted = ~pc.is_in(named, known.combine_chunks()).to_numpy()
    twice = set(named.filter(unlisted & (answers["count_all"].to_numpy() > 1)).to_pylist())
    codes = [
        code
        for code in named.filter(unlisted).unique().to_pylist()
        if code == "0" or (cells.USUAL_CODE.fullmatch(code) and (code in twice or code.startswith("-")))
    ]
    if codes:
        warn(
            f"{table.file}: {listing(codes)} is no respondent, and was taken for no answer; if so, {cells.HOW_TO_NAME}"
        )
    return cells.among(named, codes)
