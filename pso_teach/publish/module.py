"""A module: some lessons, given out without the rest. It has no dead link, and it says how to start."""

import copy
import html
import re
from collections.abc import Callable, Collection
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote, unquote

import nbformat

from pso_teach.course import published
from pso_teach.course.lessons import Notebook, title_of

START = "00_start_here.ipynb"  # lesson 0. A module without it gets a short one of this name, so that links to it hold.
FOR_LOOKING_UP = ["running-cells", "looking-up", "troubles"]  # the ids of the cells of lesson 0 that the short one has

WELCOME = """\
# Start here

These lessons are part of a course on **particle swarm optimisation** (PSO), which looks for a problem's best answer \
with a flock of guesses that share what they find.

{contents}

They may mention other lessons, which are not here. The glossary covers those too."""
STARTING = """\
## Starting

If you were given a web site, just open a lesson there: Python runs in your browser.

To work in the notebooks, keep them together in one folder. Type one of these, with that folder's path for `FOLDER`:

- `python start.py open FOLDER`, in the course's own folder. The first start installs what it needs.
- `pso-teach open FOLDER`, if you installed the package with pip.

JupyterLab opens your notebooks as they are, and saves your work in them. Keep a clean copy, in case you spoil one."""

# The parts of Markdown that are, or only look like, a link.
BLOCK = r"(?P<fence>```+|~~~+)(?s:.+?)(?P=fence)"
SPAN = r"(?P<ticks>`+)(?:.|\n(?!\n))+?(?P=ticks)"  # it ends within its paragraph
CODE = rf"{BLOCK}|{SPAN}|\\."  # the last is a character that a backslash makes plain
TEXT = r"\[(?P<text>(?:\\.|[^\[\]\\]|\[[^\[\]]*\])*)\]"
ADDRESS = r"(?P<address><[^<>\n]*>|(?:[^\s()]|\([^\s()]*\))+)"
TITLE = r"""(?:\s+(?:"[^"]*"|'[^']*'|\([^()]*\)))?"""
INLINE = rf"{TEXT}\(\s*{ADDRESS}{TITLE}\s*\)"  # [text](address)
DEFINITION = rf"^ {{0,3}}{TEXT}:\s*{ADDRESS}{TITLE} *$\n?"  # [label]: address
REFERENCE = rf"{TEXT}(?!\()(?:\[(?P<label>[^\[\]]*)\])?"  # [text][label], [label][] or [label]
HTML = r"""(?i:<a\s[^>]*?\bhref\s*=\s*(?P<address>"[^"]*"|'[^']*'|[^\s>]+)[^>]*>(?P<text>(?s:.*?))</a\s*>)"""
NEXT = rf"^\*\*Next:\*\* *{INLINE}\.? *$\n?"


def standing_alone(notebooks: dict[str, Notebook], present: Collection[str] = ()) -> dict[str, Notebook]:
    """Copies of the notebooks, by file name, whose links lead only to each other and to those that are `present`.

    If they need a start notebook, it comes first. Only text changes, so saved results stay as current as they were.
    """
    titles = {name: _title(name, notebooks.get(name)) for name in sorted({*notebooks, *present})}
    module = {}
    if START not in titles and has_lessons(notebooks):
        module[START] = _short_start(titles)
        titles = {START: title_of(module[START])} | titles
    module |= copy.deepcopy(notebooks)

    for name, notebook in module.items():
        links = _Links(name, titles, start_is_short=is_short_start(module.get(START)))
        kept = []
        for cell in notebook.cells:
            had_text = bool(cell.source.strip())
            if cell.cell_type == "markdown":
                cell.source = links.mended(cell.source)
            if cell.source.strip() or not had_text:
                kept.append(cell)
        notebook.cells = kept
    return module


def has_lessons(names: Collection[str]) -> bool:
    """Whether any of these files is named as one of the course's lessons."""
    return any(name in published.record() for name in names)


def is_short_start(notebook: Notebook | None) -> bool:
    """Whether this is the start notebook that `standing_alone` adds."""
    return notebook is not None and any(cell.get("id") == "module-contents" for cell in notebook.cells)


def _as_published(name: str) -> Notebook:
    return nbformat.from_dict(published.record()[name]["notebook"])


def _title(name: str, notebook: Notebook | None) -> str:
    """What a link to a notebook says, as Markdown."""
    if notebook is None and name in published.record():
        notebook = _as_published(name)
    heading = title_of(notebook) if notebook else ""
    if heading:
        return re.sub(r"(?<!\\)[\[\]]", r"\\\g<0>", heading)
    return re.sub(r"[^\w ]|_", lambda sign: f"&#{ord(sign[0])};", name.removesuffix(".ipynb"))


