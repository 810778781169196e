"""Execute a notebook with this interpreter, opening no network connection."""

import os
import sys
import tempfile

from axisym.bundle import NOTEBOOK_BIRTHS, ROOT


def execute(name: str, births: list[str]) -> str:
    """`births` are the only cycles that the notebook may read: its recorded inputs."""
    # jsonschema would spend over a second loading this optional checker of web addresses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import nbformat
    from jupyter_client.kernelspec import KernelSpecManager
    from jupyter_client.manager import AsyncKernelManager
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    with tempfile.TemporaryDirectory() as scratch:
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # not a user's own "python3"
            transport="ipc",
            ip=f"{scratch}/kernel",
            connection_file=f"{scratch}/kernel.json",
        )
        client = NotebookClient(
            notebook, km=manager, timeout=600, record_timing=False, coalesce_streams=True
        )
        environment = {**os.environ, NOTEBOOK_BIRTHS: " ".join(births), "IPYTHONDIR": scratch}
        client.execute(env=environment, cleanup_kc=True)
    return nbformat.writes(notebook)
