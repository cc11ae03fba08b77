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
INSIDE = r"(?:\\[\s\S]|[^$\\])+"  # what stands between two dollars
# What may follow a dollar that is money.
MONEY = [
    rf"\d{INSIDE}[\s(]\$[^\s.,;:)]",  # $5 ($x$)
    r"\d[^$\\]*\b[a-z]{2}[^$]*\s\$",  # $5 or $ x $
    r"(?<=\w\$)[\s.,]",  # 5$ or 9$
    rf"{INSIDE}\$\d",  # $5-$9
]
EQUATION = rf"(?<![$\\])\$(?!{'|'.join(MONEY)})(?P<math_inline_tex>{INSIDE})\$"


class _Inline(MathInlineParser):
    """nbconvert's parser, with our rule for when a dollar begins an equation."""

    SPECIFICATION = MathInlineParser.SPECIFICATION | {"inline_math_tex": EQUATION}


class Markup(IPythonRenderer):
    """Renders one notebook's cells in order. `warnings` grows with what it leaves out."""

    def __init__(self, folder: Path) -> None:
        super().__init__(escape=False, exclude_anchor_links=True)
        self.folder = folder
        self.maths = Maths()
        self.warnings: list[str] = []
        self._markdown = MarkdownWithMath(self, inline=_Inline(hard_wrap=False))

    def cell(self, cell: Any) -> str:
        """One cell as HTML. A code cell shows its results, and its source only under the tag `show-code`."""
        if cell.cell_type == "raw":
            if cell.source.strip():
                self.warnings.append("a raw cell is left out. Make it a Markdown cell.")
            return ""
        if cell.cell_type == "markdown":
            return self._embedded(self._text(cell.source), cell.get("attachments", {}))
        source = highlight(cell.source, PythonLexer(), HtmlFormatter()) if "show-code" in tags(cell) else ""
        return source + self.results(cell)

    def results(self, cell: Any) -> str:
        return "".join(map(self._output, cell.outputs))

    def take_warnings(self, path: Path, k: int) -> list[str]:
        """The warnings since the last call, each once, as those of cell k of this notebook."""
        taken = [f"{path.name}, cell {k + 1}: {warning}" for warning in dict.fromkeys(self.warnings)]
        self.warnings.clear()
        return taken

    def _text(self, source: str) -> str:
        """Markdown as HTML."""

        def spell_bars(equation: re.Match[str]) -> str:  # in a table, a bar would end the column
            return equation[0].replace(r"\|", r"\Vert ").replace("|", r"\vert ")

        def mend_row(row: re.Match[str]) -> str:
            return re.sub(EQUATION, spell_bars, row[0])

        return self._markdown.render(re.sub(r"(?m)^ *\|.*", mend_row, source))

    def _output(self, output: Any) -> str:
        """One result of a code cell, in the best form that it offers."""
        if output.output_type == "stream":
            return _printed(output.text) if output.name == "stdout" else ""
        if output.output_type == "error":
            return _printed(f"{output.ename}: {output.evalue}")
        data = output.data
        if DEMO in data:
            return demo_html(data[DEMO])
        if LEFT_OUT in data:
            self.warnings.append(f"a slide has no place for {data[LEFT_OUT]}. Only `explore` keeps its controls.")
            return ""
        for kind in PICTURES:
            if kind in data:
                return picture_of(output, kind)
        if "text/html" in data:
            return self._embedded(data["text/html"], {})
        markdown = data.get("text/markdown") or data.get("text/latex")
        if markdown:
            return self._embedded(self._text(markdown), {})
        others = sorted(set(data) - {"text/plain"})
        if others:
            self.warnings.append(f"a result of the kind {others[0]} cannot be shown. Make it a picture or a table.")
            return ""
        return _printed(data.get("text/plain", ""))

    def _embedded(self, markup: str, attachments: dict[str, dict[str, str]]) -> str:
        """The HTML with its pictures inside it, and its links to notebooks turned into links to pages.

        Parsing also closes any tag that was left open, which would swallow the next slides.
        """
        page = BeautifulSoup(markup, "html.parser")
        for section in page("section"):  # reveal.js would take it for a slide
            section.name = "div"
        for link in page("a", href=True):
            address = str(link["href"])
            if not OUTSIDE.match(address):
                link["href"] = re.sub(r"\.ipynb(#.*)?$", ".html", address)
        if page.select_one(".anim-buttons"):  # matplotlib's animation, whose icons deck.css draws
            for icon_font in page.select("link[href*=font-awesome]"):
                icon_font.decompose()
        for tag in page.select("[src], link[href], object[data]"):
            self._embed(tag, attachments)
        has_content = page.get_text().strip() or page.find(lambda tag: tag.name != "p")
        return str(page).strip() if has_content else ""

    def _embed(self, tag: Any, attachments: dict[str, dict[str, str]]) -> None:
        """Put the file that a tag names into the tag. If that cannot be done, warn, and leave only its alt text."""
        key = next(key for key in ("src", "href", "data") if tag.has_attr(key))
        address = str(tag[key])
        if address.startswith("data:"):
            return
        if tag.name in ("img", "video", "audio", "source"):
            data_url = self._data_url(address, attachments)
            if data_url:
                tag[key] = data_url
                return

        name = unquote(address)
        if tag.name != "img":
            self.warnings.append(f"{name} cannot go into a deck.")
        elif OUTSIDE.match(address):
            self.warnings.append(f"{name} cannot go into a deck. Save it beside the notebook.")
        else:
            self.warnings.append(f"{name} is not there. Save it beside the notebook.")
        tag.replace_with(str(tag.get("alt", "")))

    def _data_url(self, address: str, attachments: dict[str, dict[str, str]]) -> str | None:
        """The attachment or the file at an address, as a data URL. None if there is none on this computer."""
        if OUTSIDE.match(address):
            return None
        without_query = re.split("[?#]", address)[0]
        for name in dict.fromkeys([unquote(address), address, unquote(without_query)]):
            for kind, data in attachments.get(name.removeprefix("attachment:"), {}).items():
                return f"data:{kind};base64,{data}"
            file = self.folder / name
            if file.is_file():
                file_kind, _ = mimetypes.guess_type(file)
                return f"data:{file_kind};base64,{base64.b64encode(file.read_bytes()).decode()}"
        return None

    def _equation(self, latex: str, inline: bool) -> str:
        try:
            return self.maths.draw(latex, inline)
        except Undrawable as reason:
            self.warnings.append(f"the equation {' '.join(latex.split())} cannot be drawn ({reason}).")
            return f"<code>{escape(latex)}</code>"

    # mistune calls the rest.

    def inline_math(self, body: str) -> str:
        return self._equation(body, inline=True)

    def block_math(self, body: str) -> str:
        return self._equation(body, inline=False)

    def latex_environment(self, name: str, body: str) -> str:
        return self._equation(rf"\begin{{{name}}}{body}\end{{{name}}}", inline=False)

    def block_html(self, html: str) -> str:
        """Draw the equations in a <div> or a <summary> too, as JupyterLab does."""

        def draw(found: re.Match[str]) -> str:
            latex = found["display"] or found["math_inline_tex"]
            if not latex:
                return found[0]
            return self._equation(unescape(latex), inline=not found["display"])

        untouched = r"<(pre|code|script|style)\b.*?</\1>|<[a-zA-Z][^>]*>"
        return re.sub(rf"(?s){untouched}|\$\$(?P<display>.+?)\$\$|{EQUATION}", draw, html)

    def _embed_image_or_attachment(self, src: str) -> str:
        return src  # nbconvert's own would miss a name with %20 in it, or in a folder above

    def block_mermaidjs(self, code: str) -> str:
        self.warnings.append("a Mermaid diagram cannot be drawn. Save it as a picture, and show that.")
        return _printed(code)

    def paragraph(self, text: str) -> str:
        without_code = re.sub(r"<code>.*?</code>", "", text, flags=re.DOTALL)
        found = re.search(r"\\(eq)?ref\{.*?\}", without_code)
        if found:
            self.warnings.append(f"{found[0]} cannot be looked up. Write the equation's number.")
        return super().paragraph(text)


def picture_of(output: Any, kind: str) -> str:
    """A result's picture as an <img>."""
    about = output.metadata.get(kind, {})
    alt = escape(about.get("alt", output.data.get("text/plain", "")))
    width = f' width="{escape(str(about["width"]))}"' if "width" in about else ""
    data = output.data[kind]
    if "svg" in kind:  # a notebook keeps the other kinds in base64 already
        data = base64.b64encode(data.encode()).decode()
    return f'<img class="figure" alt="{alt}"{width} src="data:{kind};base64,{data}">'


def _printed(text: str) -> str:
    """Printed text as HTML, without a terminal's colours or the lines that a carriage return wrote over."""
    text = re.sub(r"\x1b\[[\d;]*[a-zA-Z]|[^\r\n]*\r(?!\n)", "", text)
    return f'<pre class="printed">{escape(text)}</pre>' if text.strip() else ""
