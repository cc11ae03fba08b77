"""Which of a notebook's cells go on which slide."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from pso_teach.course.lessons import Notebook
from pso_teach.publish.slides.markup import Markup

HIDDEN = ("skip", "notes")
LONG = 40  # lines; more are too small to read from the back
WAITING = '<p class="waiting">Python has not reached this yet.</p>'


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
    files: set[Path]  # the pictures that it holds


def slide_types(notebook: Notebook) -> list[str]:
    """Each cell's slide type. In a notebook that has none, every heading and every result starts a slide."""
    kinds = [cell.metadata.get("slideshow", {}).get("slide_type") or "" for cell in notebook.cells]
    if {"slide", "subslide"} & set(kinds):
        return kinds
    guessed, full = [], False
    for cell, kind in zip(notebook.cells, kinds, strict=True):
        starts = full or (cell.cell_type == "markdown" and cell.source.lstrip().startswith("#"))
        guessed.append(kind if kind in (*HIDDEN, "fragment") else "slide" if starts else kind)
        full = full if kind in HIDDEN else bool(cell.get("outputs"))
    return guessed


def deck_of(notebook: Notebook, path: Path, waiting: Collection[int] = ()) -> Deck:
    """`waiting` lists the code cells that have yet to run, and so have no result to show."""
    markup, slides, warnings, step = Markup(path.parent), [Slide(0)], list[str](), 0
    for k, (cell, kind) in enumerate(zip(notebook.cells, slide_types(notebook), strict=True)):
        if kind == "skip" or (kind == "notes" and cell.cell_type == "code"):
            markup.maths.learn(cell.source if cell.cell_type == "markdown" else "")
            continue
        if kind in ("slide", "subslide") and slides[-1].parts:
            slides.append(Slide(k))
            step = 0
        shown = WAITING if k in waiting else markup.cell(cell)
        if kind == "notes":
            slides[-1].notes.append(shown)
        else:
            step += kind == "fragment"  # the cells after a fragment come with it
            fragment = f' fragment" data-fragment-index="{step}' * (step > 0)
            slides[-1].parts += [f'<div data-cell="{k}" class="part{fragment}">{shown}</div>'] * bool(shown)
            if _lines("".join(slides[-1].parts)) > LONG >= _lines("".join(slides[-1].parts[:-1])) and shown:
                markup.warnings.append(f"its slide has over {LONG} lines, so the type is tiny. Divide it.")
        warnings += [f"{path.name}, cell {k + 1}: {warning}" for warning in dict.fromkeys(markup.warnings)]
        markup.warnings.clear()
    slides = [slide for slide in slides if slide.parts]
    _repeat_headings(slides)
    return Deck(title_of(notebook) or path.stem, slides, warnings, markup.files)


def _lines(markup: str) -> int:
    markup = re.sub(r"<(details|script)>.*?</\1>", "", markup, flags=re.DOTALL)
    printed = sum(block.count("\n") for block in re.findall(r"<pre.*?</pre>", markup, re.DOTALL))
    return printed + len(re.findall(r"<(?:tr|li|p)\b", markup))


def title_of(notebook: Notebook) -> str:
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    heading = re.search(r"^# +(.+)$", re.sub(r"```.*?```", "", text, flags=re.DOTALL), re.MULTILINE)
    return heading[1][:200] if heading else ""


def _repeat_headings(slides: list[Slide]) -> None:
    """A slide with no heading, such as the demo after its question, repeats the last one."""
    last = ""
    for slide in slides:
        if heading := re.search(r"<h([1-4])[^>]*>(.*?)</h\1>", "".join(slide.parts), re.DOTALL):
            last = heading[2]
        elif last:
            slide.parts.insert(0, f'<h2 data-cell="{slide.cell}" class="again">{last}</h2>')
