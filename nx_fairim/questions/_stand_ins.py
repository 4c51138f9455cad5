"""For each seed, who could best take its place."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nx_fairim.coverage._coverage import Coverage, freed_by, hits_on
from nx_fairim.coverage._cutoff import best_cutoff
from nx_fairim.coverage._shortlist import shortlist
from nx_fairim.coverage._shortlist_index import ShortlistIndex
from nx_fairim.coverage._sizing import cheap_entries, hit_goal, near_worst, settle, sizes_for, start_pool
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Task
from nx_fairim.questions import _tuning as tuning
from nx_fairim.sampling._pool import Pool


class StandIns(NamedTuple):
    """Per seed, its replacements, each with the worst-group utility that it leaves. `before` is the seeds' own."""

    before: float
    found: list[list[tuple[int, float]]]


def stand_ins(task: Task, reported: Task, limits: Limits, seeds: list[int], count: int) -> StandIns:
    """They are chosen for the rows of `task`, and then measured on fresh samples of `reported`'s."""
    pool = _pool_for(task, seeds, tuning.CHOOSING_SHARE)
    cover = Coverage(shortlist(task, pool, limits, [seeds]), task.targets)
    own, within = cover.index.local(seeds), limits.among(cover.index.nodes)
    cover.move_to(own, on_all_threads=True)
    chosen = [cover.index.nodes[_best_for(cover, within, v, count)].tolist() for v in own]
    del pool, cover

    nodes = np.unique(np.concatenate([seeds, *chosen]).astype(np.int64))
    cover = Coverage(ShortlistIndex(_pool_for(reported, seeds, 1), nodes), np.ones(len(reported.rows)))
    cover.move_to(cover.index.local(seeds), on_all_threads=True)
    found = []
    for v, others in zip(cover.seeds, chosen, strict=True):
        worst = _levels_after(cover, v, np.array(cover.index.local(others), np.int64)).min(axis=0)
        found.append(list(zip(others, worst.tolist(), strict=True)))
    if len(task.samplers) == 1 and (task.targets == task.targets[0]).all():  # the fresh samples then rank them too
        found = [sorted(others, key=lambda pair: -pair[1]) for others in found]
    return StandIns(float(cover.levels().min()), found)


def _pool_for(task: Task, seeds: Sequence[int], share: float) -> Pool:
    """A pool with this share of the usual hits for `seeds`."""
    pool, nodes = start_pool(task), np.sort(seeds)

    def wanted() -> np.ndarray:
        hits = hits_on(ShortlistIndex(pool, nodes), range(len(nodes)))
        levels = hits / pool.sizes / task.targets
        goals = near_worst(
            levels, hits, levels[levels > 0].min(initial=levels.max() or 1.0), share * hit_goal(task, len(seeds))
        )
        return np.maximum(sizes_for(pool, hits, goals), goals)  # a row that is nearly certain may not stay so

    if cutoff := best_cutoff(task, pool, seeds, wanted()):
        pool = pool.cut_at(cutoff)
    settle(pool, wanted, share * cheap_entries(task))
    return pool


def _best_for(cover: Coverage, limits: Limits, seed: int, count: int) -> np.ndarray:
    """The `count` best nodes by leximin that keep the limits in the place of `seed`."""
    allowed = limits.may_complete([v for v in cover.seeds if v != seed], len(cover.index.nodes))
    allowed[cover.seeds] = False
    nodes = np.flatnonzero(allowed)
    levels = np.sort(_levels_after(cover, seed, nodes), axis=0)[: tuning.LEVELS_COMPARED]
    return nodes[np.lexsort(-levels[::-1])[:count]]


def _levels_after(cover: Coverage, seed: int, nodes: np.ndarray) -> np.ndarray:
    """A column of levels for each of `nodes` in the place of `seed`."""
    freed = cover.state.alone[freed_by(cover.state, seed)]
    return ((cover.hits - freed[:, seed])[:, None] + cover.gain[:, nodes] + freed[:, nodes]) * cover.scale[:, None]
