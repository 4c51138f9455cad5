"""Readers and writers for files and graph databases. Use them as ``nx_fairim.loaders``."""

from nx_fairim_loaders._databases.falkordb import read_falkordb, write_falkordb
from nx_fairim_loaders._databases.ladybug import read_ladybug, write_ladybug
from nx_fairim_loaders._databases.neo4j import read_neo4j, write_neo4j
from nx_fairim_loaders._files.read import read_graph

__all__ = [
    "read_falkordb",
    "read_graph",
    "read_ladybug",
    "read_neo4j",
    "write_falkordb",
    "write_ladybug",
    "write_neo4j",
]
