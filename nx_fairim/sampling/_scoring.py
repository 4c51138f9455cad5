"""Scores seed sets on fresh samples, which are counted and never stored."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_fairim.sampling import _tuning as tuning
from nx_fairim.sampling._confidence import lower_limit, upper_limit
from nx_fairim.sampling._sampler import Sampler


class Score(NamedTuple):
    """Per row, the estimated utility and its interval; and per scenario, the expected number reached."""

    utilities: np.ndarray
    low: np.ndarray
    high: np.ndarray
    spreads: np.ndarray

    @property
    def spread(self) -> float:
        """In the first scenario."""
        return float(self.spreads[0])

    @classmethod
    def joined(cls, parts: Sequence["Score"]) -> "Score":
        """One score of several scenarios."""
        return cls(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def by_scenario(self) -> list["Score"]:
        return [Score(*arrays) for arrays in zip(*(np.split(array, len(self.spreads)) for array in self), strict=True)]


def hits_for(epsilon: float) -> float:
    """The hits per group of a reported score."""
    return tuning.SCORE_HITS / epsilon**2


def score(
    sampler: Sampler, seed_sets: Sequence[np.ndarray], hits: float, delta: float, targets: np.ndarray
) -> list[Score]:
    """Score each of `seed_sets` on the same fresh samples, with about `hits` hits a group.

    A pilot fixes the sample size beforehand, so the estimates are unbiased. Each set's intervals
    hold together with probability 1 - delta.
    """
    pilots = [pilot(sampler, seeds, hits, targets) for seeds in seed_sets]
    plans = np.sort([plan(sampler, *found, hits, targets) for found in pilots], axis=0)
    # One poor seed set must not make the scoring of all the others much more expensive.
    usual, most = plans[len(plans) // 2], plans[-1]
    counts = whole_cycles(
        np.maximum(usual, most * min(1, tuning.POOR_SET_FACTOR * usual.sum() / most.sum())), sampler.sizes[: len(most)]
    )
    table, _ = sampler.count_each(sampler.stream("score"), counts, seed_sets)
    return [
        summarise(sampler, found, counts, delta, *known_range(sampler, seeds, found, counts))
        for seeds, found in zip(seed_sets, table, strict=True)
    ]


def score_mixture(
    sampler: Sampler,
    seed_sets: Sequence[np.ndarray],
    chances: np.ndarray,
    rough: np.ndarray,
    goal: float,
    delta: float,
    targets: np.ndarray,
) -> Score:
    """Score a lottery that draws `seed_sets` with `chances`, and whose utilities are about `rough`.

    Each seed set gets its share of the sample, rounded up. Its hits are weighted down to undo the
    rounding, which keeps them within [0, 1] and the estimate unbiased.
    """
    first, visits = pilot(sampler, seed_sets[0], goal / 100, targets)
    counts = plan(sampler, np.append(rough, first[len(rough) :]), visits, goal, targets)
    hits, trials = np.zeros(len(counts)), np.zeros_like(counts)
    least = most = np.zeros(len(rough))
    for seeds, chance in zip(seed_sets, chances, strict=True):
        share = np.ceil(chance * counts).astype(np.int64)
        found, _ = sampler.count(sampler.stream("score"), share, seeds)
        sure, possible = known_range(sampler, seeds, found, share)
        hits, trials = hits + found * chance * counts / share, trials + share
        least, most = least + chance * sure, most + chance * possible
    return summarise(sampler, hits, trials, delta, np.minimum(least, 1), np.minimum(most, 1), trials / counts)


def pilot(sampler: Sampler, seeds: np.ndarray, hits: float, targets: np.ndarray) -> tuple[np.ndarray, float]:
    """Rough utilities of the strata that a score needs, and the nodes visited per set."""
    groups = sampler.groups
    partition = not groups.unlabelled and not groups.overlap
    members = sampler.sizes[: len(groups)] if partition else sampler.sizes
    found, sizes, visits = np.zeros(len(members), np.int64), np.zeros(len(members), np.int64), 0
    counts = np.full(len(members), min(tuning.PILOT_SETS, max(tuning.PILOT_FEWEST, tuning.PILOT_TOTAL // len(members))))
    possible = None
    while counts.any():
        more, work = sampler.count(sampler.stream("pilot"), counts, seeds)
        found, sizes, visits = found + more, sizes + counts, visits + work
        tenth_of_a_person = 10 * np.maximum(members, tuning.FINEST_SHARE)
        unsure = (found < tuning.PILOT_HITS) & (sizes < tuning.PILOT_HITS * tenth_of_a_person)
        if possible is None and ((found == 0) & (sizes > tuning.SETS_BEFORE_ASKING)).any():
            possible = np.append(sampler.reachable(seeds) > 0, sampler.chances(seeds).any())
        if possible is not None:
            unsure &= possible[: len(members)]
        counts = np.where(unsure, 3 * sizes, 0)
        if counts.sum() * visits / sizes.sum() > _allowance(sampler, hits) * tuning.PILOT_SHARE:
            break
    # Among many groups, find out which are near the worst before the real sample is shared out.
    for part in tuning.SORTING_ROUNDS if len(groups) > tuning.MANY_GROUPS else ():
        counts = plan(sampler, _cautious(found, sizes, targets), visits / sizes.sum(), part * hits, targets)
        more, work = sampler.count(sampler.stream("pilot"), counts, seeds)
        found, sizes, visits = found + more, sizes + counts, visits + work
    return _cautious(found, sizes, targets) if len(groups) > tuning.MANY_GROUPS else found / sizes, visits / sizes.sum()


def plan(sampler: Sampler, rough: np.ndarray, visits: float, hits: float, targets: np.ndarray) -> np.ndarray:
    """How many sets to draw per stratum, given the `rough` utilities and the `visits` per set."""
    m, members = len(sampler.groups), sampler.sizes[: len(rough)]
    counts = np.where(rough > 0, hits * np.maximum(1 - rough, tuning.LEAST_MISS_RATE) / np.maximum(rough, 1e-300), hits)
    counts = np.minimum(counts, hits * np.maximum(members, tuning.FINEST_SHARE))
    allowed = _allowance(sampler, hits) / max(visits, tuning.SET_COST)
    if m > tuning.MANY_GROUPS:
        levels = rough[:m] / targets
        worst = levels[levels > 0].min(initial=levels.max() or 1.0)
        gaps = 1 - worst / np.maximum(levels, worst)
        # A group needs only so many sets that its interval ends above the worst group's. The
        # narrowest margin that the allowance pays for is taken, and every group keeps a fair minimum.
        for margin in np.geomspace(tuning.NEAR, 1, 20):
            shares = (tuning.NEAR / (gaps + margin)) ** 2 + tuning.MANY_GROUPS / m * min(
                1, (2 * tuning.NEAR / margin) ** 2
            )
            if counts[:m] @ np.minimum(shares, 1) <= allowed:
                break
        counts[:m] *= np.minimum(shares, 1)
    if counts.sum() > allowed:
        # A group that is hardly reached must not take the whole allowance from the others.
        ordered = np.sort(counts)
        spent = np.cumsum(ordered) + ordered * np.arange(len(counts) - 1, -1, -1)
        counts = np.minimum(counts, np.interp(tuning.LARGEST_CLAIM * allowed, spent, ordered, left=np.inf))
        counts *= min(1.0, allowed / counts.sum())
    return whole_cycles(np.maximum(counts, tuning.FEWEST_SETS), members)


def whole_cycles(counts: np.ndarray, members: np.ndarray) -> np.ndarray:
    """Round `counts` up, to whole cycles through a stratum where it gets that far."""
    return np.where(counts >= members, np.ceil(counts / members) * members, np.ceil(counts)).astype(np.int64)


def known_range(
    sampler: Sampler, seeds: np.ndarray, hits: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """What the graph alone says of each group's utility. A large one is asked only if a sample is all or nothing."""
    groups, cascade = sampler.groups, sampler.cascade
    present = seeds[sampler.chances(seeds) == 1]
    if (hits == sizes).any() or cascade.arc_count < tuning.SMALL_ARCS:
        sure = cascade.reach(present, certain=True)
    else:
        sure = np.zeros(groups.n, bool)
        sure[present] = True
    possible = sampler.reachable(seeds) if (hits == 0).any() else np.ones(len(groups))
    return groups.shares(sure), possible


