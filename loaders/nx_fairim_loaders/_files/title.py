"""Finds where a table starts, below any title."""

from collections.abc import Sequence

from nx_fairim._messages import listing, warn
from nx_fairim_loaders._files.table import Layout
from nx_fairim_loaders._files.values import is_number

_MOST_TOP_ROWS = 6  # of title and header

Rows = Sequence[Sequence[str]]


def first_row(rows: Rows, layout: Layout, file: str) -> int:
    """Where the table starts among the top `rows`: at a known header, or else below any title."""
    filled = [[cell.strip() for cell in row if cell.strip()] for row in rows]
    widths = [len(cells) for cells in filled if cells]
    usual = max(widths, key=widths.count, default=0)
    full = next((i for i, cells in enumerate(filled) if cells and len(cells) >= min(usual, 2)), len(rows))
    if layout.header is False:
        return full
    for i, row in enumerate(rows[: full + 10]):
        found = layout.find(row)
        # Among nodes, a word such as "name" further down may well be a value.
        likely = len(layout.keys) == 2 or i == full or (found == (0,) and full < i <= full + 3)
        if found is not None and likely and not _is_caption(filled, i, layout):
            return i
    return _above_numbers(filled, full, len(layout.keys), file)


def _is_caption(filled: Rows, i: int, layout: Layout) -> bool:
    """Whether row i is a line such as "Name: Spring survey" above a node table's real header."""
    following = next(filter(None, filled[i + 1 :]), [""])
    return len(layout.keys) == 1 and not any(layout.keys) and following[0].lower() == "id" != filled[i][0].lower()


def _above_numbers(filled: Rows, top: int, keys: int, file: str) -> int:
    """Without a known header, a wide title can be told from data only where all ids below it are numbers.

    It must also be narrower than the header, or set off by a blank row.
    """
    places = [i for i in range(top, len(filled)) if filled[i]]
    words = [i for i in places if not all(map(is_number, filled[i][:keys]))]
    if not 0 < len(words) <= _MOST_TOP_ROWS or len(words) == len(places) or words != places[: len(words)]:
        return top
    if any(is_number(filled[i][0]) for i in words):
        return top
    last = words[-1]
    if not any(map(is_number, filled[last])):  # the header
        narrower = all(len(filled[i]) < len(filled[last]) for i in words[:-1])
        recurs = any(cell in filled[last] for cells in filled[last + 1 :] for cell in cells)
        return last if (narrower or not filled[last - 1]) and not recurs else top
    if keys == 2 and last == top and not filled[last + 1]:
        warn(f"{file}: {listing(filled[last])} was taken for a title; if it is an edge, say that there is no header")
        return places[len(words)]
    return top
