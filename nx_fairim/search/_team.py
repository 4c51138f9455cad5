"""Which node may join a seed set that is still being built, so that the limits can be met in the end."""

from typing import NamedTuple

import numpy as np

from nx_fairim._jit import bare_kernel, inner_kernel
from nx_fairim.problem._limits import Limits


class Team(NamedTuple):
    """The seeds ``seeds[:size[0]]``, and what they have `used` of each inequality."""

    limits: Limits
    seeds: np.ndarray
    size: np.ndarray
    used: np.ndarray
    cheapest: np.ndarray  # per inequality: the least cost of a node that counts for it
    overlap: np.ndarray  # per quota: the most of its labels that one node has
    lacking: np.ndarray  # per quota: the seeds that its labels still lack, and what those cost at least

    @classmethod
    def within(cls, limits: Limits) -> "Team":
        """An empty team."""
        cheapest, quotas = np.zeros(len(limits.room)), int(limits.quota.max(initial=-1)) + 1
        owners = np.repeat(np.arange(len(limits.kinds)), np.diff(limits.ptr))
        if len(limits.costs):
            cheapest[:] = limits.costs.max()
            np.minimum.at(cheapest, limits.which, limits.costs[owners])
        overlap = [np.bincount(owners[limits.quota[limits.which] == q]).max(initial=1) for q in range(quotas)]
        seeds, size = np.zeros(limits.k, np.int64), np.zeros(1, np.int64)
        return cls(
            limits, seeds, size, np.zeros(len(cheapest)), cheapest, np.array(overlap, float), np.zeros((quotas, 2))
        )

    def members(self) -> list[int]:
        return self.seeds[: self.size[0]].tolist()


@bare_kernel
def count(team: Team, v: int, sign: int) -> None:
    """Count node v in (`sign` 1) or out (-1). The caller keeps `seeds` in step."""
    limits = team.limits
    team.size[0] += sign
    if not len(limits.room):
        return
    for j in range(limits.ptr[v], limits.ptr[v + 1]):
        team.used[limits.which[j]] += sign * limits.amounts[j]
    for q in range(len(team.lacking)):
        team.lacking[q, 0] = team.lacking[q, 1] = 0
    for i in range(len(limits.room)):
        if limits.quota[i] >= 0 and team.used[i] > limits.room[i]:
            team.lacking[limits.quota[i], 0] += team.used[i] - limits.room[i]
            team.lacking[limits.quota[i], 1] += (team.used[i] - limits.room[i]) * team.cheapest[i]


@bare_kernel
def may_join(team: Team, v: int, places: int) -> bool:
    """Whether v keeps every upper limit, and leaves enough money, and enough of `places` more seeds, for each quota.

    With no places left, that is exactly whether all limits are kept. Before, a dead end is still possible.
    """
    limits = team.limits
    if not len(limits.room):
        return True
    for j in range(limits.ptr[v], limits.ptr[v + 1]):
        i = limits.which[j]
        if limits.quota[i] < 0 and team.used[i] + limits.amounts[j] > limits.room[i]:
            return False
    for q in range(len(team.lacking)):
        seeds, money = team.lacking[q, 0], team.lacking[q, 1]
        for j in range(limits.ptr[v], limits.ptr[v + 1]):
            i = limits.which[j]
            if limits.quota[i] == q and team.used[i] > limits.room[i]:
                seeds, money = seeds - 1, money - team.cheapest[i]
        if seeds > places * team.overlap[q]:
            return False
        if seeds and len(limits.costs) and team.used[-1] + limits.costs[v] + money / team.overlap[q] > limits.room[-1]:
            return False
    return True


@inner_kernel
def is_short(team: Team) -> bool:
    """Whether the limits ask for more seeds, even useless ones."""
    lacking = 0.0
    for q in range(len(team.lacking)):
        lacking += team.lacking[q, 0]
    return lacking > 0 or (len(team.used) > 0 and not team.limits.fewer and team.size[0] < team.limits.k)
