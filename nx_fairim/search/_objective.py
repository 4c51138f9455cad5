"""What a search maximizes, and the default: leximin."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from nx_fairim.coverage._coverage import Coverage
from nx_fairim.search import _tuning as tuning
from nx_fairim.search._potential import Potential, potential


class Objective(Protocol):
    #: The sharpness of the potential, stage by stage.
    stages: Sequence[float]

    def potential(self, cover: Coverage, sharpness: float) -> Potential:
        """A smooth stand-in for the objective, suited to the seeds in `cover`."""

    def key(self, levels: np.ndarray) -> Any:
        """The true objective. Larger is better. The order of `levels` is that of the rows."""


class Leximin:
    """The worst level, then the next worst, and so on."""

    stages: Sequence[float] = tuning.SHARPNESS

    def potential(self, cover: Coverage, sharpness: float) -> Potential:
        """Bends like ``-exp(-sharpness * level / lowest)`` near the lowest level that can still rise.

        Its tail is a power, so that rows far above a stuck one do not vanish in underflow.
        """
        lowest = cover.lowest()
        return potential(np.ones(len(cover.hits)), shifts=lowest, unit=lowest, alpha=-2 * sharpness)

    def key(self, levels: np.ndarray) -> Any:
        return np.sort(levels).tolist()


def most_useful_first(cover: Coverage) -> list[int]:
    """The seeds of `cover`, in the graph's numbering and in the order in which a fair greedy would add them."""
    left, lowest, seeds = np.array(cover.seeds, np.int64), cover.lowest(), list[int]()
    alone = Coverage(cover.index, cover.targets)
    while len(left):
        levels = (alone.hits[:, None] + alone.gain[:, left]) * alone.scale[:, None]
        need = ((1 + levels / lowest) ** -2.0).sum(axis=0)  # leximin's potential at a sharpness of 1
        best = np.argsort(need, kind="stable")[: 1 + len(seeds) // tuning.ORDER_BATCH]
        seeds += left[best].tolist()
        alone.move_to(seeds)
        left = np.delete(left, best)
    return alone.chosen()
