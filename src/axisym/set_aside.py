"""Move a file out of the way without losing it."""

import os
import shutil
from itertools import chain, count
from pathlib import Path

from axisym.files import has_checksum, sha256


def set_aside(name: str | Path, root: Path = Path(), copy: Path | None = None) -> Path:
    """Move `name`, or a `copy` of it, to set-aside/. Returns the new path, relative to `root`."""
    name = Path(name)
    path, folder = copy or root / name, Path("set-aside") / name.parent
    checksum = sha256(path) if path.is_file() else None
    if checksum:
        stem = f"{name.stem}.{checksum[:8]}"
        names = chain([stem + name.suffix], (f"{stem}.{n}{name.suffix}" for n in count(2)))
    else:
        names = chain(f"{name.name}.{n}" for n in count(1))

    def is_free(place: Path) -> bool:
        """A place that already holds the same content is free too, since nothing is lost."""
        if not os.path.lexists(place):
            return True
        links = path.is_symlink() or place.is_symlink()
        return checksum is not None and not links and has_checksum(place, checksum)

    target = next(folder / each for each in names if is_free(root / folder / each))
    (root / folder).mkdir(parents=True, exist_ok=True)
    shutil.move(path, root / target)
    return target
