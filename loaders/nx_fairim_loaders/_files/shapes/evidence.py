"""What the shapes' tests share. They look at the top of a table, so that a long one costs no more."""

from enum import Enum, auto

import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim_loaders._files.cells import GAPS, as_text
from nx_fairim_loaders._files.columns import bare
from nx_fairim_loaders._files.lists import NodeList
from nx_fairim_loaders._files.table import Table

SAMPLE = 2000  # rows: enough for ids to recur
_SAME_NODES = 0.3  # of the ids in either of two columns are in both, if both are ends; a path of four has 0.5
MOST = 0.5
AMOUNTS = ("weight", "count", "value", "strength")


class Fit(Enum):
    """Whether a table has a shape."""

    NO = auto()
    YES = auto()
    OR_EDGES = auto()  # but it would do as an edge list as well


def top(column: pa.ChunkedArray) -> list[str]:
    """The first cells that hold something, as text."""
    return [cell for cell in as_text(column[:SAMPLE]).to_pylist() if cell and cell.casefold() not in GAPS]


def share_in(cells: list[str], ids: pa.ChunkedArray) -> float:
    """The share of `cells` that are among `ids`."""
    found = set(ids.filter(pc.is_in(ids, pa.array(cells, pa.string()))).unique().to_pylist())
    return sum(cell in found for cell in cells) / max(len(cells), 1)


def ends_follow_first(table: Table, nodes: NodeList | None) -> bool:
    """Whether the second and third columns hold the same nodes, and the first holds something else."""
    if len(table.columns) < 3:
        return False
    first, second, third = (top(column) for column in table.columns[:3])
    loops = sum(map(str.__eq__, second, third))
    if not first or len(second) != len(third) or 2 * loops >= len(second):
        return False
    if table.names and bare(table.names[2]) in AMOUNTS:
        return False
    # Beside a list of children and parents, small weights equal ids too. But nobody is tied to themselves.
    if loops > sum(map(str.__eq__, first, second)) and share_in(second, as_text(table.columns[0])) > MOST:
        return False
    ends = {*second, *third}
    if len(ends.intersection(first)) >= MOST * len(set(first)):
        return False
    if nodes is not None:
        known = [share_in(cells, nodes.ids) > MOST for cells in (first, second, third)]
        return known == [False, True, True]
    return len(set(first)) > 1 and share_ids(second, third)


def share_ids(some: list[str], others: list[str]) -> bool:
    """Whether two columns draw on the same ids. Zeros and ones alone are no ids."""
    return len(set(others)) > 2 and len(set(some) & set(others)) >= _SAME_NODES * len({*some, *others})
