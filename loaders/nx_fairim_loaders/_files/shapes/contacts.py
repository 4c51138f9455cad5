"""Timed contacts: a time, then the two who met. A pair has a row for each meeting."""

import re
from itertools import pairwise

from nx_fairim._messages import warn
from nx_fairim_loaders._files.keys import key_columns
from nx_fairim_loaders._files.lists import Contents, NodeList
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.shapes.edges import read_rows
from nx_fairim_loaders._files.shapes.evidence import Fit, ends_follow_first, share_ids, top
from nx_fairim_loaders._files.shapes.header import TIME_NAME, is_headless, settle_header
from nx_fairim_loaders._files.table import Table

_CLOCK = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}.*|\d\d?:\d\d.*")
_FEWEST_ROWS = 5  # in fewer, weights may equal the targets by chance


def fit(table: Table, options: Options, nodes: NodeList | None) -> Fit:
    layout, names = options.edge_layout, table.names or []
    if len(names) < 3 or any(layout.keys) or layout.find(names) is not None or table.counted:
        return Fit.NO
    times = top(table.columns[0])
    if _is_time(table, 0):
        return Fit.YES
    if not is_headless(table):
        return Fit.NO
    if _has_spans(table):
        return Fit.OR_EDGES
    if not ends_follow_first(table, nodes):
        return Fit.OR_EDGES if _counts_steps(table) else Fit.NO
    return Fit.YES if _rise(times) and (nodes is not None or len(times) >= _FEWEST_ROWS) else Fit.OR_EDGES


def read(table: Table, options: Options, nodes: NodeList | None) -> Contents:
    settle_header(table, options, nodes)
    layout, names = options.edge_layout, table.names or []
    if len(names) < 3:
        raise ValueError(f"{table.file}: timed contacts need three columns, a time and the two who met")
    ends = key_columns(table, layout) if any(layout.keys) else layout.find(names) or _who_met(table)
    time = next(place for place in range(len(names)) if place not in ends)
    if is_headless(table):
        names[time] = "time"
    own, edges = read_rows(table, options, nodes, ends)
    edges.columns["time"] = [names[time]]
    if edges.directed is None:
        edges.is_table = False  # b meeting a later on is another contact
    return own, edges


def _is_time(table: Table, place: int) -> bool:
    cells = top(table.columns[place])
    return bool(TIME_NAME.fullmatch((table.names or [])[place]) or (cells and all(map(_CLOCK.fullmatch, cells))))


def _has_spans(table: Table) -> bool:
    """Whether the rows may be a start, an end, and then the two who met."""
    if len(table.columns) < 4 or len(table) < _FEWEST_ROWS:
        return False
    starts, ends, some, others = (top(column) for column in table.columns[:4])
    in_order = _rise(starts) and all(_rise(list(span)) for span in zip(starts, ends, strict=False))
    met = share_ids(some, others) and not any(map(str.__eq__, some, others))
    return in_order and met and not share_ids(ends, some)


def _who_met(table: Table) -> tuple[int, int]:
    """Times aside, the first two neighbouring columns that share their ids; or else, aloud, the first two."""
    names = table.names or []
    places = [place for place in range(2 if _has_spans(table) else 1, len(names)) if not _is_time(table, place)]
    if len(places) < 2:
        raise ValueError(f"{table.file}: beside the times, timed contacts need two columns for the two who met")
    for one, other in pairwise(places):
        if share_ids(top(table.columns[one]), top(table.columns[other])):
            return one, other
    one, other = places[:2]
    if len(places) > 2 and not set(top(table.columns[one])) & set(top(table.columns[other])):
        warn(
            f"{table.file}: {names[one]!r} and {names[other]!r} were taken for the two who met, though they share no "
            "ids; if wrong, name the columns with source= and target= (--source-column, --target-column)"
        )
    return one, other


def _counts_steps(table: Table) -> bool:
    """Times 1, 2, 3 look like ids. But by chance a time equals the id beside it, while nobody meets themselves."""
    first, second, third = (top(column) for column in table.columns[:3])
    if not _rise(first) or any(map(str.__eq__, second, third)) or not any(map(str.__eq__, first, second)):
        return False
    return share_ids(second, third)


def _rise(times: list[str]) -> bool:
    try:
        return all(earlier <= later for earlier, later in pairwise(map(float, times)))
    except ValueError:
        return False
