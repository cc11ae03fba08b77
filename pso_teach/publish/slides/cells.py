"""Which of a notebook's cells go on which slide."""

import copy
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from nbformat.v4 import new_markdown_cell, new_notebook

from pso_teach.course.lessons import Notebook, tags, title_of
from pso_teach.publish.slides.exercises import makes_no_slide, waits_for_an_answer
from pso_teach.publish.slides.headings import divided
from pso_teach.publish.slides.markup import Markup

HIDDEN = ("skip", "notes")
LONG = 40  # lines; more are too small to read from the back
ROWS = 9  # of a table that is divided between slides
WAITING = '<p class="waiting">Python has not reached this yet.</p>'
NEEDS_ANSWER = '<p class="waiting">This needs the answer to an exercise. Run it in your notebook.</p>'


@dataclass
class Slide:
    cell: int  # the index of its first cell
    parts: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Deck:
    title: str
    slides: list[Slide]
    warnings: list[str]


def _given_types(notebook: Notebook) -> list[str]:
    return [cell.metadata.get("slideshow", {}).get("slide_type") or "" for cell in notebook.cells]


def is_written_for_slides(notebook: Notebook) -> bool:
    return bool({"slide", "subslide"} & set(_given_types(notebook)))


def slide_types(notebook: Notebook) -> list[str]:
    """Each cell's slide type. In a notebook that has none, a slide starts after a result; `deck_of` adds headings."""
    kinds = _given_types(notebook)
    if is_written_for_slides(notebook):
        return kinds
    guessed = []
    after_result = False
    for cell, kind in zip(notebook.cells, kinds, strict=True):
        if kind in HIDDEN or makes_no_slide(cell):
            guessed.append(kind)
            continue
        starts_slide = after_result and kind != "fragment"
        guessed.append("slide" if starts_slide else kind)
        after_result = bool(cell.get("outputs"))
    return guessed


def with_code_shown(notebook: Notebook) -> Notebook:
    """A copy in which each code cell on a slide has the tag `show-code`. Judges and bare checks stay away."""
    result = copy.deepcopy(notebook)
    for cell, kind in zip(result.cells, _given_types(result), strict=True):
        if cell.cell_type == "code" and cell.source.strip() and kind not in HIDDEN and not makes_no_slide(cell):
            cell.metadata["tags"] = sorted(tags(cell) | {"show-code"})
    return result


def warnings_about_code(notebook: Notebook, path: Path) -> list[str]:
    """A warning if all the code is left out of a notebook whose author may not expect that."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
    if is_written_for_slides(notebook) or not code or any("show-code" in tags(cell) for cell in code):
        return []
    return [f"{path.name} has no slide types, and its slides show results without code. --show-code shows it too."]


def with_tables_on_slides(notebook: Notebook) -> Notebook:
    """A module's start notebook with its skipped sections as slides, since whoever has only the decks needs them."""
    cells = []
    for cell, kind in zip(notebook.cells, slide_types(notebook), strict=True):
        is_section = cell.source.startswith("## ")
        if kind != "skip" or not is_section:
            cells.append(cell)
            continue
        for section in re.split(r"(?m)^(?=## )", cell.source):
            for text in _divided(section):
                cells.append(new_markdown_cell(text, metadata={"slideshow": {"slide_type": "slide"}}))
    return new_notebook(cells=cells)


def _divided(section: str) -> list[str]:
    """A text with one table, in pieces that each fit a slide and repeat the table's head."""
    table = re.search(r"(?m)^(\|.*\n\|.*\n)((?:\|.*\n?)+)", section)
    if not table:
        return [section]
    head = table[1]
    rows = table[2].splitlines(keepends=True)
    pieces = [head + "".join(rows[k : k + ROWS]) for k in range(0, len(rows), ROWS)]
    pieces[0] = section[: table.start()] + pieces[0]
    pieces[-1] += section[table.end() :]
    return pieces


def deck_of(notebook: Notebook, path: Path, waiting: Collection[int] = ()) -> Deck:
    """Lay a notebook out as slides. `waiting` lists the code cells that have yet to run, and so have no result."""
    markup = Markup(path.parent)
    slides = [Slide(0)]
    warnings: list[str] = []
    divides_at_headings = not is_written_for_slides(notebook)
    fragment = 0  # how many key presses the slide needs before it shows this cell
    for k, kind in enumerate(slide_types(notebook)):
        cell = notebook.cells[k]
        if kind == "skip" or (kind == "notes" and cell.cell_type == "code"):
            if cell.cell_type == "markdown":
                markup.maths.learn(cell.source)  # it may define a command that a slide uses
            continue
        if kind in ("slide", "subslide") and slides[-1].parts:
            slides.append(Slide(k))
            fragment = 0
        if makes_no_slide(cell):
            continue
        if kind == "fragment":  # the cells after it come with it
            fragment += 1

        if k in waiting:
            shown = WAITING
        elif waits_for_an_answer(cell):
            shown = NEEDS_ANSWER
        else:
            shown = markup.cell(cell)
        if kind == "notes":
            slides[-1].notes.append(shown)
            shown = ""
        elif "prediction" in tags(cell):
            slides[-1].notes.append(shown.replace("<details>", "<details open>"))
            shown = _options(shown, fragment + 1)

        can_be_divided = divides_at_headings and cell.cell_type == "markdown" and kind != "fragment"
        for number, piece in enumerate(divided(shown) if can_be_divided else [shown]):
            if number > 0 and slides[-1].parts:
                slides.append(Slide(k))
                fragment = 0
            parts = slides[-1].parts
            lines_before = _lines(parts)
            if piece:
                parts.append(_part(k, piece, fragment))
            if lines_before <= LONG < _lines(parts):
                markup.warnings.append(f"its slide has over {LONG} lines, so the type is tiny. Divide it.")
        warnings += markup.take_warnings(path, k)

    slides = [slide for slide in slides if slide.parts]
    _repeat_headings(slides)
    return Deck(title_of(notebook) or path.stem, slides, warnings)


def _options(shown: str, step: int) -> str:
    """A prediction's folded options, and the step at which predictions.js opens the right one."""
    return f'<div class="options">{shown}<span class="fragment answer-step" data-fragment-index="{step}"></span></div>'


def _part(k: int, shown: str, fragment: int) -> str:
    """The element that holds cell k on its slide."""
    if fragment == 0:
        return f'<div data-cell="{k}" class="part">{shown}</div>'
    return f'<div data-cell="{k}" class="part fragment" data-fragment-index="{fragment}">{shown}</div>'


def _lines(parts: list[str]) -> int:
    """About how many lines these parts of a slide take."""
    markup = "".join(parts)
    markup = re.sub(r"<(details|script)>.*?</\1>", "", markup, flags=re.DOTALL)
    printed = sum(block.count("\n") for block in re.findall(r"<pre.*?</pre>", markup, re.DOTALL))
    return printed + len(re.findall(r"<(?:tr|li|p)\b", markup))


def _repeat_headings(slides: list[Slide]) -> None:
    """A slide with no heading, such as the demo after its question, repeats the last one."""
    last = ""
    for slide in slides:
        heading = re.search(r"<h([1-4])[^>]*>(.*?)</h\1>", "".join(slide.parts), re.DOTALL)
        if heading:
            last = heading[2]
        elif last:
            slide.parts.insert(0, f'<h2 data-cell="{slide.cell}" class="again">{last}</h2>')
