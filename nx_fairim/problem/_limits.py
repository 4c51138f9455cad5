"""Limits: the linear inequalities that a seed set must keep."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """At most `k` seeds."""

    k: int
