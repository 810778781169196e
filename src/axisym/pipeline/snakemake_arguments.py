"""Snakemake's own command line, read by its own parser."""

from argparse import Namespace
from typing import NoReturn

from axisym.errors import InputError

_RUN_NO_JOB = (
    "dryrun dag rulegraph filegraph d3dag summary detailed_summary lint unlock print_compilation "
    "list_rules list_target_rules list_changes list_input_changes list_params_changes "
    "list_untracked list_conda_envs cleanup_metadata archive"
)


def usage_error(message: str) -> NoReturn:
    raise InputError(f"Snakemake's arguments: {message.partition(' (choose from')[0]}")


def parse(words: list[str]) -> Namespace:
    from snakemake.cli import get_argument_parser  # slow, and most runs pass nothing on

    parser = get_argument_parser()
    parser.error = usage_error
    return parser.parse_args(words)


def only_inspects(parsed: Namespace) -> bool:
    reports = (parsed.report or parsed.reporter) and not parsed.report_after_run
    asked = (getattr(parsed, option, None) for option in _RUN_NO_JOB.split())
    return bool(reports or any(asked) or parsed.executor == "dryrun")
