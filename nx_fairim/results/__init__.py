"""What the public functions return. Node labels come back here."""

from nx_fairim.results._selection import Selection

__all__ = ["Selection"]
