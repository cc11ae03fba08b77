"""Equations as SVG drawings, which need neither a script nor a font."""

import base64
import functools
import html
import re

import ziamath.operators
from ziamath.tex import tex2mml

POINTS = 24  # the size at which ziamath draws; the result is scaled to the text
INSIDE = r"(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*"  # what a pair of braces holds
MACRO = re.compile(
    rf"\\(?:(?:new|renew|provide)command\*?|def)\s*\{{?(\\[a-zA-Z]+)\}}?\s*(?:\[(\d)\]|(?:#(\d))+)?\s*\{{({INSIDE})\}}"
)
OPERATOR = re.compile(rf"\\DeclareMathOperator(\*?)\s*\{{?(\\[a-zA-Z]+)\}}?\s*\{{({INSIDE})\}}")
ENVIRONMENTS = r"equation\*?|displaymath|align\*|aligned|split|cases|(sub)?array|([pbBvV]|small)?matrix\*?"
# What JupyterLab reads and ziamath does not, in ziamath's words.
SPELLINGS = [
    (r"\\label\s*\{[^{}]*\}|\\nonumber|\\notag", ""),
    (rf"\\tag\*\s*\{{({INSIDE})\}}", r"\\qquad\\text{\1}"),
    (rf"\\tag\s*\{{({INSIDE})\}}", r"\\qquad\\text{(\1)}"),
    (r"\\(begin|end)\{align\}", r"\\\1{align*}"),  # JupyterLab numbers no line
    (r"\\begin\{(gather|gathered|multline)\*?\}", r"\\begin{array}{c}"),
    (r"\\begin\{eqnarray\*?\}", r"\\begin{array}{rcl}"),
    (r"\\end\{(gather|gathered|multline|eqnarray)\*?\}", r"\\end{array}"),
    (r"\\\\\[[-\d.]+\s*[a-z]{2}\]", r"\\\\"),  # a wider gap between two rows, as in \\[2pt]
    (r"(\\\\|\\begin\{(?:align\*|aligned|split)\})\s*\[", r"\1 {}["),  # a bracket that begins a row is no option
    (r"([=<>,(]|\\le|\\ge)\s*-([\d.]+)", r"\1 {-\2}"),  # or a sign is spaced as a subtraction
]

# ziamath would stretch a sum, and the brackets around it, to the height of a page. TeX never stretches one.
for _looks in ziamath.operators.operators.values():
    if _looks.get("largeop") == "true":
        _looks["stretchy"] = "false"


class Undrawable(Exception):
    """The text says why an equation cannot be drawn."""


class Maths:
    """The equations of one notebook, in order: a command that one defines holds in those that follow."""

    def __init__(self) -> None:
        self.macros: dict[str, str] = {}
        self.operators: dict[str, str] = {}

    def learn(self, latex: str) -> str:
        """Remember the definitions, and give back the rest."""
        for name, count, last, body in MACRO.findall(latex):
            self.macros[name] = rf"\newcommand{{{name}}}[{count or last or 0}]{{{body}}}"
        for star, name, text in OPERATOR.findall(latex):
            self.operators[name] = rf"\operatorname{star}{{{text}}}"
        return OPERATOR.sub("", MACRO.sub("", latex))

    def draw(self, latex: str, inline: bool) -> str:
        """An equation as an <img>, or nothing if it only defines commands."""
        rest = self.learn(latex).strip()
        if not rest:
            return ""
        if re.search(r"\\(re)?newcommand", rest):
            raise Undrawable("a definition with an optional argument is not understood")
        whole = "".join(self.macros.values()) + rest
        whole = re.sub(r"\\[a-zA-Z]+", lambda name: self.operators.get(name[0], name[0]), whole)
        size, source = _drawing(_respelt(whole, inline), inline)
        # An image of its own, since the ids of its glyphs would clash between equations.
        image = f'<img class="maths" alt="{html.escape(" ".join(rest.split()))}" style="{size}" src="{source}">'
        return image if inline else f'<span class="equation">{image}</span>'


def _respelt(latex: str, inline: bool) -> str:
    """The same equation, in the LaTeX that ziamath reads."""

    def operator(found: re.Match[str]) -> str:
        star, name, script = found.groups("")
        name = re.sub(r"\\[,;: ]", "\u2009", name)
        limits = r"\limits" if star and script and not inline else ""  # the subscript goes under the name
        return rf"\operatorname{{{name}}}{limits}{script}"

    for old, new in SPELLINGS:
        latex = re.sub(old, new, latex)
    return re.sub(r"\\operatorname(\*?)\s*\{([^{}]*)\}(\s*_)?", operator, latex)


@functools.cache
def _drawing(latex: str, inline: bool) -> tuple[str, str]:
    """Draw an equation. Returns its size, as a CSS style, and its data URL."""
    for name in re.findall(r"\\begin\{(.*?)\}", latex):
        if not re.fullmatch(ENVIRONMENTS, name):
            raise Undrawable(f"the environment {name} is not known")
    try:
        unknown = re.search(r"\\[a-zA-Z]+", tex2mml(latex, inline))  # the converter passes these on as text
        svg = ziamath.Latex(latex, size=POINTS, inline=inline, color="currentColor").svg()
    except Exception as error:  # its parser's errors have no common base
        raise Undrawable(type(error).__name__) from None
    if unknown:
        raise Undrawable(f"{unknown[0]} is not known")
    view_box = svg.partition('viewBox="')[2].partition('"')[0]
    _, top, width, height = (float(number) / POINTS for number in view_box.split())
    size = f"width:{width:.3f}em;height:{height:.3f}em;vertical-align:{-(top + height):.3f}em"
    return size, f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
