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

from pso_teach.course import lessons
from pso_teach.course.lessons import tags
from pso_teach.course.saving import keep_pictures
from pso_teach.publish import stamp
from pso_teach.publish.refresh import execute
from pso_teach.publish.site.in_page.program import needed_for
from pso_teach.publish.slides.cells import title_of
from pso_teach.publish.slides.markup import Markup
from pso_teach.publish.slides.running import is_explorer, is_untouched_lesson
from pso_teach.publish.statements import statements

ONLY_IN_LAB = "jupyterlab"  # a tag: text that the site leaves out, or an exercise that it cannot check


@dataclass
class Part:
    kind: str  # text, setup, code, listing, explorer or exercise
    cell: int
    code: str = ""
    shown: str = ""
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


def article_of(path: Path) -> Article:
    notebook = lessons.read(path)
    download = copy.deepcopy(notebook)
    if not is_untouched_lesson(notebook):  # its saved results may be old, or missing
        for cell in notebook.cells:
            cell.source *= not tags(cell) & {"claims", "exercise", "check"}
        execute(notebook, path)
        keep_pictures(notebook)
        for cell, whole in zip(notebook.cells, download.cells, strict=True):
            cell.source = whole.source
    cells = notebook.cells
    code = [cell.source * (cell.cell_type == "code" and not tags(cell) & {"claims", "exercise"}) for cell in cells]
    explorers = [k for k, cell in enumerate(cells) if is_explorer(cell) and not tags(cell) & {"claims", "exercise"}]
    flown = {k for e in explorers for k, step in needed_for(code[:e], code[e]) if step.source.startswith("def ")}

    markup, parts, warnings = Markup(path.parent), [], []
    for k, cell in enumerate(cells):
        if tags(cell) & {"claims", "check"} or (cell.cell_type != "code" and ONLY_IN_LAB in tags(cell)):
            continue
        if cell.cell_type != "code":
            parts.append(Part("text", k, shown=markup.cell(cell)))
        elif cell.source.strip():
            parts.append(part := _code_part(cells, k, markup))
            part.live |= part.kind == "code" and k in flown
        warnings += [f"{path.name}, cell {k + 1}: {warning}" for warning in dict.fromkeys(markup.warnings)]
        markup.warnings.clear()

    for cell in download.cells:
        cell.update({"outputs": [], "execution_count": None} if cell.cell_type == "code" else {})
    download.metadata = {key: value for key, value in download.metadata.items() if key not in ("widgets", stamp.KEY)}
    text = BeautifulSoup("".join(part.shown for part in parts if part.kind == "text"), "html.parser")
    for formula in text.select("img.maths"):
        formula.replace_with(re.sub(r"[\\_{}]", "", str(formula["alt"])))
    summary = text.p.get_text()[:300] if text.p else ""
    data = {"name": path.name, "notebook": download, "code": code, "explorers": explorers}
    return Article(title_of(notebook) or path.stem, summary, parts, _name_headings(parts), data, warnings)


def _code_part(cells: list[Any], k: int, markup: Markup) -> Part:
    cell = cells[k]
    code = highlight(cell.source, PythonLexer(), HtmlFormatter())
    if "exercise" in tags(cell):
        check = next((after.source for after in cells[k + 1 : k + 2] if "check" in tags(after)), "")
        numbers = [number for statement in statements(check) for number in statement.checks]
        live = bool(check) and ONLY_IN_LAB not in tags(cell)
        return Part("exercise", k, code, live=live, key=numbers[0] if numbers else cell.get("id", f"cell {k}"))
    shown = markup.results(cell)
    if 'class="pso-source"' in shown:
        return Part("listing", k, shown=shown, live=bool(re.search(r"def \w+\(\s*(swarm|rng)\b", _plain(shown))))
    return Part("explorer" if is_explorer(cell) else "setup" if "setup" in tags(cell) else "code", k, code, shown)


def _plain(markup: str) -> str:
    return BeautifulSoup(markup, "html.parser").get_text()


def _name_headings(parts: list[Part]) -> list[tuple[str, str]]:
    """Give each heading the address that JupyterLab would, and list the main ones."""
    found, taken = [], set()
    for part in (part for part in parts if part.kind == "text"):
        text = BeautifulSoup(part.shown, "html.parser")
        for heading in text.select("h2, h3"):
            name = heading.get_text().replace(" ", "-")
            heading["id"] = name = f"{name}-{part.cell}" if name in taken else name
            taken.add(name)
            found += [(name, heading.decode_contents())] * (heading.name == "h2")
        part.shown = str(text)
    return found
