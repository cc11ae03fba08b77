"""The one way to run a notebook: a cell at a time, in a kernel of its own."""

import asyncio
import contextlib
import os
import re
import subprocess
import threading
from collections.abc import AsyncIterator, Iterable, Iterator
from concurrent import futures
from pathlib import Path
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat.v4 import new_code_cell

from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook

COLOUR_CODE = r"\x1b\[[\d;]*m"  # as a terminal reads it


class KernelDied(CourseError):
    """No further cell can run."""


class Kernel:
    """Runs a notebook's cells in its own folder, and stores their results in it. Use it within `started`."""

    def __init__(self, notebook: Notebook, path: Path) -> None:
        self.notebook = notebook
        self.path = path
        options: Any = {"timeout": None, "record_timing": False, "store_widget_state": False, "coalesce_streams": True}
        self.client: Any = NotebookClient(notebook, kernel_name="python3", **options)
        self.client.widget_registry = {}  # so that what an Output widget would catch goes to its cell

    @contextlib.asynccontextmanager
    async def started(self) -> AsyncIterator[None]:
        """Keep a kernel alive during the block. nbclient's own context would take over Ctrl-C."""
        manager = self.client.create_kernel_manager()
        env = os.environ | {"TQDM_DISABLE": "1"}
        ended_well = False
        try:
            await self.client.async_start_new_kernel(cwd=str(self.path.parent), env=env, stderr=subprocess.DEVNULL)
            await self.client.async_start_new_kernel_client()
            yield
            ended_well = True
        finally:
            if self.client.kc:
                self.client.kc.stop_channels()
            if manager.has_kernel:
                await manager.shutdown_kernel(now=not ended_well)  # given time, it closes the notebook's files

    async def run(self, k: int) -> None:
        """Run cell number k. Raises CourseError if it fails."""
        cell = self.notebook.cells[k]
        first_line = cell.source.strip().partition("\n")[0]
        if cell.cell_type == "code" and not first_line:
            cell.outputs = []  # nbclient passes over an empty cell, and would leave its old results
        await self._execute(k, place=f"{self.path.name}, cell {k + 1} ({first_line[:60]})")

    async def run_extra(self, code: str) -> None:
        """Run some code that is not the notebook's."""
        self.notebook.cells.append(new_code_cell(code))  # nbclient stores a cell that it has run
        try:
            await self._execute(len(self.notebook.cells) - 1, place=self.path.name, store_history=False)
        finally:
            self.notebook.cells.pop()

    async def _execute(self, k: int, place: str, **options: Any) -> None:
        try:
            await self.client.async_execute_cell(self.notebook.cells[k], k, **options)
        except CellExecutionError as error:
            raise CourseError(re.sub(COLOUR_CODE, "", f"{place}: {error.ename}: {error.evalue}")) from None
        except DeadKernelError:
            task = asyncio.current_task()
            if task and task.cancelling():  # nbclient takes Ctrl-C for a death
                raise asyncio.CancelledError from None
            raise KernelDied(f"{place}: the kernel died") from None


def execute(notebook: Notebook, path: Path, cells: Iterable[int] | None = None) -> None:
    """Run the `cells` with these numbers, or all, in a new kernel. It returns when they are done."""
    numbers = range(len(notebook.cells)) if cells is None else cells

    async def run_cells() -> None:
        kernel = Kernel(notebook, path)
        async with kernel.started():
            for k in numbers:
                await kernel.run(k)

    with loop_in_thread() as loop:
        result_of(asyncio.run_coroutine_threadsafe(run_cells(), loop))


@contextlib.contextmanager
def loop_in_thread() -> Iterator[asyncio.AbstractEventLoop]:
    """An event loop in a thread of its own, since the caller may have one already.

    However the block ends, Ctrl-C included, its tasks are cancelled and given time to stop their kernels.
    """
    loop = asyncio.SelectorEventLoop()  # the kind that zmq needs on Windows
    stop = asyncio.Event()

    def run_until_stopped() -> None:
        with asyncio.Runner(loop_factory=lambda: loop) as runner:
            runner.run(stop.wait())

    thread = threading.Thread(target=run_until_stopped, daemon=True)
    thread.start()
    try:
        yield loop
    finally:
        loop.call_soon_threadsafe(stop.set)
        thread.join()


def result_of(future: futures.Future[Any]) -> Any:
    """Wait for a task of that loop, in a way that Ctrl-C can end."""
    while not futures.wait([future], timeout=0.2).done:  # on Windows, Ctrl-C cannot end a wait without a limit
        pass
    return future.result()
