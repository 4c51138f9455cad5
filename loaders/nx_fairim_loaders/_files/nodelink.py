"""Node-link JSON, as NetworkX, D3, Cytoscape and graphology write it."""

import json
from typing import Any

from nx_fairim._messages import listing
from nx_fairim.graph._convert import AttributeTable
from nx_fairim_loaders._files import limits
from nx_fairim_loaders._files.network import Network, names_or, network

_ENDS = (("source", "target"), ("from", "to"))
_IDS = ("id", "key", "name", "label")
_EXPECTED = 'node-link JSON has a list "nodes", and a list "links" or "edges" with a "source" and a "target" each'

Record = dict[str, Any]


def read_node_link(text: str, file: str) -> Network:
    limits.check_brackets(text)
    top = json.loads(text)
    top = {"links": top} if isinstance(top, list) else top
    lists = top.get("elements", top)
    if not isinstance(lists, dict) or not isinstance(lists.get("links", lists.get("edges")), list):
        raise ValueError(f"{_EXPECTED}; this has {listing(top)}")
    links = _records(lists.get("links", lists.get("edges")))
    source, target = next((pair for pair in _ENDS if all(set(pair) <= link.keys() for link in links)), (None, None))
    if source is None or target is None:
        raise ValueError(_EXPECTED)
    ends = [_id(link.pop(end)) for link in links for end in (source, target)]
    nodes = _records(lists["nodes"]) if "nodes" in lists else [{"id": end} for end in dict.fromkeys(ends)]

    node_attrs, edge_attrs = AttributeTable(None), AttributeTable(None)
    node_attrs.extend([*nodes])
    edge_attrs.extend([{name: value for name, value in link.items() if name != "key"} for link in links])
    attrs = dict(node_attrs.columns)
    ids, pairs = _resolve(attrs, ends, len(nodes))
    directed = top.get("directed", {"directed": True, "undirected": False}.get(top.get("options", {}).get("type")))
    if directed not in (None, True, False):
        raise ValueError(f'"directed" must be true or false, not {directed!r}')
    own, edges = network(file, ids, pairs, attrs, edge_attrs.columns, directed)
    edges.is_table = directed is None  # it may then list an edge both ways
    return own, edges


def _records(items: Any) -> list[Record]:
    """Cytoscape keeps the values under "data", and graphology under "attributes"."""
    if not isinstance(items, list):
        raise ValueError(_EXPECTED)
    records = []
    for item in items:
        if isinstance(item, list) and len(item) == 2:
            item = {"source": item[0], "target": item[1]}
        record = dict(item) if isinstance(item, dict) else {"id": item}
        for end in ("source", "target"):  # once D3 has drawn a graph, each end is the whole node
            if isinstance(record.get(end), dict):
                record[end] = record[end].get("id", record[end].get("index"))
        for inner in ("data", "attributes"):
            if isinstance(record.get(inner), dict):
                record |= record.pop(inner)
        records.append({name: value for name, value in record.items() if not isinstance(value, dict)})
    return records


def _id(value: Any) -> str:
    if value is None:
        raise ValueError("a node or an end of an edge is null")
    return str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()


def _resolve(attrs: dict[str, Any], ends: list[str], count: int) -> tuple[list[Any], list[int]]:
    """The ids, taken out of `attrs`, and the ends as positions. D3's ends may be positions already."""
    name = next((name for name in _IDS if name in attrs and all(value is not None for value in attrs[name])), None)
    ids = [_id(value) for value in attrs[name]] if name else []
    place = {node: i for i, node in enumerate(ids)}
    if name and all(end in place for end in ends):
        del attrs[name]
        return ids, [place[end] for end in ends]
    numbered = name in ("id", "key") and any(map(str.isdecimal, ids))
    if not numbered and all(end.isdecimal() and int(end) < count for end in ends):
        return list(names_or(attrs, name or "name", range(count))), list(map(int, ends))
    unknown = dict.fromkeys(end for end in ends if end not in place)
    raise ValueError(f"edges end at {listing(unknown, 5)}, which are not among its nodes")
