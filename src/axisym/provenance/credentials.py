"""Take the passwords and tokens out of a folder in which an earlier release wrote them."""

import html
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from axisym import files
from axisym.catalogues.fetching.addresses import without_credentials
from axisym.catalogues.fetching.copies import remove_credentials
from axisym.provenance.manifest import MANIFEST, earlier_manifest, known_results
from axisym.provenance.receipts import RECEIPTS, stored_receipts


def _addresses_with_credentials(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield from (word for word in value.split() if without_credentials(word) != word)
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _addresses_with_credentials(item)


def _replace_in(path: Path, replacements: dict[str, str]) -> None:
    content = path.read_bytes()
    for old in sorted(replacements, key=len, reverse=True):
        content = content.replace(old.encode(), replacements[old].encode())
    files.write_if_changed(path, content)


def clean_folder(root: Path) -> None:
    """Shorten each such address wherever it stands, and record the results' new checksums."""
    manifest = earlier_manifest(root)
    # New receipts are searched too, since a job may have copied the note of an old download.
    addresses = set(_addresses_with_credentials([manifest, *stored_receipts(root).values()]))
    if not addresses:
        return
    remove_credentials(root)
    replacements = {
        written(address): written(without_credentials(address))
        for address in addresses
        for written in (str, html.escape)
    }
    new_checksums = {}
    for name, result in known_results(root, manifest["results"] if manifest else {}).items():
        if files.has_checksum(root / name, result["sha256"]):
            _replace_in(root / name, replacements)
            if (checksum := files.sha256(root / name)) != result["sha256"]:
                new_checksums[result["sha256"]] = checksum
    for pattern in (MANIFEST, f"{RECEIPTS}/**/*.json"):
        for path in root.glob(pattern):
            _replace_in(path, replacements | new_checksums)
    for pattern in ("logs/**/*.log", ".snakemake/*/*", ".snakemake/axisym/supply/*"):
        for path in filter(Path.is_file, root.glob(pattern)):
            _replace_in(path, replacements)
