"""Execute the notebooks with this interpreter, opening no network connection."""

import os
import tempfile

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from axisym.bundle import NOTEBOOK_BIRTHS, ROOT

_LONGEST_FOLDER = 70  # The whole path of the kernel's socket must fit in about 100 bytes.
_FORGET_NAMES = "get_ipython().reset(new_session=False)"
# Our figures lay themselves out, so the kernel need not draw each a second time to crop it.
_NO_CROPPING = "--InlineBackend.print_figure_kwargs={'bbox_inches': None}"


def execute(names: list[str], births: list[str]) -> list[str]:
    """`births` are the job's recorded inputs, and the only cycles that the notebooks may read.

    The notebooks share a kernel, because starting one takes longer than running a notebook.
    """
    notebooks = [nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4) for name in names]
    joined = nbformat.v4.new_notebook()
    for notebook in notebooks:
        joined.cells += [nbformat.v4.new_code_cell(_FORGET_NAMES), *notebook.cells]
    fits = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_FOLDER
    with tempfile.TemporaryDirectory(dir=None if fits else "/tmp") as scratch:
        manager = AsyncKernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),  # A user's kernels are ignored.
            transport="ipc",
            ip=f"{scratch}/kernel",
            connection_file=f"{scratch}/kernel.json",
        )
        client = NotebookClient(
            joined,
            km=manager,
            shutdown_kernel="immediate",
            extra_arguments=[_NO_CROPPING],
            timeout=600,
            record_timing=False,
            coalesce_streams=True,
        )
        environment = {**os.environ, NOTEBOOK_BIRTHS: " ".join(births), "IPYTHONDIR": scratch}
        environment.pop("MPLBACKEND", None)  # The kernel sets its own.
        client.execute(env=environment, cleanup_kc=True)
    for notebook in notebooks:
        notebook.metadata.update(joined.metadata)
        for number, cell in enumerate((c for c in notebook.cells if c.cell_type == "code"), 1):
            for part in [cell, *cell.outputs]:
                if "execution_count" in part:
                    part.execution_count = number
    return [nbformat.writes(notebook) for notebook in notebooks]
