"""Dividing a text at its headings, for a notebook that was not written for slides."""

from collections.abc import Iterator
from typing import Any

from bs4 import BeautifulSoup, Tag

HEADINGS = ["h1", "h2", "h3", "h4", "h5", "h6"]
BOXES = ("div", "center")


def divided(markup: str) -> list[str]:
    """The HTML in pieces. The first is what comes before any heading, and each other begins with one."""
    pieces = [""]
    for node in _blocks(BeautifulSoup(markup, "html.parser")):
        if _headings_in(node):
            pieces.append("")
        pieces[-1] += node.decode() if isinstance(node, Tag) else node.output_ready()
    return [piece.strip().removesuffix("<hr/>").strip() for piece in pieces]  # a new slide needs no line before it


def _blocks(parent: Tag) -> Iterator[Any]:
    """Its children. A box with several headings gives its own children, since it must be divided."""
    for node in parent.children:
        if isinstance(node, Tag) and node.name in BOXES and _headings_in(node) > 1:
            yield from _blocks(node)
        else:
            yield node


def _headings_in(node: Any) -> int:
    if not isinstance(node, Tag) or node.name == "details":  # what is folded stays together
        return 0
    if node.name in HEADINGS:
        return 1
    return sum(map(_headings_in, node.children))
