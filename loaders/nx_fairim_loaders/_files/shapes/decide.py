"""Decides a table's shape from evidence, and hands it to that shape's reader."""

from nx_fairim_loaders._files.columns import matching
from nx_fairim_loaders._files.lists import Contents, NodeList
from nx_fairim_loaders._files.options import SHAPES, Options
from nx_fairim_loaders._files.shapes import contacts, edges, groups, matrix, nominations, pairs
from nx_fairim_loaders._files.shapes.evidence import SAMPLE, Fit
from nx_fairim_loaders._files.shapes.header import settle_header
from nx_fairim_loaders._files.table import Table

_READERS = {
    "edges": edges.read,
    "nominations": nominations.read,
    "matrix": matrix.read,
    "pairs": pairs.read,
    "contacts": contacts.read,
}


def read_ties(table: Table, options: Options, nodes: NodeList | None) -> Contents:
    """`nodes` is the node table, whose ids are evidence too."""
    shape = options.shape if options.shape in _READERS else _shape(table, options, nodes)
    own, found = _READERS[shape](table, options, nodes)
    found.shape = shape
    return own, found


def _shape(table: Table, options: Options, nodes: NodeList | None) -> str:
    if not len(table):
        return "edges"
    if options.target is not None:
        names = table.names or table.row(0)
        if len(matching(options.target, names)) > 1:
            return "nominations"
    else:
        # Each of these tells its own header from its data.
        as_matrix = matrix.fit(table, options)
        if as_matrix is Fit.YES:  # its cells cannot be people too
            return "matrix"
        shape = _only(table, {"matrix": as_matrix, "nominations": nominations.fit(table, options, nodes)})
        if shape:
            return shape
        if groups.are_named(table.head(SAMPLE), options):
            raise ValueError(
                f"{table.file} looks like one group a line, which has no ties; give it as nodes= (--nodes) beside a "
                "file of ties. If each line is a person and those they name, pass shape='nominations' (--shape)"
            )
    settle_header(table, options, nodes)
    return (
        _only(table, {"contacts": contacts.fit(table, options, nodes), "pairs": pairs.fit(table, options)}) or "edges"
    )


def _only(table: Table, fits: dict[str, Fit]) -> str | None:
    """The one shape that fits, if any does."""
    shapes = [shape for shape, fit in fits.items() if fit is not Fit.NO]
    if len(shapes) == 1 and fits[shapes[0]] is Fit.OR_EDGES:
        shapes.append("edges")
    if len(shapes) > 1:
        choices = " or ".join(f"{SHAPES[shape]} (shape={shape!r})" for shape in shapes)
        raise ValueError(f"{table.file} may be {choices}; say which, with shape= (--shape)")
    return shapes[0] if shapes else None
