"""The files that a notebook needs beside it, where a folder holds many people's files."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from pso_teach.publish.blanks import Cell
from pso_teach.publish.statements import Statement, code_of, statements

LITTER = re.compile(r"\.|(__MACOSX|__pycache__|venv|site-packages|Thumbs\.db|desktop\.ini)$")  # how such names begin


def files_in(folder: Path) -> Iterator[Path]:
    """Every file in a folder and its subfolders, but for what programs leave behind."""
    for path in sorted(folder.iterdir(), key=lambda path: path.name):  # Windows would sort paths without their case
        if LITTER.match(path.name):
            continue
        if not path.is_dir():
            yield path
        elif not (path.is_symlink() and path.resolve() in path.absolute().parents):
            yield from files_in(path)


class Finder:
    """It lists each folder once, so that a class of a thousand in one folder takes no longer for each."""

    def __init__(self) -> None:
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def named_in(self, cells: Iterable[Cell], folder: Path) -> dict[str, Path]:
        """The files that the cells name or import, and those that these do, by their path within the folder."""
        folder = folder.absolute()  # the marking runs in another folder
        found: dict[str, Path] = {}
        words = _words(statement for cell in cells for statement in code_of(cell))
        seen = set()
        while words:
            word = words.pop()
            seen.add(word)
            for entry in self._listing(folder).get(word, []):
                for file in files_in(entry) if entry.is_dir() else [entry]:
                    found[file.relative_to(folder).as_posix()] = file
                    if file.suffix == ".py" and file.is_file():
                        words |= _words(statements(file.read_text("utf-8-sig", errors="replace"))) - seen
        return found

    def _listing(self, folder: Path) -> dict[str, list[Path]]:
        """A folder's entries, by each word that can stand for them in code."""
        if folder not in self._listings:
            listing = defaultdict(list)
            for entry in folder.iterdir():
                if not LITTER.match(entry.name) and entry.name != "pso_teach":
                    listing[entry.name].append(entry)
                    if entry.suffix == ".py":
                        listing[entry.stem].append(entry)
            self._listings[folder] = listing
        return self._listings[folder]


def _words(code: Iterable[Statement]) -> set[str]:
    """The names in imports, and the first part of every string that may be a path."""
    words = set()
    for statement in code:
        for line in re.findall(r"(?m)^\s*(?:from|import) (.*)", statement.source):
            words.update(re.findall(r"\w+", line))
        for text in statement.texts:
            for path in text, *text.split():  # `%run -i mine.py` has its words in one string
                words.add(re.split(r"[/\\]", path.strip("\"'").removeprefix("./"))[0])
    return words
