"""A notebook as the body of a page. The slides' `Markup` renders the cells; this says which of them come alive."""

import copy
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from pso_teach.course.lessons import Notebook, read, tags, title_of
from pso_teach.course.saving import keep_pictures
from pso_teach.publish import stamp
from pso_teach.publish.kernel import execute
from pso_teach.publish.site.in_page.program import needed_for
from pso_teach.publish.slides.markup import Markup
from pso_teach.publish.slides.running import is_explorer
from pso_teach.publish.statements import statements

ONLY_IN_LAB = "jupyterlab"  # a tag: text that the site leaves out, or an exercise that it cannot check


@dataclass
class Part:
    """What one cell becomes on the page."""

    kind: str  # text, setup, code, listing, explorer or exercise
    cell: int
    code: str = ""  # its source, as HTML
    shown: str = ""  # its text or its results, as HTML
    live: bool = False  # it can be edited and run in the page
    key: str = ""  # under which an exercise's answer is kept


@dataclass
class Article:
    title: str
    summary: str
    parts: list[Part]
    headings: list[tuple[str, str]]
    data: dict[str, Any]  # for the page's script
    warnings: list[str]


def article_of(path: Path, notebook: Notebook | None = None) -> Article:
    """Read a notebook unless it is given, run it if its saved results may be old or missing, and lay it out."""
    notebook = notebook or read(path)
    download = _without_results(notebook)
    cells = notebook.cells
    has_code = any(cell.cell_type == "code" for cell in cells)
    if has_code and not stamp.is_current(notebook):
        wanted = [k for k, cell in enumerate(cells) if not tags(cell) & {"claims", "exercise", "check"}]
        execute(notebook, path, wanted)
        keep_pictures(notebook)

    code = [""] * len(cells)  # what the page's Python may run
    explorers = []
    for k, cell in enumerate(cells):
        if cell.cell_type == "code" and not tags(cell) & {"claims", "exercise"}:
            code[k] = cell.source
            if is_explorer(cell):
                explorers.append(k)

    editable = _cells_to_edit(code, explorers)
    markup = Markup(path.parent)
    parts = []
    warnings = []
    for k, cell in enumerate(cells):
        if tags(cell) & {"claims", "check"}:
            continue
        if cell.cell_type != "code":
            if ONLY_IN_LAB not in tags(cell):
                parts.append(Part("text", k, shown=markup.cell(cell)))
        elif "exercise" in tags(cell) and cell.source.strip():
            parts.append(_exercise_part(cells, k))
        elif cell.source.strip():
            parts.append(_code_part(cell, k, markup, editable=k in editable))
        warnings += markup.take_warnings(path, k)

    return Article(
        title=title_of(notebook) or path.stem,
        summary=_summary(parts),
        parts=parts,
        headings=_name_headings(parts),
        data={"name": path.name, "notebook": download, "code": code, "explorers": explorers},
        warnings=warnings,
    )


def _without_results(notebook: Any) -> Any:
    """A copy of the notebook for the reader to download."""
    download = copy.deepcopy(notebook)
    for cell in download.cells:
        if cell.cell_type == "code":
            cell.outputs = []
            cell.execution_count = None
    for key in "widgets", stamp.KEY:
        download.metadata.pop(key, None)
    return download


def _cells_to_edit(code: list[str], explorers: list[int]) -> set[int]:
    """The cells that define a function which some explorer uses."""
    found = set()
    for explorer in explorers:
        for k, statement in needed_for(code[:explorer], code[explorer]):
            if statement.source.startswith("def "):
                found.add(k)
    return found


def _summary(parts: list[Part]) -> str:
    """The start of the first paragraph, as plain text."""
    text = BeautifulSoup("".join(part.shown for part in parts if part.kind == "text"), "html.parser")
    for formula in text.select("img.maths"):
        formula.replace_with(re.sub(r"[\\_{}]", "", str(formula["alt"])))
    return text.p.get_text()[:300] if text.p else ""


def _exercise_part(cells: list[Any], k: int) -> Part:
    """An exercise's answer box. The page can check the answer if a `check` cell follows."""
    cell = cells[k]
    check = ""
    if k + 1 < len(cells) and "check" in tags(cells[k + 1]):
        check = cells[k + 1].source
    numbers = [number for statement in statements(check) for number in statement.checks]
    key = numbers[0] if numbers else cell.get("id", f"cell {k}")
    live = bool(check) and ONLY_IN_LAB not in tags(cell)
    return Part("exercise", k, code=_highlighted(cell), live=live, key=key)


def _code_part(cell: Any, k: int, markup: Markup, editable: bool) -> Part:
    """Any other code cell, with its results."""
    shown = markup.results(cell)
    if 'class="pso-source"' in shown:
        listing = BeautifulSoup(shown, "html.parser").get_text()
        is_part_of_algorithm = bool(re.search(r"def \w+\(\s*(swarm|rng)\b", listing))
        return Part("listing", k, shown=shown, live=is_part_of_algorithm)
    if is_explorer(cell):
        return Part("explorer", k, code=_highlighted(cell), shown=shown)
    if "setup" in tags(cell):
        return Part("setup", k, code=_highlighted(cell), shown=shown)
    return Part("code", k, code=_highlighted(cell), shown=shown, live=editable)


def _highlighted(cell: Any) -> str:
    return highlight(cell.source, PythonLexer(), HtmlFormatter())


def _name_headings(parts: list[Part]) -> list[tuple[str, str]]:
    """Give each heading the address that JupyterLab would, and list the main ones."""
    found = []
    taken = set()
    for part in parts:
        if part.kind != "text":
            continue
        text = BeautifulSoup(part.shown, "html.parser")
        for heading in text.select("h2, h3"):
            name = heading.get_text().replace(" ", "-")
            if name in taken:
                name = f"{name}-{part.cell}"
            heading["id"] = name
            taken.add(name)
            if heading.name == "h2":
                found.append((name, heading.decode_contents()))
        part.shown = str(text)
    return found
