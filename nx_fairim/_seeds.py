"""The forms that ``seed=`` may take."""

import random
import secrets
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

Seed: TypeAlias = int | np.integer | random.Random | np.random.Generator | np.random.RandomState | None


def seed_number(seed: Any) -> int:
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
