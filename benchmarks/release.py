"""This checkout against an earlier release, call by call, each in a process of its own.

Both sets of seeds are then scored here, on the same fresh samples.
"""

import json
import os
import resource
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

from cases import CONSTANT_P, REFERENCE, SMALL_BUDGETS
from data import load

import nx_fairim as fim

LISTS = {
    "reference": (REFERENCE, 2),
    "small": (SMALL_BUDGETS, 3),
    "constant": (CONSTANT_P, 5),
    "agm": ([("uvm", "role", 30, 0.1, method) for method in ("agm-gs", "agm-us")], 3),
}


def measure(
    data: str, seed: int, name: str, attribute: str, k: int, p: float | None = None, method: str = "auto"
) -> None:
    """In the child. The first calls load the kernels."""
    warnings.simplefilter("ignore")
    for few, network, groups in ((3, "lastfm", "country"), (30, "avc", "age")):
        fim.fair_influence_maximization(load(Path(data), network), groups, few, epsilon=0.6, seed=0)
    graph = load(Path(data), name)
    with warnings.catch_warnings(record=True, action="always") as caught:
        start = time.perf_counter()
        result = fim.fair_influence_maximization(graph, attribute, k, method, p=p, seed=seed)
        seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    bound = any("max_memory" in str(warning.message) for warning in caught)
    print(json.dumps([seconds, peak, bound, result.certified_ratio or result.guarantee or 0, result.seeds]))


def rows(data: Path, seed: int, cases: list, release: Path, totals: list[float]) -> Iterator[list[object]]:
    from networks import task_for

    from nx_fairim.graph._lookup import locate

    for case in cases:
        runs = []
        for root in (release, Path(__file__).parents[1]):
            environment = os.environ | {"PYTHONPATH": f"{root}{os.pathsep}{root / 'loaders'}"}
            command = [sys.executable, __file__, "--child", json.dumps([str(data), seed, *case])]
            runs.append(json.loads(subprocess.run(command, env=environment, check=True, capture_output=True).stdout))
        graph = load(data, case[0])
        with task_for(graph, case[1], case[3] if len(case) > 3 else None, seed=seed + 1, epsilon=0.07) as task:
            old, new = (
                score.utilities.min() for score in task.score(*(locate(graph, run[-1], "seeds") for run in runs))
            )
        totals[:] = [total + run[0] for total, run in zip(totals, runs, strict=True)]
        seconds, ratios = (" → ".join(f"{run[i]:.{digits}f}" for run in runs) for i, digits in ((0, 1), (3, 3)))
        memory = " → ".join(f"{peak:.1f}{'*' * bound}" for _, peak, bound, *_ in runs)
        yield [" ".join(map(str, case)), seconds, memory, f"{new:.4f}", f"{new / old - 1:+.1%}", ratios]


if __name__ == "__main__" and sys.argv[1:2] == ["--child"]:
    measure(*json.loads(sys.argv[2]))
elif __name__ == "__main__":
    from networks import parser, print_table

    command = parser(__doc__)
    command.add_argument("--release", type=Path, required=True, help="a checkout of the release")
    command.add_argument("--lists", nargs="+", choices=LISTS, default=list(LISTS))
    options = command.parse_args()
    for title in options.lists:
        cases, target = LISTS[title]
        totals = [0.0, 0.0]
        header = [
            title,
            "seconds",
            "peak GB (* memory-bound)",
            "worst group",
            "change (≥ -1.5%)",
            "certified or guaranteed",
        ]
        print_table(header, rows(options.data, options.seed, cases, options.release.resolve(), totals))
        print(f"\n{totals[0]:.1f} s → {totals[1]:.1f} s: {totals[0] / totals[1]:.1f} times as fast (target {target}).")
