"""`pso-teach refresh`: run a lesson, and save it with its new results."""

import os
import re
import subprocess
from pathlib import Path

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError

from pso_teach.course import files
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook, as_bytes, read
from pso_teach.course.saving import keep_pictures
from pso_teach.publish import stamp


def execute(notebook: Notebook, path: Path, **variables: str) -> None:
    """Run every cell in a new kernel, in the notebook's own folder."""
    reached = []
    client = NotebookClient(notebook, kernel_name="python3", timeout=None, record_timing=False)
    client.on_cell_execute = lambda cell, cell_index: reached.append((cell_index + 1, cell.source))
    try:
        env = os.environ | {"TQDM_DISABLE": "1"} | variables
        client.execute(cwd=str(path.parent), env=env, stderr=subprocess.DEVNULL)  # the kernel's own log
    except (CellExecutionError, DeadKernelError) as error:
        number, source = reached[-1]
        fault = f"{error.ename}: {error.evalue}" if isinstance(error, CellExecutionError) else "the kernel died"
        fault = re.sub(r"\x1b\[[\d;]*m", "", fault)
        raise CourseError(f"{path.name}, cell {number} ({source.splitlines()[0][:60]}): {fault}") from None


def refresh(path: Path) -> None:
    """Run a lesson, and save it with pictures in place of widgets and nothing that varies between machines."""
    before = files.claim(path)
    notebook = read(path)
    execute(notebook, path)
    keep_pictures(notebook)
    notebook.metadata.pop("widgets", None)
    notebook.metadata["language_info"] = {"name": "python"}
    stamp.put_on(notebook)
    if not files.replace(path, before, as_bytes(notebook)):
        raise CourseError(f"{path.name} was changed while it ran, so it is left as it is now. Refresh it again.")
