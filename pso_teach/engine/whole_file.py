"""Writing a file so that its name holds all of the data or none, whoever else is writing."""

import contextlib
import os
import secrets
import sys
from pathlib import Path

PART = ".pso_teach-{}.part"  # the name of a file that is still being written
ABANDONED_AFTER = 600  # seconds without a change; then the writer of a part must have been killed


def write(path: Path, data: bytes, *, overwrite: bool) -> None:
    """Write under another name, and then rename. Without `overwrite`, a name in use raises FileExistsError."""
    part = path.with_name(PART.format(secrets.token_hex(8)))
    try:
        with part.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        _remove_abandoned_parts(beside=part)
        if overwrite:
            part.replace(path)
        else:
            _take_free_name(part, path)
    finally:
        part.unlink(missing_ok=True)


def _take_free_name(part: Path, path: Path) -> None:
    """Test and take the name in one step, so that of two writers only one can get it."""
    if sys.platform == "win32":
        part.rename(path)  # only there does it refuse a name in use
        return
    try:
        path.hardlink_to(part)
    except (OSError, NotImplementedError):  # the name is in use, or the disk has no hard links, as a FAT stick
        _reserve_and_replace(part, path)


def _reserve_and_replace(part: Path, path: Path) -> None:
    """The second-best way, since the name holds an empty file for a moment."""
    path.touch(exist_ok=False)
    try:
        part.replace(path)
    finally:
        if part.exists():  # it failed, so give the name back
            path.unlink()


def _remove_abandoned_parts(beside: Path) -> None:
    """Remove what killed writers have left in the folder of a new part."""
    now = beside.stat().st_mtime  # a network disk has a clock of its own
    for other in beside.parent.glob(PART.format("*")):
        with contextlib.suppress(OSError):  # it may be gone already, or belong to another user
            if now - other.stat().st_mtime > ABANDONED_AFTER:
                other.unlink()
