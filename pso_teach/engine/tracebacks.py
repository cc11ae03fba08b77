"""Tracebacks that show a student's own lines, and not the package's or a library's."""

import functools
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType
from typing import ParamSpec, TypeVar

from pso_teach.engine import rescue
from pso_teach.machinery import checks

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
PLUMBING = ("pso_teach", "joblib", "multiprocessing", "concurrent", "contextlib", "threading", "timeit")

# Where Python's own modules are loaded from. sysconfig may give this folder by another name, as with Homebrew.
STANDARD_LIBRARY = Path(traceback.__file__).parent
PACKAGE_FOLDERS = {"site-packages", "dist-packages"}


def is_installed(file: str) -> bool:
    """Whether a file belongs to Python or to an installed library, by its own path or by where its links lead."""
    path = Path(file)
    return _is_in_a_library(path, STANDARD_LIBRARY) or _is_in_a_library(path.resolve(), STANDARD_LIBRARY.resolve())


def _is_in_a_library(path: Path, standard_library: Path) -> bool:
    return path.is_relative_to(standard_library) or not PACKAGE_FOLDERS.isdisjoint(path.parts)


def students_line(error: BaseException) -> str:
    """Where in the student's own code an error arose, as words to append; "" if it did not."""
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    places = traceback.extract_tb(error.__traceback__, limit=len(frames))
    for frame, place in reversed(list(zip(frames, places, strict=True))):
        file = frame.f_globals.get("__file__") or place.filename  # frozen and Cython code do not name the real file
        if place.line and not checks.is_ours(place.filename) and not is_installed(file):
            return f" in {place.name}, at `{place.line}`"
    return ""


def explain(error: BaseException) -> str:
    """An error in one line: its kind, the student's own line, its message and its notes."""
    rescue.detach(error)  # the reader of this line cannot reach the exception
    message = f"{type(error).__name__}{students_line(error)}: {error}"
    return " ".join([message, *getattr(error, "__notes__", [])])


def short_tracebacks(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """A decorator that leaves our own frames out of a traceback, but for the one that raised."""

    @functools.wraps(function)
    def with_short_traceback(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        try:
            return function(*arguments, **keywords)
        except (Exception, KeyboardInterrupt) as error:
            error.__traceback__ = _shortened(error.__traceback__)
            if isinstance(error, KeyboardInterrupt):
                _show_stop_briefly(error)
            raise

    return with_short_traceback


def _show_stop_briefly(stop: KeyboardInterrupt) -> None:
    """Have a notebook show only the notes of a Stop, unless it came in the student's own code, which may be stuck."""
    vars(stop).pop("_render_traceback_", None)  # IPython's hook; a call within this one may have set it
    files = [frame.filename for frame in traceback.extract_tb(stop.__traceback__)]
    if all(checks.is_ours(file) or is_installed(file) for file in files):
        vars(stop)["_render_traceback_"] = lambda: ["KeyboardInterrupt: stopped.", *getattr(stop, "__notes__", [])]


def _shortened(whole: TracebackType | None) -> TracebackType | None:
    """Build the traceback again from its innermost frame, without the plumbing."""
    short = None
    for frame, line in reversed(list(traceback.walk_tb(whole))):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        we_raised_here = short is None and checks.is_ours(frame.f_code.co_filename)
        if package not in PLUMBING or we_raised_here:
            short = TracebackType(short, frame, frame.f_lasti, line)
    return short
