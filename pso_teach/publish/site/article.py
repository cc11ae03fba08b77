"""A notebook as the body of a page. The slides' `Markup` renders the cells; this says which of them come alive."""

import base64
import copy
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from pso_teach.course.lessons import Notebook, read, tags, title_of
from pso_teach.course.saving import keep_pictures
from pso_teach.display.web import DEMO
from pso_teach.publish import stamp
from pso_teach.publish.blanks import is_answer_cell, is_judge
from pso_teach.publish.following import cells_that_follow_from
from pso_teach.publish.kernel import execute
from pso_teach.publish.site import exercises, front
from pso_teach.publish.slides.exercises import (
    WAS_SECRET,
    allow_for_blanks,
    is_never_shown,
    is_sign_cell,
    waits_for_an_answer,
    without_secrets,
)
from pso_teach.publish.slides.markup import Markup, picture_of
from pso_teach.publish.slides.running import is_explorer
from pso_teach.publish.statements import Statement
from pso_teach.publish.without_answers import SIGNED

# Tags.
ONLY_IN_LAB = "jupyterlab"  # a cell that the site leaves out, or an exercise that it cannot check; also an HTML class
SAVED = "saved"  # a cell that is too slow for a page to run before the cells below it
COVER = "cover"  # the cell whose picture stands for the lesson
TELLING = {"hint", "solution", "prediction"}  # their folded parts are printed only if the reader asks

ID_KEY = "student ID"  # the reader's ID is stored among the answers, under this name


@dataclass
class Part:
    """What one cell becomes on the page."""

    kind: str  # text, setup, code, folded, listing, explorer, step, exercise, sign, personal (own numbers) or waiting
    cell: int
    code: str = ""  # its source, as HTML
    shown: str = ""  # its text or its results, as HTML
    live: bool = False  # an exercise that the page can check
    tells: str = ""  # its tag among TELLING, if it has one
    key: str = ""  # under which an exercise's answer is kept


@dataclass
class Article:
    title: str
    summary: str
    parts: list[Part]
    headings: list[tuple[str, str]]
    data: dict[str, Any]  # for the page's script
    to_prepare: dict[str, Any]  # for `in_build`
    cover: bytes | None  # WebP
    warnings: list[str]


def article_of(path: Path, notebook: Notebook | None = None) -> Article:
    """Read a notebook unless it is given, run it if its saved results may be old or missing, and lay it out."""
    notebook = without_secrets(notebook or read(path), path.name, with_solutions=False)
    exercises.take_off_signature(notebook.cells)
    download = _without_results(notebook)
    _run(notebook, path)

    places = [k for k, cell in enumerate(notebook.cells) if WAS_SECRET not in tags(cell)]  # in the author's notebook
    cells = [notebook.cells[k] for k in places]
    download.cells = [download.cells[k] for k in places]
    if exercises.lacks_sign_cell(cells):
        place = 1 if cells[0].cell_type == "markdown" else 0  # under the title
        places.insert(place, 0)
        cells.insert(place, exercises.new_sign_cell())
        download.cells.insert(place, exercises.new_sign_cell())

    code = [_code_for_the_page(cell) for cell in cells]
    explorers = [k for k, cell in enumerate(cells) if code[k] and is_explorer(cell) and not is_answer_cell(cell)]
    explorer_of = _explorers_that_use(code, explorers)
    personal = exercises.with_own_numbers(code)
    checks = exercises.checks_by_answer(cells)
    check_cells = {k for found in checks.values() for k in found.cells}

    markup = Markup(path.parent)
    parts: list[Part] = []
    warnings = []
    for k, cell in enumerate(cells):
        if k in checks:
            parts.append(_exercise_part(cell, k, checks[k], taken={part.key for part in parts}))
        elif is_sign_cell(cell):
            if not any(part.kind == "sign" for part in parts):
                parts.append(Part("sign", k, key=ID_KEY))
        elif k in check_cells or is_never_shown(cell) or tags(cell) & {"claims", "check"}:
            continue
        elif cell.cell_type != "code":
            if ONLY_IN_LAB not in tags(cell):
                parts.append(_text_part(cell, k, markup))
        elif ONLY_IN_LAB in tags(cell):
            continue
        elif waits_for_an_answer(cell):
            parts.append(Part("waiting", k, code=_highlighted(cell)))
        elif k in personal and k not in explorers:
            parts.append(Part("personal", k, code=_highlighted(cell)))
        elif cell.source.strip():
            parts.append(_code_part(cell, k, markup, is_in_a_demo=k in explorer_of))
            parts[-1].tells = "solution" if exercises.is_solution(cell) else ""
        warnings += markup.take_warnings(path, places[k])

    program = {  # the arguments of the `Page` that the reader's Python makes
        "code": code,
        "saved": [k for k, cell in enumerate(cells) if SAVED in tags(cell)],
        "on_demand": [k for k in sorted({*checks, *check_cells}) if not is_judge(cells[k])],
        "solutions": [k for k, cell in enumerate(cells) if code[k] and exercises.is_solution(cell)],
    }
    data = {
        "name": path.name,
        "notebook": download,
        "program": program,
        "personal": personal,
        "checks": {k: asdict(found) for k, found in checks.items()},
    }
    to_prepare = {
        "program": program,
        "explorers": [[k, cells[k].metadata.get("positions", [])] for k in explorers if k not in personal],
        "listings": [part.cell for part in parts if part.kind == "listing"],
        "functions": [
            [part.cell, explorer_of[part.cell]] for part in parts if part.kind == "code" and part.cell in explorer_of
        ],
        "printing": [part.cell for part in parts if part.kind == "code" and part.shown and "<img" not in part.shown],
    }
    return Article(
        title=title_of(notebook) or path.stem,
        summary=_summary(parts),
        parts=parts,
        headings=_name_headings(parts),
        data=data,
        to_prepare=to_prepare,
        cover=_cover([cells[part.cell] for part in parts]),
        warnings=warnings,
    )


