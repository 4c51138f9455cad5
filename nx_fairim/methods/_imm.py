"""IMM (Tang, Shi and Xiao 2015): the most total spread, with no regard to groups."""

import numpy as np

from nx_fairim.coverage._max_cover import rank_row
from nx_fairim.methods._igm import imm_pool
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Choice, Task


def imm(task: Task, limits: Limits) -> Choice:
    k = limits.k
    pool, _ = imm_pool(task, [task.everyone], [k], np.ones(1, bool))
    return Choice(rank_row(task, pool, 0, k).nodes)
