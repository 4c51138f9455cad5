"""Read a network from files or a graph database, and write seeds back."""

from nx_fairim_loaders import (
    read_falkordb,
    read_graph,
    read_ladybug,
    read_neo4j,
    write_falkordb,
    write_ladybug,
    write_neo4j,
)

__all__ = [
    "read_falkordb",
    "read_graph",
    "read_ladybug",
    "read_neo4j",
    "write_falkordb",
    "write_ladybug",
    "write_neo4j",
]
