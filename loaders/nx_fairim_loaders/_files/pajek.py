"""Pajek networks through igraph, with the partitions and vectors that igraph passes over."""

import re
from typing import Any

import numpy as np

from nx_fairim._messages import warn
from nx_fairim_loaders._files.network import Network, by_igraph, names_or, network

_BLOCKS = re.compile(r"(?im)^(?=[ \t]*\*(?:network|partition|vector|permutation|cluster|hierarchy)\b)")


def read_pajek(text: str, file: str) -> Network:
    """A project's partitions and vectors become node attributes."""
    text = re.sub(r"(?m)^[ \t]*%.*\n?", "", text)
    blocks = [block.strip() for block in _BLOCKS.split(text) if block.strip()]
    networks = [block for block in blocks if re.match(r"(?i)\*network", block) or not _BLOCKS.match(block)]
    networks = [block for block in networks if re.search(r"(?im)^\s*\*vertices", block)]
    if len(networks) != 1:
        raise ValueError(f"it must hold one network, not {len(networks)}")

    # igraph gives the whole file one direction, so each section of arcs or edges is read by itself.
    text = re.sub(r"(?im)^([ \t]*\*(?:arcs|edges)\w*)\s+:.*", r"\1", networks[0])  # the name of a relation
    head, *sections = re.split(r"(?im)^(?=[ \t]*\*(?:arcs|edges|matrix))", text + "\n")
    parts = [by_igraph("Read_Pajek", head + section) for section in sections or [""]]
    g, node_attrs, _ = parts[0]
    node_attrs.pop("id", None)
    ids = names_or(node_attrs, "name", range(1, g.vcount() + 1))
    for block in blocks:
        if titled := re.match(r"(?i)\*(partition|vector)(.*)", block):
            title = titled[2].strip(' \t"') or titled[1].lower()
            choices = re.sub(r"(?i)\.(clu|vec)$", "", title), title, f"{title} {len(node_attrs)}"
            name = next(name for name in choices if name not in node_attrs)
            try:
                node_attrs[name] = node_numbers(block[titled.end() :], g.vcount(), repr(title))
            except ValueError as error:  # it may belong to a subnetwork
                warn(f"{file}: {error}; it was left out")

    names = dict.fromkeys(name for _, _, attrs in parts for name in attrs)
    edge_attrs = {name: [v for g, _, attrs in parts for v in attrs.get(name, [None] * g.ecount())] for name in names}
    directed = np.repeat([g.is_directed() for g, _, _ in parts], [g.ecount() for g, _, _ in parts])
    pairs = [edge for g, _, _ in parts for edge in g.get_edgelist()]
    return network(file, ids, pairs, node_attrs, edge_attrs, directed)


def node_numbers(text: str, count: int, what: str) -> list[Any]:
    """One number for each of `count` nodes, as in a ``.clu`` file."""
    cells = re.sub(r"(?m)^[ \t]*[%*].*", "", text).split()
    if len(cells) != count:
        raise ValueError(f"{what} must hold one number for each of {count:,} nodes, but has {len(cells):,} values")
    try:
        return [float(cell) for cell in cells]
    except ValueError as error:
        raise ValueError(f"{what} must hold only numbers: {error}") from None
