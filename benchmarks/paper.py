"""The experiments of Rui et al.

Table 1, the worst-group curves over k, and Table 2 beside the paper's values.
"""

from collections.abc import Iterator
from pathlib import Path

import matplotlib.pyplot as plt
from data import load
from networks import parser, print_table

import nx_fairim as fim

BUDGETS = (10, 20, 30, 40, 50)
METHODS = ("myopic", "greedy", "agm-us", "agm-gs")
# Per case: the paper's rho, then its price of fairness in percent at k = 10, 30, 50 for each of METHODS.
PAPER = {
    ("avc", "gender"): (0.1889, (55.29, 49.78, 41.60), (14.66, 10.91, 9.83), (2.15, 1.78, 2.62), (1.90, 1.84, 1.90)),
    ("enz", "label"): (
        0.3347,
        (50.89, 46.27, 43.29),
        (23.78, 14.72, 13.58),
        (19.77, 16.32, 14.00),
        (15.80, 13.06, 11.38),
    ),
    ("pro", "label"): (
        0.3432,
        (52.39, 57.00, 53.77),
        (35.16, 28.39, 22.12),
        (24.93, 20.39, 18.13),
        (23.88, 18.35, 14.90),
    ),
    ("uvm", "role"): (0.1206, (66.13, 70.29, 70.82), (2.49, 2.88, 2.73), (1.73, 3.54, 7.37), (1.90, 0.66, 0.24)),
    ("uvm", "grade"): (0.2476, (65.50, 70.72, 71.19), (0.75, 1.63, 0.41), (0.69, -0.12, 1.60), (0.39, 0.65, 0.99)),
    ("ucsc", "role"): (0.1093, (76.92, 83.22, 82.75), (6.42, 1.97, 1.63), (3.06, 6.59, 9.83), (-0.46, 1.19, 1.78)),
    ("ucsc", "gender"): (0.5025, (77.26, 82.56, 83.83), (-0.10, -0.21, -0.23), (-0.22, 0.04, 1.91), (0.02, 0.21, 0.02)),
}


def table_1(data: Path) -> Iterator[list[object]]:
    for (name, attribute), (rho, *_) in PAPER.items():
        graph = load(data, name)
        groups = len(fim.groups_from(graph, attribute))
        sizes = [f"{len(graph):,}", f"{graph.number_of_edges():,}", groups]
        yield [f"{name} {attribute}", *sizes, f"{fim.group_connectivity(graph, attribute):.4f}", rho]


def table_2(data: Path, figure_path: Path) -> Iterator[list[object]]:
    figure, axes = plt.subplots(2, 4, figsize=(15, 7), layout="constrained")
    for ax, ((name, attribute), (_, *prices)) in zip(axes.flat, PAPER.items(), strict=False):
        comparison = fim.compare_methods(load(data, name), attribute, BUDGETS, ["auto", *METHODS[::-1], "imm"], seed=0)
        fim.drawing.plot_comparison(comparison, ax=ax).set_title(f"{name} by {attribute}")
        ax.get_legend().remove()
        ours = {(row.method, row.k): 100 * row.price_of_fairness for row in comparison}
        for method, theirs in zip(METHODS, prices, strict=True):
            pairs = [(ours[method, k], value) for k, value in zip((10, 30, 50), theirs, strict=True)]
            gap = max(abs(a - b) for a, b in pairs)
            yield [f"{name} {attribute}", method, *(f"{a:.1f} ({b:.1f})" for a, b in pairs), f"{gap:.1f}"]
    axes.flat[-1].legend(*axes.flat[0].get_legend_handles_labels(), loc="center", frameon=False)
    axes.flat[-1].set_axis_off()
    figure.savefig(figure_path, dpi=90)


if __name__ == "__main__":
    command = parser(__doc__)
    command.add_argument("--figure", type=Path, default=Path("paper.png"), help="where the curves go")
    options = command.parse_args()
    print_table(["case", "nodes", "edges", "groups", "rho", "paper's rho"], table_1(options.data))
    header = ["case", "method", "k=10 (paper)", "k=30 (paper)", "k=50 (paper)", "largest gap"]
    print_table(header, table_2(options.data, options.figure))
    print(f"\nThe curves are in {options.figure}.")
