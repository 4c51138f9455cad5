"""Joins node lists and an edge list into a graph, and reports what looks like a slip."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from nx_fairim._messages import listing, warn
from nx_fairim.graph._compact import Caseless, CompactGraph
from nx_fairim_loaders._edges import Edges
from nx_fairim_loaders._files.lists import EdgeList, NodeList
from nx_fairim_loaders._files.values import as_integers


def join(node_lists: list[NodeList], edges: EdgeList, directed: bool | None) -> CompactGraph:
    """Nodes are sorted by id. Ids become integers if all are plain integers."""
    columns = [edges.sources, edges.targets, *(nodes.ids for nodes in node_lists)]
    encoded = pc.dictionary_encode(
        pa.chunked_array([chunk for column in columns for chunk in column.chunks], pa.string())
    )
    encoded = encoded.combine_chunks()
    integers = as_integers(encoded.dictionary)
    ids = encoded.dictionary if integers is None else integers
    order = pc.sort_indices(ids).to_numpy()
    labels = ids.take(order).to_pylist()
    rank = np.empty(len(order), np.int64)
    rank[order] = np.arange(len(order))
    sources, targets, *places = np.split(rank[encoded.indices.to_numpy()], np.cumsum([len(c) for c in columns])[:-1])

    attrs: dict[str, np.ndarray] = {}
    for nodes, place in zip(node_lists, places, strict=True):
        attrs |= _node_attributes(nodes, place, labels)
    if node_lists:
        _report_strangers(node_lists[-1], places[-1], edges, np.stack([sources, targets]), labels)
    if integers is None:
        _report_case("node ids", labels)
    for name, column in attrs.items():
        if column.dtype == object and name.lower() not in ("label", "name"):
            _report_case(
                f"labels in {name!r}", (v for cell in column for v in (cell if isinstance(cell, list) else [cell]))
            )

    found, directed = _directions(Edges(sources, targets, edges.attrs), edges, directed, labels)
    caseless = all(name == name.lower() for name in [*attrs, *edges.attrs])
    return found.to_graph(labels, attrs, directed, Caseless if caseless else dict)


def _directions(found: Edges, edges: EdgeList, wanted: bool | None, labels: list[Any]) -> tuple[Edges, bool]:
    """The edges to keep, and whether they are directed."""
    stated = np.broadcast_to(
        bool(edges.directed) if not isinstance(edges.directed, np.ndarray) else edges.directed, len(found)
    )
    some_arcs = bool(stated.any()) or edges.directed is True
    if wanted or (wanted is None and some_arcs):
        # SNAP calls a list directed even if it gives every edge both ways.
        if (
            wanted is None
            and edges.mirrored_is_undirected
            and found.all_mirrored(mirrors := found.mirrors(by_value=True))
        ):
            return found[~mirrors], False
        return (found.both_ways(~stated) if some_arcs or not edges.is_table else found), True
    if not edges.is_table and not some_arcs:
        return found, False

    def example(mask: np.ndarray) -> str:
        """Only for a message: finding a row's line reads the file again."""
        row = int(mask.argmax())
        return f"{edges.where(row)}: the edge {labels[found.sources[row]]!r}, {labels[found.targets[row]]!r}"

    mirrors = found.mirrors(by_value=False)
    if not mirrors.any():
        return found, False
    same = found.mirrors(by_value=True) if found.attrs else mirrors
    if wanted is None and edges.directed is None:
        if same.sum() < mirrors.sum():
            raise ValueError(
                f"{example(mirrors & ~same)} is also listed backwards, with other values; "
                "say whether the edges are directed"
            )
        if not found.all_mirrored(same):
            warn(
                f"{example(mirrors)} is also listed backwards, as {same.sum():,} edges are and the others are not. "
                "Each such pair was read as one undirected edge; if the edges are directed, say so"
            )
    return found[~same], False


def _node_attributes(nodes: NodeList, place: np.ndarray, labels: list[Any]) -> dict[str, np.ndarray]:
    first = np.full(len(labels), -1)
    first[place[::-1]] = np.arange(len(place))[::-1]
    for row in np.flatnonzero(first[place] != np.arange(len(place))):
        earlier = first[place[row]]
        if any(repr(column[row]) != repr(column[earlier]) for column in nodes.attrs.values()):
            raise ValueError(
                f"{nodes.where(int(row))}: the duplicate id {labels[place[row]]!r} "
                f"has other values in {nodes.where(earlier)}"
            )
    gaps = bool((first < 0).any())
    return {
        name: (np.append(column.astype(object), np.array([None])) if gaps else column)[first]
        for name, column in nodes.attrs.items()
    }


def _report_strangers(nodes: NodeList, place: np.ndarray, edges: EdgeList, ends: np.ndarray, labels: list[Any]) -> None:
    listed = np.zeros(len(labels), bool)
    listed[place] = True
    missing = ~listed[ends]
    if missing.all() and missing.size and len(place):
        sample = labels[ends[0, 0]]
        likely = [name for name, column in nodes.attrs.items() if str(sample) in map(str, column)]
        raise ValueError(
            f"the edges' ends, such as {sample!r}, are all missing from the ids of {nodes.file}; name its key column"
            + (f", perhaps {listing(likely)}" if likely else "")
        )
    if missing.any():
        strangers = [labels[i] for i in np.unique(ends[missing])]
        warn(
            f"{edges.where(missing.any(axis=0).argmax())}: an edge ends at a node that is missing from {nodes.file}. "
            f"Such nodes are kept, without its attributes: {listing(strangers)}"
        )


def _report_case(what: str, values: Iterable[Any]) -> None:
    spellings = defaultdict(list)
    for text in dict.fromkeys(value for value in values if isinstance(value, str)):
        spellings[text.casefold()].append(text)
    if clashes := [tuple(texts) for texts in spellings.values() if len(texts) > 1]:
        warn(f"some {what} differ only in letter case, and were kept apart: {listing(clashes, 5)}")
