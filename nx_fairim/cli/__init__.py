"""The ``nx-fairim`` command. Internal."""

import argparse
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="nx-fairim")
    parser.add_subparsers(dest="command", required=True).add_parser("demo").add_argument(
        "--seed", type=int, default=0
    )
    options = parser.parse_args(arguments)
    from nx_fairim.cli._demo import demo

    demo(options.seed)
    return 0
