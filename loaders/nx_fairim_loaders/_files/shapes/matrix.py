"""An adjacency matrix, with labels above it, beside it, both or neither."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import listing, warn
from nx_fairim_loaders._files import cells
from nx_fairim_loaders._files.attributes import attributes
from nx_fairim_loaders._files.columns import bare, families, has_tie_family
from nx_fairim_loaders._files.lists import Contents, EdgeList, NodeList, text_column
from nx_fairim_loaders._files.options import Options
from nx_fairim_loaders._files.shapes.evidence import Fit, top
from nx_fairim_loaders._files.table import Table
from nx_fairim_loaders._files.values import edge_values, is_number

_MADE_UP = re.compile(r"(?i)(?:x|v|id|col|column|var|node)[ _.]?(\d+)")  # as R and others call numbered columns
_TICKS = ("x", "yes", "y", "true")
_NARROW = 3  # columns; up to here, an edge list is often square by chance
_WIDE = 6  # and from here on, hardly ever


@dataclass
class _Square:
    """Where the matrix is: in `table`, whose header is taken, and whose column ``places[i]`` belongs to row i."""

    table: Table
    places: list[int]
    labels: list[str] | None = None
    side: int | None = None  # the column with the rows' labels
    matched: bool = False  # whether rows and columns have the same labels


def fit(table: Table, options: Options) -> Fit:
    if options.source is not None or (table.uneven and table.uneven.too_long):
        return Fit.NO
    square = _find(table, options)
    if square is None:
        _refuse_oblong(table, options)
        return Fit.NO
    names, n = square.table.names or [], len(square.places)
    columns = [cells.as_text(square.table.columns[place]) for place in square.places]
    values = set(_joined(columns).drop_null().unique().to_pylist())
    if not all(map(_is_value, values)):
        return Fit.NO
    if square.matched:
        return Fit.YES
    named_ends = options.edge_layout.find(names) is not None and not any(len(f) == n for f in families(names).values())
    if n < _NARROW or named_ends or has_tie_family(names) or table.counted:
        return Fit.NO
    if all(_is_zero(value) or re.fullmatch(r"1([.,]0*)?(e\+0+)?", value) for value in values):
        return Fit.YES
    if table.uneven:
        return Fit.NO
    # The row of someone who did not answer may hold one code throughout.
    grid = np.array([column.fill_null("").to_pylist() for column in columns], object).T
    answered = ~(grid == grid[:, :1]).all(axis=1)
    hollow = all(_is_zero(value) for value in grid.diagonal()[answered])
    if hollow or (grid == grid.T).all():
        return Fit.YES if n > _NARROW or (grid == grid.T).all() else Fit.OR_EDGES
    return Fit.OR_EDGES if n >= _WIDE else Fit.NO


def read(table: Table, options: Options, nodes: NodeList | None) -> Contents:
    table.require_even(short_is_usual=True)
    if options.within is not None or options.nonzero is not None:
        raise ValueError(f"{table.file}: within and nonzero do not apply to a matrix, whose zeros are never ties")
    square = _find(table, options)
    if square is None:
        raise ValueError(
            f"{table.file}: an adjacency matrix must be square, but this has {len(table):,} rows "
            f"and {len(table.columns):,} columns, labels included"
        )
    table, n = square.table, len(square.places)
    labels = text_column(_labels(square, nodes))
    if len(labels.unique()) < n:
        raise ValueError(f"{table.file}: the labels of a matrix must differ, but some rows or columns share one")
    rows, columns, weights, half = _ties(square, options)

    others = {}
    if square.side is not None and table.names is not None:
        others = attributes(table, options, {square.side, *square.places}, of_ties=False)
    attrs = {} if (weights == 1).all() else {"weight": weights}
    edges = EdgeList(labels.take(rows), labels.take(columns), attrs, lambda i: table.where(rows[i]), not half)
    edges.is_table, edges.mirrored_is_undirected, edges.roles = not half, True, ("the row", "the column")
    return NodeList(table.file, labels, others, table.where), edges


def _find(table: Table, options: Options) -> _Square | None:
    width = len(table.columns)
    if not 2 <= len(table) + (table.names is not None) <= width + 2:
        return None
    headed = table.head(len(table))
    if headed.names is None and options.header is not False:
        headed.names = headed.row(0)
        headed.drop(np.arange(len(headed)) == 0)
    names, n = headed.names or [], len(headed)
    if names and (matched := _by_labels(headed)):
        return matched
    side = cells.as_text(headed.columns[0]).to_pylist()
    has_side = None not in side and len(set(side)) == n
    has_names = len(set(names)) == width and _is_header(names, options)
    if has_names and width == n:
        return _Square(headed, list(range(width)), names)
    if has_names and width == n + 1 and has_side and (options.header or not is_number(names[0])):
        return _Square(headed, list(range(1, width)), side, 0)
    if table.names is not None or options.header:
        return None
    side = cells.as_text(table.columns[0]).to_pylist()
    if width == len(table) + 1 and None not in side and len(set(side)) == len(table):
        return _Square(table, list(range(1, width)), side, 0)
    return _Square(table, list(range(width))) if width == len(table) else None


def _is_header(names: list[str], options: Options) -> bool:
    if options.header or not any(map(is_number, names)):
        return True
    return len(names) > 2 and all(map(str.isdecimal, names)) and names == sorted(names, key=int)


def _by_labels(table: Table) -> _Square | None:
    """A column whose labels are all in the header, in any order. Other columns are attributes."""
    names = table.names or []
    for side in range(min(len(names), 3)):
        labels = cells.as_text(table.columns[side]).to_pylist()
        if len(labels) < 2 or None in labels or (names[side].isdecimal() and len(names) <= _NARROW + 1):
            continue
        for form in (str, _plain):
            place = {form(name): i for i, name in enumerate(names) if i != side}
            places = [place.get(form(label), -1) for label in labels]
            if -1 in places or len(set(places)) < len(places):
                continue
            # Rows called 1, 2, 3 also match the first columns of a wider matrix, or a row of data.
            spare = [name for i, name in enumerate(names) if i != side and i not in places]
            if not any(_plain(name).isdecimal() for name in spare) and (not is_number(names[side]) or len(labels) > 3):
                return _Square(table, places, labels, side, matched=True)
    return None


def _plain(label: str) -> str:
    """A label as it is after R has made a column's name of it, or a survey has put it into a question."""
    bracketed = re.search(r"\[(.+)\]$", label)
    made_up = _MADE_UP.fullmatch(label)
    return made_up[1] if made_up else bare(bracketed[1] if bracketed else label.removesuffix(".0"))


