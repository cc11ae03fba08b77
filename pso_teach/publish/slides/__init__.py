"""Offline slides, from the notebooks themselves: one HTML file a lesson, which makes no request."""

import asyncio
import json
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from pso_teach.course import files, lessons
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook
from pso_teach.display.web import DEMO
from pso_teach.publish.kernel import loop_in_thread, result_of
from pso_teach.publish.slides import sources
from pso_teach.publish.slides.cells import deck_of
from pso_teach.publish.slides.page import page, template
from pso_teach.publish.slides.running import SlideKernel, cells_to_run, is_untouched_lesson

# These marks, in the head of a file, show that we wrote it.
DECK = '<meta name="generator" content="pso-teach deck">'
INDEX = '<title>Particle swarm optimisation: slides</title>\n<link rel="icon" href="data:,">'
HEAD = 2000  # characters


def page_name(notebook: Path) -> str:
    """The name of a notebook's HTML file."""
    if notebook.stem.lower() == "index":  # index.html is taken
        return f"{notebook.stem}_deck.html"
    return f"{notebook.stem}.html"


def write_decks(notebooks: Sequence[Path], folder: Path) -> Iterator[Path]:
    """Yield each deck when it is ready, then the index. A notebook that fails does not stop the others."""
    targets = {path: folder / page_name(path) for path in notebooks}
    index = folder / "index.html"
    _refuse_others_files(dict.fromkeys(targets.values(), DECK) | {index: INDEX})
    folder.mkdir(parents=True, exist_ok=True)
    builder = _Builder()
    faults = []
    with loop_in_thread() as loop:
        builds = []
        for path, target in targets.items():
            builds.append((target, asyncio.run_coroutine_threadsafe(builder.build(path, target), loop)))
        for target, build in builds:
            try:
                for warning in result_of(build):
                    print(f"Warning: {warning}", file=sys.stderr)
                yield target
            except CourseError as fault:
                faults.append(str(fault))
    _refuse_others_files({index: INDEX})
    contents = template("index.j2").render(decks=_decks_in(folder))
    files.deliver(index, files.contents(index), contents.encode())
    yield index
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new deck.", *faults]))


class _Builder:
    """Builds several decks at once.

    The course's lessons share the cores. Other notebooks take turns, since one may write what the next reads.
    """

    def __init__(self) -> None:
        self.package = sources.package_digest()
        self.together = asyncio.Semaphore(min(4, os.cpu_count() or 1))
        self.in_turn = asyncio.Lock()

    async def build(self, path: Path, target: Path) -> list[str]:
        """Write the notebook's deck to `target`, unless the one there is current. Returns the warnings."""
        before = files.contents(target)
        digest = sources.digest(path)
        notebook = lessons.read(path)
        untouched = is_untouched_lesson(notebook)
        async with self.together if untouched else self.in_turn:
            warnings = sources.warnings_if_current(_text(target), self.package, path)
            if warnings is not None:
                return warnings
            files_read = await _run(notebook, path)

        deck = deck_of(notebook, path)
        if not untouched:
            deck.warnings += _lost_controls(notebook, path)
        if not deck.slides:
            deck.warnings.append(f"{path.name} has nothing to show on a slide.")
        record = sources.record(self.package, digest, path.parent, deck.files | files_read, deck.warnings)
        text = page(deck.title, deck.slides, record)
        if not files.replace(target, before, text.encode()):
            raise CourseError(f"{target} changed while its new deck was built, so it is left as it is.")
        return deck.warnings


async def _run(notebook: Notebook, path: Path) -> set[Path]:
    """Run the cells that the deck needs. Returns the lecturer's own files that they read."""
    wanted = cells_to_run(notebook)
    if not wanted:
        return set()
    kernel = SlideKernel(notebook, path)
    async with kernel.started():
        for k in wanted:
            await kernel.run(k)
        names = json.loads(await kernel.call("print_files_read()"))
    return {path.parent / name for name in names}


def _lost_controls(notebook: Notebook, path: Path) -> list[str]:
    """A warning for each demo that has more controls than an offline deck keeps."""
    warnings = []
    for number, cell in enumerate(notebook.cells, 1):
        for output in cell.get("outputs", []):
            demo = output.get("data", {}).get(DEMO, {})
            lost = demo.get("left_out")
            if lost:
                warnings.append(
                    f"{path.name}, cell {number}: offline, a demo keeps two controls, so it lacks {', '.join(lost)}. "
                    "Choose them with `controls`, or present it live."
                )
    return warnings


def _refuse_others_files(marks: dict[Path, str]) -> None:
    """Raise if one of these files exists without its mark, and so is somebody else's."""
    theirs = [str(file) for file, mark in marks.items() if os.path.lexists(file) and mark not in _text(file, HEAD)]
    if theirs:
        raise CourseError(f"The slides would overwrite {', '.join(theirs)}. Move it, or give --out another folder.")


def _text(file: Path, length: int = -1) -> str:
    if not file.is_file():
        return ""
    with file.open(encoding="utf-8", errors="replace") as stream:
        return stream.read(length)


def _decks_in(folder: Path) -> list[tuple[str, str]]:
    """The file name and the title of every deck there, so that rebuilding one leaves the index whole."""
    decks = []
    for file in sorted(folder.glob("*.html")):
        head = _text(file, HEAD)
        if DECK in head:
            title = head.partition("<title>")[2].partition("</title>")[0]
            decks.append((file.name, title))
    return decks
