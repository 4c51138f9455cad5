"""The page: one command on a school survey, and a report on a million nodes against its plan."""

import subprocess
import sys
import tempfile
from pathlib import Path

from networks import heavy_tailed, parser, print_table, timed

import nx_fairim as fim

if __name__ == "__main__":
    friends = parser(__doc__).parse_args().data / "friends"
    command = [Path(sys.executable).with_name("nx-fairim"), "solve", friends / "edges.csv.gz", "--directed"]
    command += ["--nodes", friends / "nodes.csv.gz", "--groups", "race", "-k", "12", "--robust", "--seed", "0"]
    command += ["--attendance", "60%", "--quota", "gender>=5", "--report"]
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.html"), Path(folder, "large.html")
        graph = heavy_tailed(20_000, 50_000, 4)  # loads the kernels
        fim.write_report(large, graph, "group", fim.fair_influence_maximization(graph, "group", 3, epsilon=0.5))
        whole, _ = timed(subprocess.run, [*command, small], check=True, capture_output=True)
        graph = heavy_tailed(10**6, 10**7, 10)
        planning, plan = timed(fim.fair_influence_maximization, graph, "group", 100, seed=0)
        writing, _ = timed(fim.write_report, large, graph, "group", plan)
        sizes = [f"{path.stat().st_size / 1e6:.2f}" for path in (small, large)]
    rows = [
        ["friends race: robust, attendance and a quota, from files to page", f"{whole:.1f} s", "60 s", sizes[0]],
        ["1M nodes, 10M arcs, k=100: the page alone", f"{writing / planning:.1f} times the plan", "3 times", sizes[1]],
    ]
    print_table(["case", "time", "target", "MB (≤ 5)"], rows)
