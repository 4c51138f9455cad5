"""The ``nx-fairim`` command. Its modules are internal."""

import io
import os
import re
import sys
import warnings
from collections.abc import Sequence

from nx_fairim._tables import printable
from nx_fairim.cli._parser import UsageError, build_parser

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. A mistake gets one line; notes follow a success."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = build_parser().parse_args(arguments)
    except UsageError as error:
        _say("error", error)
        return 2

    # These load numpy and numba, which --help has no use for.
    import networkx as nx

    from nx_fairim.cli._commands import run

    try:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", UserWarning)
            run(options)
            sys.stdout.flush()
    except KeyboardInterrupt:
        _say("error", "interrupted")
        return 130
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, TypeError, OSError, ImportError, MemoryError, RuntimeError, nx.NetworkXException) as error:
        _say("error", error)
        return 1
    for message in dict.fromkeys(str(note.message) for note in notes):
        _say("note", message)
    return 0


def _say(kind: str, message: object) -> None:
    text = re.sub(r"(://[^:/\s]*:)\S*@", r"\1***@", " ".join(str(message).split()))
    print(f"nx-fairim: {kind}: {printable(text)}", file=sys.stderr)
