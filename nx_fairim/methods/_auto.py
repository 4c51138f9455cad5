"""The default method, in the four steps of docs/theory.md."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nx_fairim.bounds._proof import Bound
from nx_fairim.coverage._sizing import cheap_entries, hit_goal
from nx_fairim.methods import _tuning as tuning
from nx_fairim.methods._hub import find_hub
from nx_fairim.methods._maximin import Maximin
from nx_fairim.methods._theorems import best_theorem
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Choice, Task
from nx_fairim.sampling._scoring import hits_for
from nx_fairim.search._objective import most_useful_first


def auto(task: Task, limits: Limits, starts: Sequence[Sequence[int]] = ()) -> Choice:
    """`starts` are seed sets that the search should try as well."""
    # 1. Draw a small sample for each row.
    run = Maximin(task, limits, starts=starts)

    # 2. Shortlist nodes, and search among them.
    run.search()
    if hub := _hub_to_fix(run):
        rest = replace(task, initial=task.with_initial(hub), eligible=np.setdiff1d(task.eligible, hub))
        run = Maximin(rest, Limits(limits.k - 1), rivals=limits)
        run.search()

    # 3. Grow the sample and search again, until the worst rows are measured well or it stops being cheap.
    entries = cheap_entries(task)
    run.settle(entries)

    # 4. Certify, and go back to step 3 while sampling error is what keeps the ratio down.
    upper = 0.0
    while not run.is_zero():
        bound = run.bound()
        if not _needs_more_samples(run, bound):
            upper = bound.true
            break
        if run.pool.effort(run.wanted()) <= entries:
            run.goal *= 2
        entries = tuning.POOL_GROWTH * max(entries, run.pool.effort())
        if not run.settle(entries):
            upper = bound.true
            break
    return Choice(hub + most_useful_first(run.cover), best_theorem(task, limits.k) if limits.only_k else None, upper)


def uncertified(task: Task, limits: Limits) -> list[int]:
    """The seeds after steps 1 to 3."""
    run = Maximin(task, limits)
    run.search()
    run.settle(cheap_entries(task))
    return run.best


def _needs_more_samples(run: Maximin, bound: Bound) -> bool:
    """Whether sampling error costs the certified ratio more than epsilon, and more samples can be had."""
    task = run.task
    if run.pool.short or run.goal >= tuning.MOST_GOAL * hit_goal(task, run.limits.k):
        return False
    (check,) = task.score(run.best, hits=hits_for(tuning.CHECK_EPSILON * task.epsilon))
    ratio = (check.low / task.targets).min() / bound.true
    ratio_on_sample = min(run.level / bound.sample, 1) if bound.sample else float(run.level > 0)
    return ratio == 0 or ratio < ratio_on_sample - task.epsilon


def _hub_to_fix(run: Maximin) -> list[int]:
    """A seed to fix, if the sets are too large to store enough of them."""
    task, pool = run.task, run.pool
    affordable = min(cheap_entries(task), task.memory / tuning.BYTES_PER_ENTRY)
    if (
        not run.limits.only_k
        or len(task.samplers) > 1
        or not run.cover.hits.all()
        or pool.effort(run.wanted()) <= affordable
    ):
        return []
    node = find_hub(run.cover, pool.entries.sum() / pool.sizes.sum(), task.cascade.arcs)
    return [] if node is None else [node]
