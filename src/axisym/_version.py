"""The release number, apart from all that a job's result depends on."""

__version__ = "1.2.0"