def summarise(
    sampler: Sampler,
    hits: np.ndarray,
    sizes: np.ndarray,
    delta: float,
    least: np.ndarray,
    most: np.ndarray,
    scale: np.ndarray | float = 1.0,
) -> Score:
    """Turn counts into a score. A utility is `scale` times the mean hit, and known to lie from `least` to `most`."""
    groups = sampler.groups
    m = len(groups)
    log_risk = math.log(2 * m / delta)
    means = hits / sizes, lower_limit(hits, sizes, log_risk), upper_limit(hits, sizes, log_risk)
    utilities, low, high = ((scale * mean)[:m].clip(least, most) for mean in means)
    spread = groups.n * (scale * means[0])[m] if len(hits) > m else utilities @ groups.sizes
    return Score(utilities, low, high, np.array([spread], float))


def _cautious(hits: np.ndarray, sizes: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Estimates that err low by two standard errors, but not below a level that some group is surely under."""
    rough, m = hits / sizes, len(targets)
    error = 2 * rough * np.sqrt((1 - rough) / (hits + 5))
    floor = ((rough + error)[:m] / targets)[hits[:m] > 0].min(initial=np.inf)
    rough[:m] = np.where(hits[:m] > 0, np.maximum((rough - error)[:m], np.minimum(floor * targets, 1)), 0)
    return rough


def _allowance(sampler: Sampler, hits: float) -> float:
    """The node visits that a score may cost."""
    for_arcs = max(1.0, sampler.cascade.arc_count / tuning.PLAIN_ARCS) ** tuning.ALLOWANCE_GROWTH
    for_groups = np.clip(len(sampler.groups) / tuning.MANY_GROUPS, 1, tuning.MANY_GROUPS) ** 0.5
    return hits * tuning.VISITS_PER_HIT * max(for_arcs, for_groups)
