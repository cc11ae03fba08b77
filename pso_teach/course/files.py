"""Writing a file without losing what someone else put there."""

import hashlib
import os
import re
import secrets
import shutil
from pathlib import Path

from pso_teach.engine import whole_file

UNSEALED = "seal-" + "0" * 12


class CourseError(Exception):
    """A fault that the command line reports in a sentence, without a traceback."""


def contents(path: Path) -> bytes | None:
    return path.read_bytes() if path.exists() else None


def _spare_name(folder: Path) -> Path:
    return folder / whole_file.PART.format(secrets.token_hex(8))


def claim(path: Path) -> bytes | None:
    """Make sure that a file can be written, before the long work. Returns what it holds now."""
    if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
        raise CourseError(f"{path} is not a file that can be written.")
    folder = Path(os.path.realpath(path)).parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        trial = _spare_name(folder)  # not tempfile: where Windows denies access, it tries two billion names
        trial.touch()
        trial.unlink()
    except OSError as error:
        raise CourseError(f"{path} cannot be written, because of its folder: {error.strerror}.") from None
    return contents(path)


def replace(path: Path, before: bytes | None, data: bytes) -> bool:
    """Write all of the data or none, and only if the file still holds `before`. A link stays a link."""
    path = Path(os.path.realpath(path))
    if before is None:
        return _create(path, data)
    part = _spare_name(path.parent)
    try:
        part.write_bytes(data)
        if contents(path) != before:
            return False
        shutil.copymode(path, part)
        part.replace(path)
        return True
    finally:
        part.unlink(missing_ok=True)


def _create(path: Path, data: bytes) -> bool:
    """Write a new file, unless someone else takes its name first."""
    try:
        whole_file.write(path, data, overwrite=False)
    except FileExistsError:
        return False
    return True


def beside(path: Path, word: str, data: bytes) -> Path:
    """Write under the first free name, such as marks.new1.csv."""
    number = 1
    while True:
        other = path.with_stem(f"{path.stem}.{word}{number}")
        if not os.path.lexists(other) and replace(other, None, data):
            return other
        number += 1


def deliver(path: Path, before: bytes | None, data: bytes) -> None:
    """Save the result of long work. If the file has changed meanwhile, both are kept."""
    try:
        if replace(path, before, data):
            return
        why = "changed while this command ran"
    except PermissionError:  # Windows locks a file that a spreadsheet has open
        why = "is locked"
    raise CourseError(f"{path} {why}, so it is left alone. The result is in {beside(path, 'new', data)}.")


def seal(data: bytes) -> bytes:
    """Put a checksum in place of UNSEALED, so that a later run can tell whether anyone has edited the file."""
    checksum = hashlib.sha256(data).hexdigest()[:12]
    return data.replace(UNSEALED.encode(), f"seal-{checksum}".encode())


def is_sealed(data: bytes) -> bool:
    """Whether the data is just as `seal` left it."""
    found = re.search(rb"seal-[0-9a-f]{12}", data)
    return found is not None and seal(data.replace(found[0], UNSEALED.encode())) == data
