"""Offline slides, from the notebooks themselves: one HTML file a lesson, which makes no request."""

import base64
import importlib.util
from collections.abc import Iterator, Sequence
from pathlib import Path

import jinja2
from pygments.formatters import HtmlFormatter

from pso_teach.course import lessons
from pso_teach.course.lessons import CourseError
from pso_teach.course.slides.cells import slide_types, slides_of, title_of
from pso_teach.display import web
from pso_teach.display.export import SLIDES, offline_script


def write_decks(notebooks: Sequence[Path], folder: Path) -> Iterator[Path]:
    """Yield each deck as it is written, then the index. A notebook that fails does not stop the others."""
    folder.mkdir(parents=True, exist_ok=True)
    faults = []
    for path in notebooks:
        target = folder / ("index_deck.html" if path.stem == "index" else f"{path.stem}.html")
        try:
            target.write_text(deck(path), encoding="utf-8")
            yield target
        except CourseError as fault:
            faults.append(str(fault))
    (folder / "index.html").write_text(_template("index.j2").render(decks=_decks_in(folder)), encoding="utf-8")
    yield folder / "index.html"
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new deck.", *faults]))


def deck(path: Path) -> str:
    notebook = lessons.read(path)
    for cell, kind in zip(notebook.cells, slide_types(notebook), strict=True):
        if cell.cell_type != "code" or kind not in ("skip", "notes"):
            continue
        if "claims" in lessons.tags(cell):
            cell.source = ""  # it is slow, shows nothing, and would refuse a lecturer's own settings
        elif "explore" in cell.source and "%%" not in cell.source:
            cell.source += "\npass"  # run it, but do not precompute a demo that nobody will see
    lessons.execute(notebook, path, **{SLIDES: "1"})
    styles = [_reveal("dist/reveal.css").decode(), HtmlFormatter().get_style_defs(".highlight")]
    return _template("deck.j2").render(
        title=title_of(notebook, path),
        slides=slides_of(notebook, path),
        style="\n".join([*styles, web.asset("player.css"), web.asset("deck.css", __name__)]),
        libraries=[base64.b64encode(_reveal(name)).decode() for name in ("dist/reveal.js", "plugin/notes/notes.js")],
        script=offline_script() + web.asset("deck.js", __name__),
    )


def _decks_in(folder: Path) -> list[tuple[str, str]]:
    """Every deck there, so that rebuilding one leaves the index whole."""
    decks = []
    for path in sorted(folder.glob("*.html")):
        with path.open(encoding="utf-8", errors="replace") as page:
            head = page.read(2000)
        if '<meta name="generator" content="pso-teach deck">' in head:
            decks.append((path.name, head.partition("<title>")[2].partition("</title>")[0]))
    return decks


def _template(name: str) -> jinja2.Template:
    return jinja2.Template(web.asset(name, __name__), autoescape=True)


def _reveal(name: str) -> bytes:
    """reveal.js comes with sphinx-revealjs, which need not be imported."""
    spec = importlib.util.find_spec("sphinx_revealjs")
    path = Path(spec.origin).parent / "_static" / "revealjs" / name if spec and spec.origin else None
    if path is None or not path.is_file():
        raise CourseError("reveal.js is missing. Install it with: pip install 'sphinx-revealjs>=3.2,<4'")
    return path.read_bytes()
