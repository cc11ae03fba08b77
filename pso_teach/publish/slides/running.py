"""Running a notebook for its slides, a cell at a time, in a kernel of its own."""

import asyncio
import contextlib
import os
import re
import subprocess
import threading
from collections.abc import AsyncIterator, Iterator
from concurrent import futures
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat.v4 import new_code_cell

from pso_teach.course.lessons import CourseError, Notebook, tags
from pso_teach.publish import stamp
from pso_teach.publish.slides.cells import HIDDEN, slide_types

IN_KERNEL = "__import__('importlib').import_module('pso_teach.publish.slides.in_kernel')"  # it leaves no name behind


def is_untouched_lesson(notebook: Notebook) -> bool:
    """Other notebooks may read files, which can change under their saved results."""
    return stamp.is_current(notebook) and any("setup" in tags(cell) for cell in notebook.cells)


def is_explorer(cell: Any) -> bool:
    """As its saved result shows."""
    return any("pso_teach" in output.get("metadata", {}) for output in cell.get("outputs", []))


def cells_to_run(notebook: Notebook) -> list[int]:
    """An untouched lesson runs up to its last demo. The replication after it shows its saved results."""
    shown = [kind not in HIDDEN for kind in slide_types(notebook)]
    cells = list(enumerate(notebook.cells))
    if is_untouched_lesson(notebook):
        cells = cells[: max((k + 1 for k, cell in cells if shown[k] and is_explorer(cell)), default=0)]
    # Claims are slow, show nothing, and would refuse a lecturer's own settings.
    return [k for k, cell in cells if cell.cell_type == "code" and (shown[k] or "claims" not in tags(cell))]


@contextlib.contextmanager
def loop_aside() -> Iterator[asyncio.AbstractEventLoop]:
    """An event loop in a thread of its own, since the caller may have one already.

    However the block ends, Ctrl-C included, its tasks are cancelled and given time to stop their kernels.
    """
    loop, stop = asyncio.SelectorEventLoop(), asyncio.Event()  # the kind that zmq needs on Windows

    def turn() -> None:
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            runner.run(stop.wait())

    (thread := threading.Thread(target=turn, daemon=True)).start()
    try:
        yield loop
    finally:
        loop.call_soon_threadsafe(stop.set)
        thread.join()


def result_of(future: futures.Future[Any]) -> Any:
    while not futures.wait([future], timeout=0.2).done:  # on Windows, Ctrl-C cannot end a wait without a limit
        pass
    return future.result()


class Kernel:
    def __init__(self, notebook: Notebook, path: Path) -> None:
        self.notebook, self.path, self.kinds = notebook, path, slide_types(notebook)
        options: Any = {"timeout": None, "record_timing": False, "store_widget_state": False, "coalesce_streams": True}
        self.client: Any = NotebookClient(notebook, kernel_name="python3", **options)
        self.client.widget_registry = {}  # so that what an Output widget would catch goes to its cell

    @contextlib.asynccontextmanager
    async def started(self) -> AsyncIterator[None]:
        """nbclient's own context would take over Ctrl-C."""
        manager = self.client.create_kernel_manager()
        env = os.environ | {"TQDM_DISABLE": "1"}
        try:
            await self.client.async_start_new_kernel(cwd=str(self.path.parent), env=env, stderr=subprocess.DEVNULL)
            await self.client.async_start_new_kernel_client()
            await self.call("take_over()")
            yield
        finally:
            if self.client.kc:
                self.client.kc.stop_channels()
            if manager.has_kernel:
                await manager.shutdown_kernel(now=True)

    async def call(self, code: str) -> str:
        """Call a function of `in_kernel`, and give back what it prints."""
        cell = new_code_cell(f"{IN_KERNEL}.{code}")
        self.notebook.cells.append(cell)  # nbclient stores a cell that it has run
        try:
            await self._execute(len(self.notebook.cells) - 1, self.path.name, store_history=False)
        finally:
            self.notebook.cells.pop()
        return "".join(output.text for output in cell.outputs if output.get("name") == "stdout")

    async def run(self, k: int) -> None:
        """Raises CourseError if the cell fails."""
        self.client.kc.execute(f"{IN_KERNEL}.set_shown({self.kinds[k] not in HIDDEN})", silent=True)
        first_line = self.notebook.cells[k].source.strip().partition("\n")[0]
        await self._execute(k, f"{self.path.name}, cell {k + 1} ({first_line[:60]})")

    async def _execute(self, k: int, place: str, **options: Any) -> None:
        try:
            await self.client.async_execute_cell(self.notebook.cells[k], k, **options)
        except CellExecutionError as error:
            raise CourseError(re.sub(r"\x1b\[[\d;]*m", "", f"{place}: {error.ename}: {error.evalue}")) from None
        except DeadKernelError:
            if (task := asyncio.current_task()) and task.cancelling():  # nbclient takes Ctrl-C for a death
                raise asyncio.CancelledError from None
            raise KernelDied(f"{place}: the kernel died") from None


class KernelDied(CourseError):
    pass
