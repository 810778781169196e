"""Snakemake's `--logger axisym`: it tells `axisym run` how far the jobs are, and which failed."""

from dataclasses import dataclass, field
from logging import LogRecord
from typing import Optional

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent
from snakemake_interface_logger_plugins.settings import LogHandlerSettingsBase


@dataclass
class LogHandlerSettings(LogHandlerSettingsBase):
    folder: Optional[str] = field(  # noqa: UP045  # Snakemake's parser cannot read `str | None`.
        default=None, metadata={"help": "The folder that `axisym run` reads its messages from."}
    )


class LogHandler(LogHandlerBase):
    # Snakemake's own text goes on as usual, and --quiet hides nothing from us.
    writes_to_stream = writes_to_file = needs_rulegraph = has_formatter = False
    has_filter = True
    settings: LogHandlerSettings

    def emit(self, record: LogRecord) -> None:
        # Every Snakemake beside us loads this plugin, and only ours should load axisym.
        from axisym.pipeline.messages import Sender

        fields, command = vars(record), Sender(self.settings.folder)
        match fields.get("event"):
            case LogEvent.RUN_INFO:
                command.send("progress", done=0, total=fields["stats"]["total"])
            case LogEvent.PROGRESS:
                command.send("progress", done=fields["done"], total=fields["total"])
            case LogEvent.JOB_ERROR:
                command.send("failed_job", rule=fields["rule_name"], logs=fields["log"])