def _run(notebook: Notebook, path: Path) -> None:
    """Give the notebook today's results, unless it has them."""
    cells = notebook.cells
    wanted = [k for k, cell in enumerate(cells) if cell.cell_type == "code" and not tags(cell) & {"claims", "check"}]
    if wanted and not stamp.is_current(notebook):
        allow_for_blanks(notebook)
        execute(notebook, path, wanted)
        keep_pictures(notebook)


def _code_for_the_page(cell: Any) -> str:
    """What the page's Python may run of a cell. The page itself does the signing."""
    if cell.cell_type != "code" or "claims" in tags(cell):
        return ""
    return SIGNED.sub("pass", cell.source)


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


def _explorers_that_use(code: list[str], explorers: list[int]) -> dict[int, int]:
    """For each cell that defines a function, the first explorer that uses it, if there is one."""
    found = {}
    for k in range(len(code)):
        if k in explorers or not re.search(r"(?m)^def ", code[k]):
            continue

        def is_its_function(cell: int, statement: Statement, k: int = k) -> bool:
            return cell == k and statement.source.startswith(("def ", "@"))

        users = [cell for cell in cells_that_follow_from(code, is_its_function) if cell in explorers]
        if users:
            found[k] = users[0]
    return found


def _cover(cells: list[Any]) -> bytes | None:
    """The picture that stands for the lesson: that of the cell with the tag, or else its first."""
    for cell in sorted(cells, key=lambda cell: COVER not in tags(cell)):
        for output in cell.get("outputs", []):
            for kind in "image/png", "image/jpeg", "image/webp":
                if kind in output.get("data", {}):
                    return front.small(base64.b64decode(output.data[kind]), has_caption=is_explorer(cell))
    return None


def _summary(parts: list[Part]) -> str:
    """The start of the first paragraph, as plain text."""
    text = BeautifulSoup("".join(part.shown for part in parts if part.kind == "text"), "html.parser")
    for formula in text.select("img.maths"):
        formula.replace_with(re.sub(r"[\\_{}]", "", str(formula["alt"])))
    return text.p.get_text()[:300] if text.p else ""


def _exercise_part(cell: Any, k: int, checks: exercises.Checks, taken: set[str]) -> Part:
    """An exercise's answer box. It is stored under its exercise's name, unless another box has `taken` that."""
    free_names = [name for name in checks.exercises if name not in taken | {ID_KEY}]
    key = free_names[0] if free_names else cell.get("id", f"cell {k}")
    live = bool(checks.cells) and ONLY_IN_LAB not in tags(cell)
    return Part("exercise", k, code=_highlighted(cell), live=live, key=key)


def _code_part(cell: Any, k: int, markup: Markup, is_in_a_demo: bool) -> Part:
    """Any other code cell, with its results."""
    shown = markup.results(cell)
    if 'class="pso-source"' in shown:
        return Part("listing", k, shown=shown)
    if is_explorer(cell):
        return Part("explorer", k, code=_highlighted(cell), shown=shown)
    if any(DEMO in output.get("data", {}) for output in cell.outputs):
        stills = "".join(
            picture_of(output, "image/png") for output in cell.outputs if "image/png" in output.get("data", {})
        )
        return Part("step", k, code=_highlighted(cell), shown=f'{shown}<div class="still on-paper">{stills}</div>')
    if "setup" in tags(cell):
        return Part("setup", k, code=_highlighted(cell), shown=shown)
    if cell.metadata.get("jupyter", {}).get("source_hidden") and not is_in_a_demo:
        return Part("folded", k, code=_highlighted(cell), shown=shown)
    return Part("code", k, code=_highlighted(cell), shown=shown)


def _text_part(cell: Any, k: int, markup: Markup) -> Part:
    """A cell of text, without the words that are for JupyterLab alone."""
    text = BeautifulSoup(markup.cell(cell), "html.parser")
    for passage in text.select(f".{ONLY_IN_LAB}"):
        passage.decompose()
    return Part("text", k, shown=str(text), tells=min(tags(cell) & TELLING, default=""))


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
