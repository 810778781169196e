#!/bin/sh
# Rewrite requirements.lock from pyproject.toml. Needs uv; add --upgrade for newer versions.
cd "$(dirname "$0")/.." && exec uv pip compile pyproject.toml --extra dev --universal \
    --python-version 3.11 --generate-hashes --no-annotate --quiet \
    --custom-compile-command scripts/relock.sh -o requirements.lock "$@"
