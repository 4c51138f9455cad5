"""Every pair of people, with a column that says whether the two are tied."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import listing, warn
from nx_fairim_loaders._files.cells import GAPS, NO_TIE, TICKS, as_text, report_codes_among_ties
from nx_fairim_loaders._files.columns import TIE_WORDS, bare, matching
from nx_fairim_loaders._files.lists import Contents, NodeList
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.shapes.edges import find_ends, read_rows
from nx_fairim_loaders._files.shapes.evidence import AMOUNTS, SAMPLE, Fit
from nx_fairim_loaders._files.shapes.header import is_headless, settle_header
from nx_fairim_loaders._files.table import Table
from nx_fairim_loaders._files.values import is_number

_NEARLY_ALL = 0.8  # of the pairs; a survey lacks the rows of those who did not answer
_FEWEST_PAIRS = 6  # a triangle is complete by chance
_CHANCES = ("p", "prob", "probability")  # an edge with the chance 0 is still an edge


def fit(table: Table, options: Options) -> Fit:
    names, layout = table.names or [], options.edge_layout
    if len(names) < 3 or len(table) < _FEWEST_PAIRS:
        return Fit.NO
    chosen = tuple(place for key in layout.keys if key for place in matching(key, names))
    ends = chosen if len(chosen) == 2 else layout.find(names) or ((0, 1) if names[0] else (1, 2))
    chosen_ties = options.nonzero is not None or options.keep
    if not chosen_ties and not _tie_columns(table, ends):
        return Fit.NO
    if not _has_every_pair(*(as_text(table.columns[end]).fill_null("") for end in ends)):
        return Fit.NO
    # Blanks alone may be notes on ties that all exist.
    return Fit.YES if chosen_ties or _tie_columns(table, ends, blanks=False) else Fit.OR_EDGES


def read(table: Table, options: Options, nodes: NodeList | None) -> Contents:
    settle_header(table, options, nodes)
    ends, names = find_ends(table, options, nodes), table.names or []
    sources, targets = (as_text(table.columns[end]).fill_null("") for end in ends)
    forward, backward = (pc.binary_join_element_wise(*pair, "\n") for pair in ((sources, targets), (targets, sources)))
    both_orders = pc.any(pc.and_(pc.is_in(backward, forward.combine_chunks()), pc.not_equal(sources, targets))).as_py()
    saying_no = _tie_columns(table, ends, blanks=False)
    if options.nonzero is None and (saying_no or not options.keep):
        others = [place for place in range(len(names)) if place not in ends]
        places = saying_no or _tie_columns(table, ends) or others
        if len(places) != 1:
            raise ValueError(
                f"{table.file} lists every pair; name the column that says which are tied with nonzero= (--nonzero), "
                f"such as {listing(names[place] for place in places)}, or pass shape='edges' if all are"
            )
        # With each pair once, this may also be an edge list in which all are tied.
        is_plain = len(others) == 1 and (both_orders or is_headless(table) or bare(names[places[0]]) in AMOUNTS)
        if not is_plain and not TIE_WORDS.search(names[places[0]]):
            warn(
                f"{table.file} lists every pair, and {names[places[0]]!r} was taken to say which are tied; "
                "if wrong, name the column with nonzero= (--nonzero), or pass shape='edges'"
            )
        options = replace(options, nonzero=places[0] + 1)
    own, edges = read_rows(table, options, nodes, ends)
    for tie in edges.columns.get("tie", ()):
        if not options.missing.in_ties(tie):
            values = as_text(table.columns[names.index(tie)]).drop_null().unique().to_pylist()
            report_codes_among_ties(table.file, values)
    if edges.directed is None and both_orders:
        edges.directed, edges.mirrored_is_undirected = True, True
    return own, edges


def _tie_columns(table: Table, ends: tuple[int, ...], *, blanks: bool = True) -> list[int]:
    """The columns that say "no" for some pairs, and something else for others."""
    places = []
    for place, (name, column) in enumerate(zip(table.names or [], table.columns, strict=True)):
        if place in ends or not name or bare(name) in (*_CHANCES, "id", "unnamed0"):
            continue
        values = as_text(column[:SAMPLE]).unique().to_pylist()
        zeros = [value for value in values if value and NO_TIE.fullmatch(value)]
        gaps = [value for value in values if not value or value.casefold() in GAPS]
        ties = set(values) - {*zeros, *gaps}
        if ties and (
            zeros or (blanks and gaps and all(value.casefold() in TICKS or is_number(value) for value in ties))
        ):
            places.append(place)
    return places


def _has_every_pair(sources: pa.ChunkedArray, targets: pa.ChunkedArray) -> bool:
    """Whether nearly all pairs are listed among one person and those listed with them: their class, say."""
    first = pa.scalar(Counter(sources[:SAMPLE].to_pylist()).most_common(1)[0][0])
    met = targets.filter(pc.equal(sources, first)).chunks + sources.filter(pc.equal(targets, first)).chunks
    people = pa.chunked_array([*met, pa.array([first.as_py()])], pa.string()).unique()
    rows, columns = (pc.index_in(end, people).fill_null(-1).to_numpy().astype(np.int64) for end in (sources, targets))
    inside, touching = (rows >= 0) & (columns >= 0), (rows >= 0) | (columns >= 0)
    if inside.sum() < max(_FEWEST_PAIRS, _NEARLY_ALL * touching.sum()):
        return False
    rows, columns, n = rows[inside], columns[inside], len(people)
    listed = np.unique((np.minimum(rows, columns) * n + np.maximum(rows, columns))[rows != columns])
    return n > 2 and len(listed) >= _NEARLY_ALL * n * (n - 1) / 2
