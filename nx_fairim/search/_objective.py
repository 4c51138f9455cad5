"""What a search maximizes, and the default: leximin."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from nx_fairim.coverage._coverage import Coverage, newly_covered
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
    index, lowest = cover.index, cover.lowest()
    left, ranked, covered = np.array(cover.seeds, np.int64), list[int](), np.zeros(len(index.copies), bool)
    hits = index.given.copy()
    gains = np.array([newly_covered(index, v, covered) for v in left]).reshape(len(left), len(hits))
    fresh = np.ones(len(left), bool)  # gains only fall, so only the best of the others needs counting again
    while len(left):
        need = ((1 + (hits + gains) * cover.scale / lowest) ** -2.0).sum(axis=1)  # leximin's softest potential
        best = np.argsort(need, kind="stable")[: 1 + len(ranked) // tuning.ORDER_BATCH]
        if len(best) == 1 and not fresh[best[0]]:
            gains[best[0]], fresh[best[0]] = newly_covered(index, left[best[0]], covered), True
            continue
        for v in left[best].tolist():
            hits += newly_covered(index, v, covered, cover_them=True)
            ranked.append(v)
        left, gains, fresh = (
            np.delete(left, best),
            np.delete(gains, best, axis=0),
            np.zeros(len(left) - len(best), bool),
        )
    return index.nodes[ranked].tolist()
