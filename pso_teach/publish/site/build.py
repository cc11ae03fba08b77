"""Writing the site, without losing a file that someone else wrote or edited."""

import hashlib
import io
import json
import sys
import zipfile
from collections.abc import Iterator, Sequence
from importlib.metadata import distribution
from pathlib import Path

import jinja2
from bs4 import BeautifulSoup
from pygments.formatters import HtmlFormatter

from pso_teach.course import files
from pso_teach.course.files import CourseError
from pso_teach.display import web
from pso_teach.publish.site import runtime
from pso_teach.publish.site.article import article_of
from pso_teach.publish.slides import page_name, write_decks

PACKAGE = Path(__file__).parents[2]
PAGE = b'<meta name="generator" content="pso-teach site">'


def write_site(notebooks: Sequence[Path], out: Path) -> Iterator[Path]:
    """Yield each page when it is written. The decks come last, since they take longest."""
    names = {path: page_name(path) for path in notebooks}
    before = {name: files.claim(out / name) for name in [*names.values(), "index.html"]}
    if theirs := [name for name, data in before.items() if data is not None and not _is_ours(data)]:
        raise CourseError(
            f"The site would overwrite {', '.join(theirs)} in {out}, which it did not write, or which was edited. "
            "Move it, or give --out another folder."
        )
    fetched, course = runtime.fetched(), _course_files()
    folders = {"runtime": fetched.name, "course": f"course-{hashlib.sha256(repr(course).encode()).hexdigest()[:10]}"}
    _copy({file.relative_to(fetched): file.read_bytes() for file in fetched.rglob("*.*")}, out / folders["runtime"])
    _copy({Path(name): data for name, data in course.items()}, out / folders["course"])
    imports = json.loads((fetched / "imports.json").read_bytes())
    imports = {name: f"./{fetched.name}/{file}" for name, file in imports.items()}

    def write(name: str, **content: object) -> Path:
        template = jinja2.Template(_asset("page.j2"), autoescape=True, trim_blocks=True)
        page = template.render(name=name, imports=imports, seal=files.UNSEALED, **folders, **content)
        files.deliver(out / name, before[name], files.seal(page.encode()))
        return out / name

    faults = []
    for path in notebooks:
        try:
            article = article_of(path)
        except CourseError as fault:
            faults.append(str(fault))
            del names[path]
            continue
        for warning in article.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
        yield write(names[path], title=article.title, article=article)
    yield write("index.html", title="Particle swarm optimisation", pages=_pages_in(out))
    yield from write_decks(list(names), out / "slides")
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new page.", *faults]))


def _is_ours(page: bytes) -> bool:
    return PAGE in page and files.is_sealed(page)


def _asset(name: str) -> str:
    return web.asset(f"web/{name}", __package__)


def _course_files() -> dict[str, bytes]:
    """The package itself, for the browser's Python, and the pages' script and style."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as package:
        for file in sorted(file for file in PACKAGE.rglob("*") if file.suffix in (".py", ".js", ".css")):
            name = file.relative_to(PACKAGE.parent).as_posix()
            package.writestr(zipfile.ZipInfo(name), file.read_bytes(), zipfile.ZIP_DEFLATED)  # with no date
    light, dark = (HtmlFormatter(style=s).get_token_style_defs(".highlight") for s in ("default", "github-dark"))
    colours = [f"@media (prefers-color-scheme: {k}) {{{''.join(v)}}}" for k, v in (("light", light), ("dark", dark))]
    scripts = [web.script(), web.asset("remote.js"), *map(_asset, ["python.js", "editor.js", "answers.js", "page.js"])]
    texts = {
        "site.js": "\n".join(scripts),
        "worker.js": _asset("worker.js"),
        "site.css": "\n".join([*colours, web.asset("player.css"), _asset("site.css")]),
        "LICENCE.txt": distribution("pso-teach").read_text("licenses/LICENSE") or "MIT",
    }
    return {name: text.encode() for name, text in texts.items()} | {"package.zip": archive.getvalue()}


def _copy(wanted: dict[Path, bytes], folder: Path) -> None:
    """A folder's name says what it holds, so a file that differs has been changed by someone."""
    for place, data in wanted.items():
        if files.claim(folder / place) != data and not files.replace(folder / place, None, data):
            if files.contents(folder / place) != data:
                raise CourseError(f"{folder / place} has been changed. Move it away, and build the site again.")


def _pages_in(folder: Path) -> list[tuple[str, str, str]]:
    """Every lesson there, so that building one again leaves the contents whole."""
    found = []
    for file in sorted(set(folder.glob("*.html")) - {folder / "index.html"}):
        if file.is_file() and PAGE in (head := file.read_bytes()[:3000]):
            page = BeautifulSoup(head.decode(errors="ignore"), "html.parser")
            title, summary = page.select("title, meta[name=description]")
            found.append((file.name, title.get_text(), str(summary["content"])))
    return found
