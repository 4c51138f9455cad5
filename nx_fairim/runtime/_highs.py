"""Calls HiGHS so that a deadline and Ctrl-C really stop it.

HiGHS looks at its clock only between phases, and SciPy has no way to interrupt it. So any program
that can take long is solved in a child process, which can be killed.
"""

import pickle
import subprocess
import sys
from contextlib import suppress
from typing import Any

from nx_fairim._jit import interruptibly

_SMALL = 5_000  # nonzeros; starting a process takes longer than solving these
_GRACE = 2.0  # seconds, for the child to start and to report
_CHILD = """
import os, pickle, sys
channel = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)  # HiGHS may print
sys.path[:], program = pickle.load(sys.stdin.buffer)
from scipy.optimize import milp
pickle.dump(dict(milp(**pickle.loads(program))), channel)
channel.close()
"""


def solve(seconds: float, **program: Any) -> dict[str, Any]:
    """The result of ``scipy.optimize.milp(**program)``, which is empty if there was none in time."""
    from scipy.optimize import milp

    seconds = min(seconds, 1e6)
    program["options"] = program.get("options", {}) | {"time_limit": seconds}
    if program["constraints"].A.nnz <= _SMALL or not sys.executable:
        return dict(interruptibly(lambda: milp(**program)))
    request = pickle.dumps((sys.path, pickle.dumps(program)))
    with suppress(subprocess.TimeoutExpired):
        command = [sys.executable, "-P", "-c", _CHILD]
        child = subprocess.run(
            command, input=request, capture_output=True, timeout=1.05 * seconds + _GRACE, check=False
        )
        if child.returncode:
            raise RuntimeError(f"the solver ended with status {child.returncode}: {child.stderr.decode()[-300:]}")
        return pickle.loads(child.stdout)
    return {}
