"""The forms that the random ``seed=`` may take, and how one reaches igraph."""

import random
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

RandomSeed: TypeAlias = int | np.integer | random.Random | np.random.Generator | np.random.RandomState | None

_IGRAPH_RANDOMNESS = threading.Lock()


def seed_number(seed: RandomSeed) -> int:
    """The int that repeats a run. A generator is advanced by one draw."""
    if seed is None:
        return secrets.randbits(32)
    if isinstance(seed, random.Random):
        return seed.getrandbits(32)
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(4), "little")
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed must be an int, a random.Random, or a numpy Generator or RandomState, not {seed!r}")
    return int(seed)


@contextmanager
def seeded_igraph(seed: int) -> Iterator[Any]:
    """The igraph module, whose one generator follows `seed` meanwhile and leaves Python's own alone."""
    import igraph

    with _IGRAPH_RANDOMNESS:
        igraph.set_random_number_generator(random.Random(seed))
        try:
            yield igraph
        finally:
            igraph.set_random_number_generator(random)
