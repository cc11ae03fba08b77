"""Offline slides, from the notebooks themselves: one HTML file a lesson, which makes no request."""

import asyncio
import json
import os
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from pso_teach.course import files, lessons
from pso_teach.course.lessons import CourseError, Notebook
from pso_teach.display.web import DEMO
from pso_teach.publish.slides import sources
from pso_teach.publish.slides.cells import deck_of
from pso_teach.publish.slides.page import page, template
from pso_teach.publish.slides.running import Kernel, cells_to_run, is_untouched_lesson, loop_aside, result_of

DECK = '<meta name="generator" content="pso-teach deck">'
INDEX = '<title>Particle swarm optimisation: slides</title>\n<link rel="icon" href="data:,">'


def page_name(notebook: Path) -> str:
    """index.html is taken."""
    return f"{notebook.stem}{'_deck' * (notebook.stem.lower() == 'index')}.html"


def write_decks(notebooks: Sequence[Path], folder: Path) -> Iterator[Path]:
    """Yield each deck when it is ready, then the index. A notebook that fails does not stop the others."""
    targets = {path: folder / page_name(path) for path in notebooks}
    index = folder / "index.html"
    _refuse_strangers(dict.fromkeys(targets.values(), DECK) | {index: INDEX})
    folder.mkdir(parents=True, exist_ok=True)
    builder, faults = _Builder(), []
    with loop_aside() as loop:
        builds = [asyncio.run_coroutine_threadsafe(builder.build(*pair), loop) for pair in targets.items()]
        for build, target in zip(builds, targets.values(), strict=True):
            try:
                for warning in result_of(build):
                    print(f"Warning: {warning}", file=sys.stderr)
                yield target
            except CourseError as fault:
                faults.append(str(fault))
    _refuse_strangers({index: INDEX})
    files.deliver(index, files.contents(index), template("index.j2").render(decks=_decks_in(folder)).encode())
    yield index
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new deck.", *faults]))


class _Builder:
    def __init__(self) -> None:
        self.package = sources.package_digest()
        # The course's lessons share the cores. Other notebooks take turns, since one may write what the next reads.
        self.together, self.in_turn = asyncio.Semaphore(min(4, os.cpu_count() or 1)), asyncio.Lock()

    async def build(self, path: Path, target: Path) -> list[str]:
        """Returns the warnings."""
        before, digest, notebook = files.contents(target), sources.digest(path), lessons.read(path)
        untouched = is_untouched_lesson(notebook)
        async with self.together if untouched else self.in_turn:
            if (warnings := sources.warnings_if_current(_text(target), self.package, path)) is not None:
                return warnings
            kernel, wanted = Kernel(notebook, path), cells_to_run(notebook)
            read = []
            if wanted:
                async with kernel.started():
                    for k in wanted:
                        await kernel.run(k)
                    read = json.loads(await kernel.call("print_files_read()"))
        deck = deck_of(notebook, path)
        deck.warnings += [] if untouched else _lost_controls(notebook, path)
        if not deck.slides:
            deck.warnings.append(f"{path.name} has nothing to show on a slide.")
        used = {*deck.files, *(path.parent / name for name in read)}
        record = sources.record(self.package, digest, path.parent, used, deck.warnings)
        if not files.replace(target, before, page(deck.title, deck.slides, record).encode()):
            raise CourseError(f"{target} changed while its new deck was built, so it is left as it is.")
        return deck.warnings


def _lost_controls(notebook: Notebook, path: Path) -> list[str]:
    return [
        f"{path.name}, cell {number}: offline, a demo keeps two controls, so it lacks {', '.join(lost)}. "
        "Choose them with `controls`, or present it live."
        for number, cell in enumerate(notebook.cells, 1)
        for output in cell.get("outputs", [])
        if (lost := output.get("data", {}).get(DEMO, {}).get("left_out"))
    ]


def _refuse_strangers(marks: dict[Path, str]) -> None:
    if theirs := [str(file) for file, mark in marks.items() if os.path.lexists(file) and mark not in _text(file, 2000)]:
        raise CourseError(f"The slides would overwrite {', '.join(theirs)}. Move it, or give --out another folder.")


def _text(file: Path, length: int = -1) -> str:
    if not file.is_file():
        return ""
    with file.open(encoding="utf-8", errors="replace") as stream:
        return stream.read(length)


def _decks_in(folder: Path) -> list[tuple[str, str]]:
    """Every deck there, so that rebuilding one leaves the index whole."""
    heads = {file.name: _text(file, 2000) for file in sorted(folder.glob("*.html"))}
    titles = {name: head.partition("<title>")[2].partition("</title>")[0] for name, head in heads.items()}
    return [(name, titles[name]) for name, head in heads.items() if DECK in head]
