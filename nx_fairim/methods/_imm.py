"""IMM (Tang, Shi and Xiao 2015): the most total spread, with no regard to groups."""

import numpy as np

from nx_fairim.methods._igm import imm_lists
from nx_fairim.problem._limits import Limits
from nx_fairim.problem._task import Choice, Task


def imm(task: Task, limits: Limits) -> Choice:
    _, (seeds,), _ = imm_lists(task, [task.everyone], [limits.k], np.ones(1, bool))
    return Choice(seeds)
