"""A student's own copies of the lessons. An update renews those that are untouched, and never one that holds work."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pso_teach.course import files, lessons, published
from pso_teach.course.files import CourseError

USUAL_FOLDER = "pso_lessons"  # start.py and .gitignore name it too
LOG_FILE = ".pso_teach.json"  # it also marks a folder as one that we filled
LITTER = ".", "__pycache__", "desktop.ini", "Thumbs.db"  # how the names begin that programs leave behind
FOR_AN_AUTHOR = "An author publishes an edit with `python -m tests.record_originals`."
FEWEST_WITH_SOLUTIONS = 11  # of the lessons that version 0.1 copied


@dataclass
class Log:
    """What has been put into a folder."""

    version: int = 1
    copies: dict[str, dict[str, str]] = field(default_factory=dict)  # by name: digests of its `work` and its `file`
    carried: list[str] = field(default_factory=list)  # the name and digest of each file that came from notebooks/


def update(folder: Path) -> list[str]:
    """Bring a folder of copies up to date, or fill a new one. Returns what to tell the student."""
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file. Give a folder.")
    if _is_a_source(folder):
        return [f"{folder} is the course's source, for its authors. An update replaces what you save there."]
    if not _is_ours(folder):
        return [f"{folder} is opened as it is. For the whole course, give a new or empty folder."]

    log_file = folder / LOG_FILE
    before = files.claim(log_file)
    log = _read_log(log_file, before)
    is_new = before is None
    if is_new:  # now, so that a start that is interrupted can be repeated
        before = _as_bytes(log)
        files.replace(log_file, None, before)

    if folder.resolve() == (lessons.shipped().parent / USUAL_FOLDER).resolve():
        news = _carry_work(folder, log, with_checkpoints=is_new)
    else:
        news = about_the_source(f"These copies lack those changes; `python start.py` opens them. {FOR_AN_AUTHOR}")
    news = [*_renew(folder, log), *news]
    if _as_bytes(log) != before:
        files.replace(log_file, before, _as_bytes(log))
    return news


def about_the_source(consequence: str) -> list[str]:
    """A line that names the lessons in notebooks/ that are not as published, if there are any."""
    source = lessons.shipped()
    changed = [name for name in published.record() if _holds_work(source / name, name, Log())]
    if not changed:
        return []
    return [f"Changed in {source} since the course was published: {', '.join(changed)}. {consequence}"]


def edited_in(folder: Path) -> list[Path]:
    """The notebooks of a folder that hold someone's work: edited lessons, and all others."""
    log = _read_log(folder / LOG_FILE, files.contents(folder / LOG_FILE))
    found = sorted(folder.glob("*.ipynb"))
    return [path for path in found if path.name not in published.record() or _holds_work(path, path.name, log)]


def _is_a_source(folder: Path) -> bool:
    """Whether it is notebooks/, of this copy of the course or of another."""
    folder = folder.resolve()
    return folder == lessons.shipped().resolve() or (folder.name == "notebooks" and (folder / "../start.py").exists())


def _is_ours(folder: Path) -> bool:
    """Whether we filled this folder, or may. A handout, or a lecturer's choice of lessons, must get no more."""
    if not folder.exists() or (folder / LOG_FILE).exists():
        return True
    if all(path.name.startswith(LITTER) for path in folder.iterdir()):
        return True
    # Earlier versions wrote no log. Their folder has the whole course, with the solutions that a handout lacks.
    return sum(_has_solutions(folder / name) for name in published.record()) >= FEWEST_WITH_SOLUTIONS


def _has_solutions(path: Path) -> bool:
    notebook = _read(path)
    return notebook is not None and any("solution" in lessons.tags(cell) for cell in notebook.cells)


