"""Finds where a table starts, below any title."""

from collections.abc import Sequence

from nx_fairim._messages import listing, warn
from nx_fairim_loaders._files.table import Layout
from nx_fairim_loaders._files.values import is_number

_MOST_TITLE_ROWS = 6


def first_row(rows: Sequence[Sequence[str]], layout: Layout, file: str) -> int:
    """Where the table starts among the top `rows`: at a known header, or else below any title."""
    widths = [sum(1 for cell in row if cell.strip()) for row in rows]
    filled = [width for width in widths if width]
    usual = max(filled, key=filled.count, default=0)
    full = next((i for i, width in enumerate(widths) if width >= min(usual, 2) and width), len(rows))
    if layout.header is not False:
        for i, row in enumerate(rows[: full + 10]):
            found = layout.find(row)
            # Among nodes, a word such as "name" further down may well be a value.
            likely = len(layout.keys) == 2 or i == full or (found == (0,) and full < i <= full + 3)
            if found is not None and likely:
                return i
        for i in range(full + 1, min(full + _MOST_TITLE_ROWS + 1, len(rows))):
            if widths[i] == max(widths) and _is_below_title(rows, widths, full, i):
                if not any(is_number(cell.strip()) for cell in _next_filled(rows, i)):
                    warn(
                        f"{file}: {listing(rows[i])} was taken for the header, and the rows above it for a title; "
                        "if wrong, name the key columns"
                    )
                return i
    return full


def _is_below_title(rows: Sequence[Sequence[str]], widths: list[int], top: int, i: int) -> bool:
    """Whether row i reads as a header, and the rows from `top` on are narrower or set off by the only blank rows."""
    names = [cell.strip() for cell in rows[i] if cell.strip()]
    below = {cell.strip() for row in rows[i + 1 :] for cell in row} - {""}
    if not below or any(is_number(name) or name in below for name in names):
        return False
    first = rows[top][0].strip() or rows[top][1].strip()
    if is_number(first) or first in below:
        return False
    last = max(j for j, width in enumerate(widths) if width)
    set_off = not widths[i - 1] and all(widths[i:last])
    return set_off or (max(widths[top:i]) < widths[i] and bool(rows[top][0].strip()) == bool(rows[i][0].strip()))


def _next_filled(rows: Sequence[Sequence[str]], i: int) -> Sequence[str]:
    return next(row for row in rows[i + 1 :] if any(cell.strip() for cell in row))
