"""Tracebacks that show a student's own lines, and not the package's."""

import functools
import traceback
from collections.abc import Callable
from types import TracebackType
from typing import ParamSpec, TypeVar

from pso_teach.machinery import checks

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
PLUMBING = ("pso_teach", "joblib", "multiprocessing", "concurrent", "contextlib", "threading", "timeit")


def short_tracebacks(function: Callable[Arguments, Answer]) -> Callable[Arguments, Answer]:
    """A decorator that leaves our own frames out of a traceback, but for the one that raised."""

    @functools.wraps(function)
    def with_short_traceback(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Answer:
        try:
            return function(*arguments, **keywords)
        except (Exception, KeyboardInterrupt) as error:
            error.__traceback__ = _shortened(error.__traceback__)
            raise

    return with_short_traceback


def _shortened(whole: TracebackType | None) -> TracebackType | None:
    """Build the traceback again from its innermost frame, without the plumbing."""
    short = None
    for frame, line in reversed(list(traceback.walk_tb(whole))):
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        we_raised_here = short is None and checks.is_ours(frame.f_code.co_filename)
        if package not in PLUMBING or we_raised_here:
            short = TracebackType(short, frame, frame.f_lasti, line)
    return short
