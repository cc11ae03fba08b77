"""Writing the site, without losing a file that someone else wrote or edited."""

import hashlib
import io
import json
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

import jinja2
from pygments.formatters import HtmlFormatter

from pso_teach.course import files
from pso_teach.course.files import CourseError
from pso_teach.display import web
from pso_teach.publish import module, pages, stamp
from pso_teach.publish.site import front, runtime
from pso_teach.publish.site.article import Article, article_of
from pso_teach.publish.site.in_build import INDEX
from pso_teach.publish.slides import as_module, page_name, write_decks

PACKAGE = Path(__file__).parents[2]
PAGE = '<meta name="generator" content="pso-teach site">'
LIGHT = "print, (prefers-color-scheme: light)"
DARK = "screen and (prefers-color-scheme: dark)"
STYLE_SHEETS = "site.css", "front.css", "phone.css", "print.css"
# The parts of each script, in order. They share one scope with the player's.
FRONT_SCRIPTS = "storage.js", "theme.js", "front.js"
PAGE_SCRIPTS = (
    "storage.js",
    "theme.js",
    "python.js",
    "runs.js",
    "links.js",
    "explorers.js",
    "editor.js",
    "boxes.js",
    "answers.js",
    "notebook_file.js",
    "own_numbers.js",
    "print.js",
    "page.js",
)


def write_site(paths: Sequence[Path], out: Path) -> Iterator[Path]:
    """Yield each page when it is written. The decks come last, since they take longest."""
    notebooks, faults = as_module(paths, out, PAGE)
    before = pages.claim([*map(page_name, notebooks), "index.html"], out, PAGE)
    runtime_folder, imports = _write_runtime(out)
    course_folder = _write_course(out)
    templates = jinja2.Environment(loader=jinja2.FunctionLoader(_asset), autoescape=True, trim_blocks=True)

    def write(name: str, template: str, **content: object) -> Path:
        folders = {"runtime": runtime_folder, "course": course_folder}
        page = templates.get_template(template).render(name=name, seal=files.UNSEALED, **folders, **content)
        files.deliver(out / name, before[name], files.seal(page.encode()))
        return out / name

    written = []
    for path, notebook in notebooks.items():
        try:
            article = article_of(path, notebook)
            runs_folder, ready = _write_ready_runs(article, path, out)
        except CourseError as fault:
            faults.append(str(fault))
            continue
        for warning in article.warnings + _warnings_about_demos(article, path, ready):
            print(f"Warning: {warning}", file=sys.stderr)
        written.append(path)
        yield write(
            page_name(path),
            "page.j2",
            title=article.title,
            article=article,
            imports=imports,
            ready=ready | {"folder": runs_folder},
            cover=_write_cover(article, out),
            is_short_start=module.is_short_start(notebook),
        )
    cards = front.cards_in(out, PAGE)
    yield write("index.html", "front.j2", title="Particle swarm optimisation", cards=cards, swarm=front.swarm_html())
    pages.warn_of_older([card.file for card in cards], map(page_name, written), out)
    yield from write_decks([path for path in paths if path in written], out / "slides", with_solutions=False)
    if faults:
        raise CourseError("\n".join(["Some notebooks have no new page.", *faults]))


def _write_ready_runs(article: Article, path: Path, out: Path) -> tuple[str, dict[str, Any]]:
    """Make a page's ready runs, unless an earlier build has. Returns their folder's name, and their index."""
    name = f"runs-{stamp.digest(stamp.package_digest(), article.to_prepare)[:10]}"
    index = out / name / INDEX
    if not index.is_file():
        with tempfile.TemporaryDirectory() as scratch:  # a page can read none of the notebook's files either
            command = [sys.executable, "-m", "pso_teach.publish.site.in_build"]
            given = json.dumps(article.to_prepare).encode()
            done = subprocess.run(command, input=given, cwd=scratch, capture_output=True)
            if done.returncode:
                raise CourseError(f"{path.name}: its demos could not be run.\n{done.stderr.decode(errors='replace')}")
            made = [*sorted(Path(scratch).glob("*.bin")), Path(scratch, INDEX)]  # the index last: it says "whole"
            _copy({file.name: file.read_bytes() for file in made}, out / name)
    return name, json.loads(index.read_bytes())


def _warnings_about_demos(article: Article, path: Path, ready: dict[str, Any]) -> list[str]:
    warnings = []
    for cell, fault in ready["faults"].items():
        first_line = article.data["program"]["code"][int(cell)].strip().partition("\n")[0]
        warnings.append(f"{path.name} ({first_line[:60]}): on the page, this demo is a still picture. {fault}")
    return warnings


def _write_cover(article: Article, out: Path) -> str:
    """Write the lesson's picture for the front page, if it has one. Returns its address."""
    if article.cover is None:
        return ""
    name = f"{hashlib.sha256(article.cover).hexdigest()[:12]}.webp"
    _copy({name: article.cover}, out / "covers")
    return f"covers/{name}"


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
        "site.js": "\n".join([web.script(), *map(_asset, PAGE_SCRIPTS)]).encode(),
        "front.js": "\n".join([web.script(), web.asset("offline.js"), *map(_asset, FRONT_SCRIPTS)]).encode(),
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


def _style() -> str:
    sheets = []
    for media, style in (LIGHT, "default"), (DARK, "github-dark"):
        colours = "".join(HtmlFormatter(style=style).get_token_style_defs(".highlight"))
        sheets.append(f"@media {media} {{{colours}}}")
    return "\n".join([*sheets, web.asset("player.css"), *map(_asset, STYLE_SHEETS)])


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
