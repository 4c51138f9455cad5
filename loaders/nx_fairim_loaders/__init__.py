"""Readers and writers for files and graph databases. Use them as ``nx_fairim.loaders``."""
