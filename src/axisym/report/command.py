"""The command that makes a report again, worded from the settings that are not the defaults."""

from typing import Any

from axisym.configuration import Settings, load_settings

_FLAGS = ("replications", "seed")
# These change neither report: they say how a run gets its files, or what else it is asked for.
_NO_BEARING = {"mirror", "offline", "strict", "refresh", "addresses", "download", "points_per_job"}
_NO_BEARING |= {"catalogue", "cycles", "selections"}


def command(target: str, settings: Settings) -> str:
    """A setting that has no flag is only named: the manifest has its value."""
    defaults: dict[str, Any] = dict(load_settings({}))
    changed = {k: v for k, v in settings.items() if k not in _NO_BEARING and v != defaults[k]}
    words = ["axisym run", target]
    for flag in _FLAGS:
        if (value := changed.pop(flag, None)) is not None:
            words += [f"--{flag}", str(value)]
    if changed:
        words.append(f"--config FILE  # which sets {', '.join(changed)} as in manifest.json")
    return " ".join(words)
