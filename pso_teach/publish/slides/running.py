"""Running a notebook for its slides: which cells, and a kernel in which explorers show as demos."""

import contextlib
from collections.abc import AsyncIterator
from pathlib import Path
from typing import Any

from pso_teach.course.lessons import Notebook, tags
from pso_teach.publish import stamp
from pso_teach.publish.kernel import Kernel
from pso_teach.publish.slides.cells import HIDDEN, slide_types

IN_KERNEL = "__import__('importlib').import_module('pso_teach.publish.slides.in_kernel')"  # it leaves no name behind


def is_explorer(cell: Any) -> bool:
    """Whether the cell's saved result is an explorer's picture."""
    return any(output.get("metadata", {}).get("pso_teach") == "explorer" for output in cell.get("outputs", []))


def cells_to_run(notebook: Notebook) -> list[int]:
    """The numbers of the code cells that a deck must run.

    A lesson whose saved results are current runs up to its last demo. The replication after it shows those results.
    """
    shown = [kind not in HIDDEN for kind in slide_types(notebook)]
    cells = notebook.cells
    if stamp.is_current(notebook):
        demos = [k for k, cell in enumerate(cells) if shown[k] and is_explorer(cell)]
        cells = cells[: demos[-1] + 1] if demos else []
    wanted = []
    for k, cell in enumerate(cells):
        # Claims are slow, show nothing, and would refuse a lecturer's own settings.
        is_hidden_claim = "claims" in tags(cell) and not shown[k]
        if cell.cell_type == "code" and not is_hidden_claim:
            wanted.append(k)
    return wanted


class SlideKernel(Kernel):
    """A kernel that has loaded `in_kernel`, and tells it which cells are on a slide."""

    def __init__(self, notebook: Notebook, path: Path) -> None:
        super().__init__(notebook, path)
        self.is_shown = [kind not in HIDDEN for kind in slide_types(notebook)]

    @contextlib.asynccontextmanager
    async def started(self) -> AsyncIterator[None]:
        async with super().started():
            await self.call("take_over()")
            yield

    async def call(self, code: str) -> None:
        """Call a function of `in_kernel`."""
        await self.run_extra(f"{IN_KERNEL}.{code}")

    async def run(self, k: int) -> None:
        self.client.kc.execute(f"{IN_KERNEL}.set_shown({self.is_shown[k]})", silent=True)
        await super().run(k)
