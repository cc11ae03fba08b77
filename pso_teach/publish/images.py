"""The image files that a notebook shows, so that they can travel with it."""

import hashlib
import html
import mimetypes
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from nbconvert.filters import markdown2html_mistune

from pso_teach.publish.statements import statements


def gather(notebook: Any, folder: Path) -> tuple[dict[Path, bytes], list[str]]:
    """Each image by its place beside the notebook, and what could not be brought.

    One from outside the notebook's folder gets a place inside, and the cell is changed to match.
    """
    images, notes = {}, []
    for cell in notebook.cells:
        for link, name in _links(cell).items():
            place = Path(os.path.normpath(name))
            is_outside = bool(place.anchor) or ".." in place.parts
            if not os.path.isfile(folder / name):
                notes += [f"The image {name} is missing."] * (cell.cell_type == "markdown")
            elif cell.cell_type == "code" and not (mimetypes.guess_type(name)[0] or "").startswith("image/"):
                notes += [f"The code names {name}, which lies outside the notebook's folder."] * is_outside
            else:
                data = (folder / name).read_bytes()
                if is_outside:
                    place = Path("images", hashlib.sha256(data).hexdigest()[:12] + place.suffix)
                    for spelling in link, name, quote(name):
                        cell.source = cell.source.replace(spelling, place.as_posix())
                images[place] = data
    return images, notes


def _links(cell: Any) -> dict[str, str]:
    """What may be a file, as the cell spells it and as the disk does."""
    if cell.cell_type == "code":
        return {text: text for statement in statements(cell.source) for text in statement.texts}
    page = markdown2html_mistune(re.sub(r"attachment:", "data:", cell.source)) if cell.cell_type == "markdown" else ""
    tags = re.findall(r"""(?i)<img\b[^>]*?\ssrc\s*=\s*("[^"]*"|'[^']*'|[^\s>]+)""", page)
    links = [html.unescape(link.strip("\"'")) for link in tags]
    return {link: unquote(re.split("[?#]", link)[0]) for link in links if not re.match(r"\w\w+:|//|#", link)}
