"""Parse the command line, and turn failures into one message and an exit status."""

import argparse
import os
import sys
from collections.abc import Sequence

from axisym import __version__
from axisym.cli import audit, births, run, sources, test
from axisym.errors import AxisymError, describe_os_error


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="axisym",
        description="Tests of rotational symmetry on the sphere, and a replication of "
        "García-Portugués, Paindaveine and Verdebout (2020).",
        epilog="Exit status: 0 done, 1 failed, 2 bad usage or input.",
    )
    parser.add_argument("--version", action="version", version=f"axisym {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (run, test, births, audit, sources):
        module.add_commands(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    passed_on: list[str] = []
    if words[:1] == ["run"] and "--" in words:
        words, passed_on = words[: words.index("--")], words[words.index("--") + 1 :]
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    os.environ["MPLBACKEND"] = "agg"  # A notebook's `!axisym` would pass on its own backend.
    arguments = build_parser().parse_args(test.join_negative_axis(words))
    arguments.snakemake = passed_on
    try:
        status = arguments.command(arguments) or 0
        sys.stdout.flush()
        return status
    except AxisymError as error:
        status, message = error.exit_status, str(error)
    except BrokenPipeError:  # the reader, such as `head`, has what it wanted
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        status, message = 1, describe_os_error(error)
    except MemoryError:
        status, message = 1, "out of memory; use fewer rows, or a machine with more"
    except KeyboardInterrupt:
        status, message = 130, "interrupted; the same command takes up the work again"
    print(f"axisym: error: {message}", file=sys.stderr)
    return status