def _renew(folder: Path, log: Log) -> list[str]:
    """Copy the lessons that are missing, and replace the old ones that hold no work."""
    copied = []
    renewed = []
    kept = []
    for name in published.record():
        path = folder / name
        lesson = published.clean_copy(name)
        data = lessons.as_bytes(lesson)
        new = {"work": published.work_digest(lesson), "file": published.digest(data)}
        old = log.copies.get(name, {})
        before = files.contents(path)  # first, so that a save from here on makes `replace` give way
        if _holds_work(path, name, log):
            if old.get("work") != new["work"]:
                kept.append(name)
        elif before is None or old != new:
            if not files.replace(path, before, data):
                continue
            log.copies[name] = new
            if before is None:
                copied.append(name)
            else:
                renewed.append(name)

    news = [f"Your lessons are in {folder}: {len(copied)} lessons copied, {len(renewed)} renewed."]
    if kept:
        news.append(f"Kept as you left them, and so not renewed: {', '.join(kept)}.")
    news.append("For a new, clean lesson beside yours, rename yours and run this command again.")
    return news


def _holds_work(path: Path, name: str, log: Log) -> bool:
    """Whether to replace this copy of a lesson could lose something. A link or a damaged file is never replaced."""
    if not os.path.lexists(path):
        return False
    notebook = _read(path)
    if notebook is None or path.is_symlink():
        return True
    is_as_we_wrote_it = published.work_digest(notebook) == log.copies.get(name, {}).get("work")
    return not is_as_we_wrote_it and published.holds_work(name, notebook)


def _carry_work(folder: Path, log: Log, with_checkpoints: bool) -> list[str]:
    """Copy what someone has saved in notebooks/, once. It stays there too, since it may be an author's edit."""
    news = []
    for name, path in _work_in_the_source(with_checkpoints):
        data, digest = _to_carry(path, name)
        if f"{name} {digest}" in log.carried:
            continue
        target = folder / name
        before = files.claim(target)
        if before is None or _to_carry(target, name)[1] != digest:
            is_free = before is None
            if name in published.record():
                is_free = _read(path) is not None and not _holds_work(target, name, log)
            if is_free and files.replace(target, before, data):
                log.copies.pop(name, None)
            else:
                target = files.beside(target, "from_notebooks", data)
            news.append(f"Your work in {path.relative_to(lessons.shipped().parent)} is now in {target}.")
        log.carried.append(f"{name} {digest}")
    if news:
        news.append("Go on in those copies. If `git pull` stops at a lesson, run `git restore notebooks` first.")
        news.append(FOR_AN_AUTHOR)
    return news


def _work_in_the_source(with_checkpoints: bool) -> Iterator[tuple[str, Path]]:
    """The name and path of each edited lesson in notebooks/, and of each other file, which an answer may need."""
    source = lessons.shipped()
    for path in sorted(source.rglob("*")):
        place = path.relative_to(source)
        name = place.as_posix()
        if not path.is_file() or any(part.startswith(LITTER) for part in place.parts):
            continue
        if name not in published.record() or _holds_work(path, name, Log()):
            yield name, path
        elif with_checkpoints:
            # A zip that is unpacked over the course replaces the lesson, but not JupyterLab's copy of the last Ctrl+S.
            checkpoint = source / ".ipynb_checkpoints" / f"{path.stem}-checkpoint.ipynb"
            if _holds_work(checkpoint, name, Log()):
                yield name, checkpoint


def _to_carry(path: Path, name: str) -> tuple[bytes, str]:
    """A file's data, and a digest by which to know it again. A lesson that was only run since has the same."""
    notebook = _read(path) if name in published.record() else None
    if notebook is None:
        data = path.read_bytes()
        return data, published.digest(data)
    notebook = published.without_claims(notebook)
    return lessons.as_bytes(notebook), published.work_digest(notebook)


def _read(path: Path) -> lessons.Notebook | None:
    try:
        return lessons.read(path)
    except (CourseError, OSError):
        return None


def _read_log(path: Path, data: bytes | None) -> Log:
    if not data:
        return Log()
    try:
        return Log(**json.loads(data))
    except (ValueError, TypeError):
        raise CourseError(f"{path} is damaged. Empty it, and run this command again. No work is lost.") from None


def _as_bytes(log: Log) -> bytes:
    return f"{json.dumps(asdict(log), indent=1)}\n".encode()