def _link(name: str, titles: dict[str, str]) -> str:
    return f"[{titles[name]}]({quote(name)})"


def _short_start(titles: dict[str, str]) -> Notebook:
    """A start notebook with no code: the module's contents, how to open it, and lesson 0's tables."""
    contents = "\n".join(f"- {_link(name, titles)}" for name in titles)
    lesson = _as_published(START)
    by_id = {cell.id: cell for cell in lesson.cells}
    cells = [
        _text_cell("module-contents", WELCOME.format(contents=contents), "slide"),
        _text_cell("module-starting", STARTING, "slide"),
        *[by_id[cell_id] for cell_id in FOR_LOOKING_UP],
        _text_cell("module-next", f"**Next:** {_link(min(titles), titles)}", "skip"),
    ]
    metadata = {"kernelspec": lesson.metadata.kernelspec, "language_info": {"name": "python"}}
    return nbformat.v4.new_notebook(cells=cells, metadata=metadata)


def _text_cell(cell_id: str, text: str, slide_type: str) -> Any:
    return nbformat.v4.new_markdown_cell(text, id=cell_id, metadata={"slideshow": {"slide_type": slide_type}})


class _Links:
    """Mends the links of the notebook `name`. `titles` has every notebook that a link may lead to."""

    def __init__(self, name: str, titles: dict[str, str], start_is_short: bool) -> None:
        self.name = name
        self.titles = titles
        self.start_is_short = start_is_short

    def mended(self, text: str) -> str:
        """One cell's Markdown, with each link to a missing notebook as plain text."""
        lost_labels = set()  # a label holds only in its own cell

        def mend_definition(link: re.Match[str]) -> str:
            if not self._is_missing(link):
                return self._mend_link(link)
            lost_labels.add(_label(link["text"]))
            return ""

        def mend_reference(link: re.Match[str]) -> str:
            is_lost = _label(link["label"] or link["text"]) in lost_labels
            return link["text"] if is_lost else link[0]

        mended = _outside_code(NEXT, self._mend_next, text)
        mended = _outside_code(DEFINITION, mend_definition, mended)
        mended = _outside_code(REFERENCE, mend_reference, mended)
        mended = _outside_code(INLINE, self._mend_link, mended)
        mended = _outside_code(HTML, self._mend_link, mended)
        return text if mended == text else mended.rstrip()

    def _is_missing(self, link: re.Match[str]) -> bool:
        target = _target(link)
        return bool(target) and target not in self.titles

    def _mend_next(self, line: re.Match[str]) -> str:
        """A line "**Next:** …" leads on to the first notebook that is there, or goes."""
        if not self._is_missing(line):
            return line[0]
        later = [name for name in self.titles if name > _target(line) and name != self.name]
        if not later:
            return ""
        return f"**Next:** {_link(min(later), self.titles)}\n"

    def _mend_link(self, link: re.Match[str]) -> str:
        target = _target(link)
        if not target:
            return link[0]
        if target not in self.titles:
            return link["text"]

        old = _address(link)
        new = re.sub(r"^[^#?]*/", "", old)  # a module's notebooks lie side by side, wherever they came from
        if target == START and self.start_is_short:
            new = START  # it lacks most of lesson 0's headings
        before = link.string[link.start() : link.start("address")]
        after = link.string[link.end("address") : link.end()]
        return before + link["address"].replace(old, new) + after


def _outside_code(pattern: str, mend: Callable[[re.Match[str]], str], text: str) -> str:
    """The text, with `mend(match)` in place of each match that is not shown as code."""

    def replace(found: re.Match[str]) -> str:
        return found[0] if found["code"] else mend(found)

    return re.sub(rf"(?P<code>{CODE})|{pattern}", replace, text, flags=re.MULTILINE)


def _address(link: re.Match[str]) -> str:
    return link["address"].strip("<>\"'")


def _target(link: re.Match[str]) -> str:
    """The file name of the notebook that a link leads to. Nothing, for the web or another kind of file."""
    address = html.unescape(_address(link))
    if re.match(r"\w+:|//", address):
        return ""
    path = unquote(re.split("[#?]", address)[0])
    return PurePosixPath(path).name if path.endswith(".ipynb") else ""


def _label(text: str) -> str:
    """A reference's label, as Markdown compares it."""
    return " ".join(text.split()).casefold()
