"""A class's files, from a folder or a zip, and whose each one is."""

import os
import re
import tempfile
import time
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from pso_teach.course.files import CourseError
from pso_teach.publish.marking.helpers import files_in

MOODLE = re.compile(r"(?P<name>.+)_(?P<number>\d+)_assignsubmission_(?:file|onlinetext)_?(?P<rest>.*)")
CANVAS = re.compile(r"(?P<name>[^_]+)_(?:LATE_|late_)?(?P<number>\d+)_(?P<upload>\d+)_(?P<rest>.+\.\w+)")
MOST_NOTEBOOKS = 20  # in one person's folder
LARGEST_ZIP = 4e9  # bytes, unpacked
DEEPEST_ZIP = 3  # a zip in a student's zip in the class's zip
BAD_ZIP = zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError  # RuntimeError: a password


class Owner(NamedTuple):
    """A person, as far as the files' names tell."""

    name: str
    key: str
    is_certain: bool  # Moodle or Canvas named them. Any other folder may be a whole group's.


@dataclass
class File:
    name: PurePosixPath  # within the class's folder or zip
    path: Path
    owner: Owner | None = None
    own_name: str = ""  # within its owner's files, as they had it
    upload: int = 0  # Canvas's number, which rises with time
    others: dict[str, Path] = field(default_factory=dict)  # all of its owner's files, by their own names

    @property
    def age_order(self) -> tuple[int, float]:
        """Larger for a later file. The times in Canvas's zip are all that of the download."""
        return self.upload, self.path.stat().st_mtime


def collect(place: Path, scratch: Path, is_output: Callable[[Path], bool]) -> list[File]:
    """Every file of the class. Zips are unpacked in `scratch`."""
    if place.is_dir():
        files = list(_files(place.absolute(), PurePosixPath(), scratch, DEEPEST_ZIP))
    elif place.is_file() and place.suffix.lower() == ".zip":
        try:
            files = list(_files(_unpacked(place, scratch), PurePosixPath(), scratch, DEEPEST_ZIP - 1))
        except BAD_ZIP as error:
            raise CourseError(f"{place} cannot be unpacked: {error}. Download it again.") from None
    else:
        files = [File(PurePosixPath(place.name), place.absolute())] if place.is_file() else []
    files = [file for file in files if not is_output(file.path)]
    if not files:
        raise CourseError(f"There is no file in {place}. Give the folder or the zip that holds the class's notebooks.")
    _find_owners(files)
    _bring_together(files)
    return files


def _files(folder: Path, prefix: PurePosixPath, scratch: Path, zips: int) -> Iterator[File]:
    """The files in a folder. A zip that holds a notebook or a zip counts as a folder."""
    for path in files_in(folder):
        name = prefix / path.relative_to(folder).as_posix()
        inside = []
        if zips and path.suffix.lower() == ".zip":
            try:
                inside = list(_files(_unpacked(path, scratch), name, scratch, zips - 1))
            except BAD_ZIP:
                pass  # it gets a row that says that it is not marked
        if any(file.name.suffix == ".ipynb" for file in inside):
            yield from inside
        else:
            yield File(name, path)


def _unpacked(path: Path, scratch: Path) -> Path:
    """A new folder with a zip's files, which keep their times."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > LARGEST_ZIP:
            raise ValueError(f"it holds over {LARGEST_ZIP / 1e9:g} GB")
        for member in archive.infolist():
            member.filename = member.filename.replace("\\", "/")  # as some Windows programs write it
            written = time.mktime((*member.date_time, 0, 0, -1))
            os.utime(archive.extract(member, folder), (written, written))
    return folder


def _find_owners(files: list[File]) -> None:
    """A file belongs to whom Moodle or Canvas names; or else to the topmost subfolder above it that holds a file."""
    notebooks = [file for file in files if file.name.suffix == ".ipynb"]
    around_all = set(files[0].name.parents).intersection(*(file.name.parents for file in files))
    if len(notebooks) < 2:  # then they are one student's
        around_all = {PurePosixPath()}
    counts = Counter(folder for file in notebooks for folder in file.name.parents)
    crowded = {folder for folder, count in counts.items() if count > MOST_NOTEBOOKS}
    with_files = {file.name.parent for file in files} - around_all - crowded
    for file in files:
        parts = file.name.parts
        for depth, part in enumerate(parts):
            named = MOODLE.fullmatch(part) or CANVAS.fullmatch(part)
            if named:
                file.owner = Owner(named["name"], f"{named['name']} {named['number']}", is_certain=True)
                file.own_name = PurePosixPath(named["rest"], *parts[depth + 1 :]).as_posix()
                file.upload = int(named.groupdict().get("upload", 0))
                break
        else:
            folder = next((folder for folder in reversed(file.name.parents) if folder in with_files), None)
            if folder:
                file.owner = Owner(folder.as_posix(), folder.as_posix(), is_certain=False)
            file.own_name = file.name.relative_to(folder).as_posix() if folder else file.name.name


def _bring_together(files: list[File]) -> None:
    """Give each file the others of its owner. Canvas calls a second mine.py mine-1.py, so that gets both names."""
    by_owner: dict[Owner, dict[str, Path]] = defaultdict(dict)
    for file in sorted(files, key=lambda file: file.upload):
        if file.owner:
            file.others = by_owner[file.owner]
            file.others[file.own_name] = file.path
            if file.upload:
                file.others[re.sub(r"-\d+(\.\w+)$", r"\1", file.own_name)] = file.path
