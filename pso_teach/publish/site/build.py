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
from pso_teach.publish import module, pages
from pso_teach.publish.site import runtime
from pso_teach.publish.site.article import article_of
from pso_teach.publish.slides import as_module, page_name, write_decks

PACKAGE = Path(__file__).parents[2]
PAGE = '<meta name="generator" content="pso-teach site">'


def write_site(paths: Sequence[Path], out: Path) -> Iterator[Path]:
    """Yield each page when it is written. The decks come last, since they take longest."""
    notebooks, faults = as_module(paths, out, PAGE)
    before = pages.claim([*map(page_name, notebooks), "index.html"], out, PAGE)
    runtime_folder, imports = _write_runtime(out)
    course_folder = _write_course(out)
    template = jinja2.Template(_asset("page.j2"), autoescape=True, trim_blocks=True)

    def write(name: str, **content: object) -> Path:
        page = template.render(
            name=name, imports=imports, seal=files.UNSEALED, runtime=runtime_folder, course=course_folder, **content
        )
        files.deliver(out / name, before[name], files.seal(page.encode()))
        return out / name

    written = []
    for path, notebook in notebooks.items():
        try:
            article = article_of(path, notebook)
        except CourseError as fault:
            faults.append(str(fault))
            continue
        for warning in article.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
        written.append(path)
        yield write(
            page_name(path), title=article.title, article=article, is_short_start=module.is_short_start(notebook)
        )
    listed = _pages_in(out)
    yield write("index.html", title="Particle swarm optimisation", pages=listed)
    pages.warn_of_older([name for name, _, _ in listed], map(page_name, written), out)
    yield from write_decks([path for path in paths if path in written], out / "slides")
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new page.", *faults]))


def _write_runtime(out: Path) -> tuple[str, dict[str, str]]:
    """Copy the browser's Python and the editor. Returns their folder's name, and where each editor module is."""
    fetched = runtime.fetched()
    contents = {file.relative_to(fetched).as_posix(): file.read_bytes() for file in fetched.rglob("*.*")}
    _copy(contents, out / fetched.name)
    modules = json.loads(contents["imports.json"])
    return fetched.name, {name: f"./{fetched.name}/{file}" for name, file in modules.items()}


def _write_course(out: Path) -> str:
    """Write the package and the pages' script and style. Returns their folder's name, which changes with them."""
    contents = {
        "site.js": _script().encode(),
        "worker.js": _asset("worker.js").encode(),
        "site.css": _style().encode(),
        "LICENCE.txt": (distribution("pso-teach").read_text("licenses/LICENSE") or "MIT").encode(),
        "package.zip": _zipped_package(),
    }
    digest = hashlib.sha256(repr(contents).encode()).hexdigest()
    name = f"course-{digest[:10]}"
    _copy(contents, out / name)
    return name


def _asset(name: str) -> str:
    return web.asset(f"web/{name}", __package__)


def _script() -> str:
    own = [_asset(name) for name in ("python.js", "editor.js", "answers.js", "page.js")]
    return "\n".join([web.script(), web.asset("remote.js"), *own])


def _style() -> str:
    sheets = []
    for scheme, style in ("light", "default"), ("dark", "github-dark"):
        colours = "".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
        sheets.append(f"@media (prefers-color-scheme: {scheme}) {{{colours}}}")
    return "\n".join([*sheets, web.asset("player.css"), _asset("site.css")])


def _zipped_package() -> bytes:
    """The package itself, for the browser's Python."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as package:
        for file in sorted(PACKAGE.rglob("*")):
            if file.suffix in (".py", ".js", ".css"):
                name = file.relative_to(PACKAGE.parent).as_posix()
                package.writestr(zipfile.ZipInfo(name), file.read_bytes(), zipfile.ZIP_DEFLATED)  # with no date
    return archive.getvalue()


def _copy(contents: dict[str, bytes], folder: Path) -> None:
    """Write the files that the folder lacks. Its name says what it holds, so a file that differs has been edited."""
    for name, data in contents.items():
        file = folder / name
        if files.claim(file) is None:
            files.replace(file, None, data)
        if files.contents(file) != data:
            raise CourseError(f"{file} has been changed. Move it away, and build the site again.")


def _pages_in(folder: Path) -> list[tuple[str, str, str]]:
    """The file name, title and summary of every lesson there, so that building one again leaves the contents whole."""
    found = []
    for file in sorted(set(folder.glob("*.html")) - {folder / "index.html"}):
        head = file.read_bytes()[:3000] if file.is_file() else b""
        if PAGE.encode() in head:
            page = BeautifulSoup(head.decode(errors="ignore"), "html.parser")
            title, summary = page.select("title, meta[name=description]")
            found.append((file.name, title.get_text(), str(summary["content"])))
    return found