def _labels(square: _Square, nodes: NodeList | None) -> list[str]:
    n, file = len(square.places), square.table.file
    listed = nodes.ids.to_pylist() if nodes else []
    labels = square.labels or [str(i + 1) for i in range(n)]
    if square.side is not None:
        if not square.matched and square.table.names:
            above = square.table.names[1:]
            if not families(above):
                warn(
                    f"{file}: the columns {listing(above, 3)} are not called as the rows {listing(labels, 3)}; "
                    "they were taken for the same nodes, in the same order"
                )
        return labels
    made_up = [_MADE_UP.fullmatch(label) for label in labels]
    if all(made_up) and not set(labels) & set(listed):
        labels = [parts[1] for parts in made_up if parts]
    if (square.labels is None or all(made_up)) and len(listed) == n and set(listed) != set(labels):
        warn(f"{file} has no labels, so its rows were taken for the nodes of the node table, in that table's order")
        return listed
    return labels


def _ties(square: _Square, options: Options) -> tuple[np.ndarray, np.ndarray, np.ndarray, bool]:
    """The row, column and value of each tie, and whether only one half of the matrix is filled in."""
    table, n = square.table, len(square.places)
    text = _joined([cells.as_text(table.columns[place]) for place in square.places])
    blank = text.is_null().to_numpy().reshape(n, n).T
    codes = options.missing.in_ties()
    distinct = [value for value in text.drop_null().unique().to_pylist() if value not in codes]
    text = cells.blanked(text, cells.among(text, codes | {value for value in distinct if _is_zero(value)}))
    text = pc.if_else(pa.array(cells.among(text, (v for v in distinct if v.casefold() in _TICKS))), "1", text)
    filled = np.flatnonzero(text.is_valid().to_numpy())
    columns, rows = np.divmod(filled, n)
    wrong = next((value for value in distinct if not _is_value(value)), None)
    if wrong is not None:
        row = pc.index(text, wrong).as_py() % n
        raise ValueError(f"{table.where(row)}: {wrong!r} is not a number; if it means no answer, {cells.HOW_TO_NAME}")
    by_cell = replace(table, columns=[], line=lambda i: table.line(int(rows[i])))
    weights = edge_values(by_cell, "weight", text.take(filled), options.decimal)
    _report_codes(table, rows, weights, n, distinct)

    own = rows == columns
    if own.sum() == n and len(set(weights[own].tolist())) == 1:  # a filler, not a tie of everyone to themselves
        rows, columns, weights = rows[~own], columns[~own], weights[~own]
    above, below = blank[np.triu_indices(n, 1)], blank[np.tril_indices(n, -1)]
    return rows, columns, weights, bool((above.all() and not below.any()) or (below.all() and not above.any()))


def _report_codes(table: Table, rows: np.ndarray, weights: np.ndarray, n: int, distinct: list[str]) -> None:
    for row in np.flatnonzero(np.bincount(rows, minlength=n) >= max(n - 1, _NARROW)):
        values = set(weights[rows == row].tolist())
        if len(values) == 1 and values != {1}:
            warn(
                f"{table.where(int(row))}: the whole row is {values.pop():g}, which was read as a tie to everyone; "
                f"if it is a code for no answer, {cells.HOW_TO_NAME}"
            )
            return
    cells.report_codes_among_ties(table.file, distinct)


def _refuse_oblong(table: Table, options: Options) -> None:
    """Zeros and ones in all columns but the first are no edge list, whatever else they are."""
    if len(table.columns) <= _NARROW or len(table) < 3:
        return
    names = table.names or table.row(0)
    if options.edge_layout.find(names) is not None and not any(len(f) > 2 for f in families(names).values()):
        return
    if all(set(top(column[1:])) <= {"0", "1"} for column in table.columns[1:]):
        raise ValueError(
            f"{table.file} looks like a matrix, but is not square: it has {len(table):,} rows and "
            f"{len(table.columns):,} columns, labels included. If it is people by events, list the ties between "
            "people instead; if it is an edge list, pass shape='edges' (--shape edges)"
        )


def _joined(columns: list[pa.ChunkedArray]) -> pa.ChunkedArray:
    return pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())


def _is_zero(value: str) -> bool:
    return not value or bool(cells.NO_TIE.fullmatch(value)) or value.casefold() in cells.GAPS


def _is_value(value: str) -> bool:
    return is_number(value) or _is_zero(value) or value.casefold() in _TICKS
