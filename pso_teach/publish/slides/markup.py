"""A cell's text and results as HTML that needs nothing outside itself. What cannot be shown gets a warning."""

import base64
import mimetypes
import re
from html import escape, unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from bs4 import BeautifulSoup
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath, MathInlineParser
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from pso_teach.course.lessons import tags
from pso_teach.display.web import DEMO, LEFT_OUT, demo_html
from pso_teach.publish.slides.maths import Maths, Undrawable

PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml")
OUTSIDE = re.compile(r"(https?:)?//", re.IGNORECASE)
INSIDE = r"(?:\\[\s\S]|[^$\\])+"
# What may follow a dollar that is money.
MONEY = [
    rf"\d{INSIDE}[\s(]\$[^\s.,;:)]",  # $5 ($x$)
    r"\d[^$\\]*\b[a-z]{2}[^$]*\s\$",  # $5 or $ x $
    r"(?<=\w\$)[\s.,]",  # 5$ or 9$
    rf"{INSIDE}\$\d",  # $5-$9
]
EQUATION = rf"(?<![$\\])\$(?!{'|'.join(MONEY)})(?P<math_inline_tex>{INSIDE})\$"


class _Inline(MathInlineParser):
    SPECIFICATION = MathInlineParser.SPECIFICATION | {"inline_math_tex": EQUATION}


