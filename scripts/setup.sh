# Sourced by ./replicate and ./check, with $root set: finds a Python and prepares .venv.
for python in ${PYTHON:+"$PYTHON"} python3 python3.13 python3.12 python3.11 python ""; do
    if [ -z "$python" ]; then
        echo "axisym needs Python 3.11 or newer. Put it on PATH, or name it in PYTHON." >&2
        exit 1
    fi
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
done
"$python" "$root/scripts/bootstrap.py"
