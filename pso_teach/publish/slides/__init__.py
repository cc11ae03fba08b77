"""Offline slides, from the notebooks themselves: one HTML file a lesson, which makes no request."""

import asyncio
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from pso_teach.course import files, lessons
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import Notebook
from pso_teach.display.web import DEMO
from pso_teach.publish import module, pages, stamp
from pso_teach.publish.kernel import loop_in_thread, result_of
from pso_teach.publish.slides.cells import deck_of, warnings_about_code, with_code_shown, with_tables_on_slides
from pso_teach.publish.slides.exercises import allow_for_blanks, without_secrets
from pso_teach.publish.slides.page import page, template
from pso_teach.publish.slides.running import SlideKernel, cells_to_run

DECK = '<meta name="generator" content="pso-teach deck">'  # in the head of each deck, and of their index
SHORT_START = '<meta name="short-start">'  # in the head of the page or deck that a module has in place of lesson 0
INDEX = "index.html"
HEAD = 2000  # characters


def page_name(notebook: Path) -> str:
    """The name of a notebook's HTML file."""
    if notebook.stem.lower() == "index":  # index.html is taken
        return f"{notebook.stem}_deck.html"
    return f"{notebook.stem}.html"


def as_module(paths: Sequence[Path], folder: Path, mark: str) -> tuple[dict[Path, Notebook], list[str]]:
    """Read the notebooks, as a module with the pages in `folder` that have the `mark`. Also gives what went wrong."""
    notebooks = {}
    faults = []
    for path in paths:
        try:
            notebooks[path.name] = lessons.read(path)
        except CourseError as fault:
            faults.append(str(fault))

    present = []
    for file in folder.glob("*.html"):
        head = _head(file)
        is_renewed = SHORT_START in head and module.has_lessons(notebooks)  # its contents must list the new pages
        if mark in head and file.name != INDEX and not is_renewed:
            present.append(_notebook_name(file))

    places = {module.START: folder / module.START} | {path.name: path for path in paths}
    mended = module.standing_alone(notebooks, present)
    return {places[name]: notebook for name, notebook in mended.items()}, faults


def _notebook_name(page: Path) -> str:
    """The opposite of `page_name`."""
    if page.stem.lower() == "index_deck":
        return f"{page.stem.removesuffix('_deck')}.ipynb"
    return f"{page.stem}.ipynb"


def write_decks(
    paths: Sequence[Path], folder: Path, with_solutions: bool = True, *, show_code: bool = False, saved: bool = False
) -> Iterator[Path]:
    """Yield each deck when it is ready, then the index. A notebook that fails does not stop the others.

    `with_solutions`, an answer cell runs as its author solved it. Otherwise it runs blank, as in a handout.
    With `show_code`, every cell shows its code. With `saved`, nothing runs, and cells show the results in the file.
    """
    notebooks, faults = as_module(paths, folder, DECK)
    before = pages.claim([*map(page_name, notebooks), INDEX], folder, DECK)
    builder = _Builder(with_solutions, show_code=show_code, saved=saved)
    written = []
    with loop_in_thread() as loop:
        builds = []
        for path, notebook in notebooks.items():
            target = folder / page_name(path)
            work = builder.build(notebook, path, target, before[target.name])
            builds.append((target, asyncio.run_coroutine_threadsafe(work, loop)))
        for target, build in builds:
            try:
                for warning in result_of(build):
                    print(f"Warning: {warning}", file=sys.stderr)
                written.append(target.name)
                yield target
            except CourseError as fault:
                faults.append(str(fault))
    listed = _decks_in(folder)
    contents = template("index.j2").render(decks=listed, seal=files.UNSEALED)
    _write(folder / INDEX, before[INDEX], contents)
    yield folder / INDEX
    pages.warn_of_older([name for name, _ in listed], written, folder)
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new deck.", *faults]))


class _Builder:
    """Builds several decks at once.

    The course's lessons share the cores. Other notebooks take turns, since one may write what the next reads.
    """

    def __init__(self, with_solutions: bool, *, show_code: bool, saved: bool) -> None:
        self.with_solutions = with_solutions
        self.show_code = show_code
        self.saved = saved
        self.package = stamp.package_digest()
        self.together = asyncio.Semaphore(min(4, os.cpu_count() or 1))
        self.in_turn = asyncio.Lock()

    async def build(self, notebook: Notebook, path: Path, target: Path, before: bytes | None) -> list[str]:
        """Write the notebook's deck to `target`, which held `before`. Returns the warnings."""
        notebook = without_secrets(notebook, path.name, self.with_solutions)
        allow_for_blanks(notebook)
        if module.is_short_start(notebook):
            notebook = with_tables_on_slides(notebook)
        if self.show_code:
            notebook = with_code_shown(notebook)
        if self.saved:
            return _write_deck(notebook, path, target, before)
        if stamp.has_only_course_code(notebook):
            async with self.together:
                return await self._build_lesson(notebook, path, target, before)
        async with self.in_turn:
            try:
                await _run(notebook, path)
            except CourseError as fault:
                raise CourseError(
                    f"{fault}\nWith --saved, nothing runs, and the slides show its saved results."
                ) from None
            return _write_deck(notebook, path, target, before) + _lost_controls(notebook, path)

    async def _build_lesson(self, notebook: Notebook, path: Path, target: Path, before: bytes | None) -> list[str]:
        """A lesson's code reads only the package, so its deck can stay while all that it is made from is the same."""
        draft = deck_of(notebook, path)  # before the run, it already holds the text, the pictures and the layout
        made_from = stamp.digest(self.package, stamp.notebook_digest(notebook), page(draft.title, draft.slides))
        if made_from in _head(target):
            return draft.warnings
        await _run(notebook, path)
        return _write_deck(notebook, path, target, before, made_from)


async def _run(notebook: Notebook, path: Path) -> None:
    """Run the cells that the deck needs."""
    wanted = cells_to_run(notebook)
    if not wanted:
        return
    kernel = SlideKernel(notebook, path)
    async with kernel.started():
        for k in wanted:
            await kernel.run(k)


def _write_deck(notebook: Notebook, path: Path, target: Path, before: bytes | None, made_from: str = "") -> list[str]:
    """Write the deck of a notebook that has run. Returns the warnings."""
    deck = deck_of(notebook, path)
    if not deck.slides:
        deck.warnings.append(f"{path.name} has nothing to show on a slide.")
    text = page(deck.title, deck.slides, made_from, is_short_start=module.is_short_start(notebook))
    _write(target, before, text)
    return deck.warnings + warnings_about_code(notebook, path)


def _write(target: Path, before: bytes | None, text: str) -> None:
    if not files.replace(target, before, files.seal(text.encode())):
        raise CourseError(f"{target} changed while the slides were built, so it is left as it is.")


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


def _head(file: Path) -> str:
    if not file.is_file():
        return ""
    with file.open(encoding="utf-8", errors="replace") as stream:
        return stream.read(HEAD)


def _decks_in(folder: Path) -> list[tuple[str, str]]:
    """The file name and the title of every deck there, so that rebuilding one leaves the index whole."""
    decks = []
    for file in sorted(folder.glob("*.html")):
        head = _head(file)
        if DECK in head and file.name != INDEX:
            title = head.partition("<title>")[2].partition("</title>")[0]
            decks.append((file.name, title))
    return decks