class Markup(IPythonRenderer):
    """Renders one notebook's cells in order. `warnings` and `files` grow with what it leaves out and what it reads."""

    def __init__(self, folder: Path) -> None:
        super().__init__(escape=False, exclude_anchor_links=True)
        self.folder, self.maths = folder, Maths()
        self.warnings: list[str] = []
        self.files: set[Path] = set()
        self._markdown = MarkdownWithMath(self, inline=_Inline(hard_wrap=False))

    def cell(self, cell: Any) -> str:
        """A code cell shows its results. Its source shows only under the tag `show-code`."""
        if cell.cell_type == "raw":
            self.warnings += ["a raw cell is left out. Make it a Markdown cell."] * bool(cell.source.strip())
            return ""
        if cell.cell_type == "markdown":
            return self._embedded(self._text(cell.source), cell.get("attachments", {}))
        source = highlight(cell.source, PythonLexer(), HtmlFormatter()) if "show-code" in tags(cell) else ""
        return source + self.results(cell)

    def results(self, cell: Any) -> str:
        return "".join(map(self._output, cell.outputs))

    def _text(self, source: str) -> str:
        def spell_bars(equation: re.Match[str]) -> str:  # in a table, a bar would end the column
            return equation[0].replace(r"\|", r"\Vert ").replace("|", r"\vert ")

        return self._markdown.render(re.sub(r"(?m)^ *\|.*", lambda row: re.sub(EQUATION, spell_bars, row[0]), source))

    def _output(self, output: Any) -> str:
        if output.output_type == "stream":
            return _printed(output.text) if output.name == "stdout" else ""
        if output.output_type == "error":
            return _printed(f"{output.ename}: {output.evalue}")
        data, text = output.data, output.data.get("text/plain", "")
        if DEMO in data:
            return demo_html(data[DEMO])
        if LEFT_OUT in data:
            self.warnings.append(f"a slide has no place for {data[LEFT_OUT]}. Only `explore` keeps its controls.")
            return ""
        for kind in filter(data.__contains__, PICTURES):
            about = output.metadata.get(kind, {})
            width = f' width="{escape(str(about["width"]))}"' if "width" in about else ""
            picture = base64.b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
            alt = escape(about.get("alt", text))
            return f'<img class="figure" alt="{alt}"{width} src="data:{kind};base64,{picture}">'
        if "text/html" in data:
            return self._embedded(data["text/html"], {})
        if markdown := data.get("text/markdown") or data.get("text/latex"):
            return self._embedded(self._text(markdown), {})
        if others := sorted(set(data) - {"text/plain"}):
            self.warnings.append(f"a result of the kind {others[0]} cannot be shown. Make it a picture or a table.")
            return ""
        return _printed(text)

    def _embedded(self, markup: str, attachments: dict[str, dict[str, str]]) -> str:
        """Parsing also closes any tag that was left open, which would swallow the next slides."""
        page = BeautifulSoup(markup, "html.parser")
        for section in page("section"):  # reveal.js would take it for a slide
            section.name = "div"
        for link in page("a", href=True):
            address = str(link["href"])
            link["href"] = address if OUTSIDE.match(address) else re.sub(r"\.ipynb(#.*)?$", ".html", address)
        for tag in page.select("[src], link[href], object[data]"):
            key = next(key for key in ("src", "href", "data") if tag.has_attr(key))
            address = str(tag[key])
            if address.startswith("data:"):
                continue
            if tag.name in ("img", "video", "audio", "source") and (found := self._data(address, attachments)):
                tag[key] = found
                continue
            why = "is not there" if tag.name == "img" and not OUTSIDE.match(address) else "cannot go into a deck"
            self.warnings.append(f"{unquote(address)} {why}." + " Save it beside the notebook." * (tag.name == "img"))
            tag.replace_with(str(tag.get("alt", "")))
        return str(page).strip() if page.get_text().strip() or page.find(lambda tag: tag.name != "p") else ""

    def _data(self, address: str, attachments: dict[str, dict[str, str]]) -> str | None:
        if OUTSIDE.match(address):
            return None
        for name in dict.fromkeys([unquote(address), address, unquote(re.split("[?#]", address)[0])]):
            for kind, data in attachments.get(name.removeprefix("attachment:"), {}).items():
                return f"data:{kind};base64,{data}"
            self.files.add(file := self.folder / name)  # a missing one too, since it may come
            if file.is_file():
                return f"data:{mimetypes.guess_type(file)[0]};base64,{base64.b64encode(file.read_bytes()).decode()}"
        return None

    def _equation(self, latex: str, inline: bool) -> str:
        try:
            return self.maths.draw(latex, inline)
        except Undrawable as reason:
            self.warnings.append(f"the equation {' '.join(latex.split())} cannot be drawn ({reason}).")
            return f"<code>{escape(latex)}</code>"

    # mistune calls the rest.

    def inline_math(self, body: str) -> str:
        return self._equation(body, True)

    def block_math(self, body: str) -> str:
        return self._equation(body, False)

    def latex_environment(self, name: str, body: str) -> str:
        return self._equation(rf"\begin{{{name}}}{body}\end{{{name}}}", False)

    def block_html(self, html: str) -> str:
        """JupyterLab draws the equations in a <div> or a <summary> too."""

        def draw(found: re.Match[str]) -> str:
            latex = found["display"] or found["math_inline_tex"]
            return self._equation(unescape(latex), not found["display"]) if latex else found[0]

        untouched = r"<(pre|code|script|style)\b.*?</\1>|<[a-zA-Z][^>]*>"
        return re.sub(rf"(?s){untouched}|\$\$(?P<display>.+?)\$\$|{EQUATION}", draw, html)

    def _embed_image_or_attachment(self, src: str) -> str:
        return src  # nbconvert's own would miss a name with %20 in it, or in a folder above

    def block_mermaidjs(self, code: str) -> str:
        self.warnings.append("a Mermaid diagram cannot be drawn. Save it as a picture, and show that.")
        return _printed(code)

    def paragraph(self, text: str) -> str:
        if found := re.search(r"\\(eq)?ref\{.*?\}", re.sub(r"<code>.*?</code>", "", text, flags=re.DOTALL)):
            self.warnings.append(f"{found[0]} cannot be looked up. Write the equation's number.")
        return super().paragraph(text)


def _printed(text: str) -> str:
    """Without a terminal's colours, or the lines that a carriage return wrote over."""
    text = re.sub(r"\x1b\[[\d;]*[a-zA-Z]|[^\r\n]*\r(?!\n)", "", text)
    return f'<pre class="printed">{escape(text)}</pre>' if text.strip() else ""
