"""A table from a file, and the names that its key columns go by."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import listing

_ENDS = [
    ("source", "target"), ("startid", "endid"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "trg"),
    ("source", "destination"), ("sourceid", "targetid"), ("fromid", "toid"), ("fromnode", "tonode"),
    ("fromnodeid", "tonodeid"), ("sourcenode", "targetnode"), ("node1", "node2"), ("id1", "id2"),
    ("vertex1", "vertex2"), ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter"), ("start", "end"),
]  # fmt: skip
_KEYS = ("id", "node", "nodeid", "key", "vertex", "name")


@dataclass(frozen=True)
class Layout:
    """What the caller said about one table. `keys` names its key columns: two for edges, one for nodes."""

    keys: tuple[str | None, ...]
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def find(self, cells: Sequence[str]) -> tuple[int, ...] | None:
        """The places of the key columns, if `cells` is a header that has them."""
        for marks in ((":START_ID", ":END_ID"), (":ID",)):  # neo4j-admin
            marked = tuple(i for mark in marks for i, cell in enumerate(cells) if re.search(mark + r"\b", cell.upper()))
            if len(marked) == len(marks) == len(self.keys) and not any(self.keys):
                return marked
        names = [_bare(cell) for cell in cells]
        for usual in _ENDS if len(self.keys) == 2 else [(key,) for key in _KEYS]:
            wanted = [_bare(given) if given else name for given, name in zip(self.keys, usual, strict=True)]
            if all(name in names for name in wanted):
                return tuple(map(names.index, wanted))
        return None


@dataclass
class Table:
    """Columns without their header. Text is trimmed, and an empty cell is null.

    `names` is ``None`` until a header is known. ``line(row)`` finds a row in the file; it may be slow.
    """

    file: str
    names: list[str] | None
    columns: list[pa.ChunkedArray]
    line: Callable[[int], str]
    from_text: bool = True  # whether numbers still have to be recognised
    delimiter: str = ""
    comments: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.columns = [_trimmed(column) for column in self.columns]
        blank = np.ones(len(self), bool)
        for column in self.columns:
            blank &= column.is_null().to_numpy()
        self.drop(blank)

    def __len__(self) -> int:
        return len(self.columns[0]) if self.columns else 0

    def row(self, number: int) -> list[str]:
        return [column[number].as_py() or "" for column in self.columns]

    def where(self, row: int) -> str:
        return f"{self.file}, {self.line(int(row))}"

    def drop(self, mask: np.ndarray) -> None:
        if mask.any():
            kept, line = np.flatnonzero(~mask), self.line
            self.columns, self.line = [column.take(kept) for column in self.columns], lambda row: line(int(kept[row]))

    def take_header(self) -> None:
        """Make the first row the header. Its repeats, as in files that were joined, go too."""
        self.names = self.row(0)
        same = np.ones(len(self), bool)
        for name, column in zip(self.names, self.columns, strict=True):
            same &= pc.equal(column.fill_null(""), name).to_numpy()
        if len(same) > 1 and self.from_text and all(re.fullmatch(r"([-:=+]{3,})?", cell) for cell in self.row(1)):
            same[1] = True  # the rule under a Markdown or SQL header
        self.drop(same)

    def no_keys(self, layout: Layout) -> ValueError:
        found = self.names or (self.row(0) if len(self) else [])
        wanted = listing(key for key in layout.keys if key)
        other = "" if all(layout.keys) else " together with a usual name for the other end (name both)"
        return ValueError(f"{self.file} has no columns {wanted}{other}; its header is: {listing(found)}")


def from_rows(file: str, rows: Sequence[Sequence[str]], line: Callable[[int], str], width: int) -> Table:
    """A table from rows of text, of which some may be shorter than `width`."""
    columns = [pa.chunked_array([[row[i] if i < len(row) else "" for row in rows]], pa.string()) for i in range(width)]
    return Table(file, None, columns, line)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


def _trimmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if not (pa.types.is_string(column.type) or pa.types.is_large_string(column.type)):
        return column
    column = pc.utf8_trim_whitespace(column)
    empty = pc.equal(column, "")
    return pc.if_else(empty, None, column) if pc.any(empty).as_py() else column
