"""What a deck was made from. The deck carries this record, so that a second build can leave it alone."""

import hashlib
import html
import importlib.metadata
import json
import re
from collections.abc import Iterable
from pathlib import Path

VERSION = 1
PACKAGE = Path(__file__).parents[2]
LIBRARIES = ["numpy", "scipy", "pandas", "matplotlib", "nbconvert", "sphinx-revealjs", "ziamath"]


def digest(file: Path) -> str | None:
    if not file.is_file():
        return None
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def package_digest() -> str:
    files = sorted(file for file in PACKAGE.rglob("*") if file.suffix in (".py", ".js", ".css", ".j2"))
    parts = [*map(digest, files), *map(importlib.metadata.version, LIBRARIES)]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def record(package: str, notebook: str | None, folder: Path, files: Iterable[Path], warnings: list[str]) -> str:
    """The record, as JSON.

    `package` and `notebook` are digests, taken before the run. Files are named from the notebook's `folder`.
    """
    read = {}
    for file in sorted(files):
        name = file.relative_to(folder) if file.is_relative_to(folder) else file
        read[str(name)] = digest(file)
    return json.dumps(
        {"version": VERSION, "package": package, "notebook": notebook, "files": read, "warnings": warnings}
    )


def warnings_if_current(deck: str, package: str, notebook: Path) -> list[str] | None:
    """The warnings of the build that made this deck, or None if it must be built again."""
    found = re.search(r'<meta name="sources" content="(.*?)">', deck)
    made = json.loads(html.unescape(found[1])) if found else {}
    if [made.get(key) for key in ("version", "package", "notebook")] != [VERSION, package, digest(notebook)]:
        return None
    for name, old_digest in made["files"].items():
        if digest(notebook.parent / name) != old_digest:
            return None
    return made["warnings"]
