"""A student's code in a process of its own, which can hang or die without harm. It is not a sandbox."""

import contextlib
import multiprocessing
import os
import tempfile
import threading
import time
from dataclasses import dataclass, field
from typing import Any

import psutil

from pso_teach.course.files import CourseError
from pso_teach.publish.marking import in_process

MEMORY = 2e9  # bytes
STARTING = 600  # seconds; the first import on a slow disk is not the student's fault
GRACE = 3  # seconds for Stop to take effect, before the process is killed


@dataclass
class Limits:
    """When to stop a notebook's code."""

    seconds: float  # for one statement
    cancelled: threading.Event = field(default_factory=threading.Event)

    def __post_init__(self) -> None:
        if not 0 < self.seconds < threading.TIMEOUT_MAX:
            raise CourseError(f"--timeout {self.seconds:g} leaves no limit to keep. Give a number of seconds above 0.")


@dataclass
class Outcome:
    """What happened during one request."""

    error: str = ""  # such as "raised NameError: …" or "crashed Python."
    replies: list[tuple[str, str, str]] = field(default_factory=list)  # an exercise, a status and a text
    unfinished: str = ""  # the exercise whose check began, and did not end
    others: list[str] = field(default_factory=list)  # checked exercises that the source lacks
    student: str | None = None  # the ID that is signed afterwards; None if the process has gone


class Stopped(Exception):
    """The code crashed, or would not stop, and its process is gone."""


class Session:
    """Passes requests to a `Marker` in a scratch folder. If that dies, a new one repeats those that came to an end."""

    def __init__(self, exercises: list[str], limits: Limits) -> None:
        self.exercises = exercises
        self.limits = limits
        self._done: list[tuple[Any, ...]] = []
        self._process: Any = None
        self._cleanup = contextlib.ExitStack()

    def ask(self, *request: Any) -> Outcome:
        """Call a method of the marker, by its name and with its arguments."""
        while self._process is None:
            self._start()
        outcome = Outcome()
        try:
            self._exchange(request, outcome, self.limits.seconds + GRACE)
        except Stopped as stop:
            self.close()
            outcome.error = str(stop)
        if not outcome.error.startswith(("hung", "crashed", "took")):
            self._done.append(request)
        return outcome

    def close(self) -> None:
        self._cleanup.close()
        self._process = None

    def _start(self) -> None:
        folder = self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")  # it frees a killed process's locks, loudly
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        arguments = theirs, folder, self.exercises, self.limits.seconds
        self._process = context.Process(target=in_process.serve, args=arguments)
        self._process.start()
        self._cleanup.callback(self._kill)
        theirs.close()
        try:
            self._exchange(("go_to", "."), Outcome(), STARTING)
        except Stopped:
            raise CourseError("Python does not start in a second process here, so nothing can be marked.") from None
        for k, request in enumerate(self._done):
            try:
                self._exchange(request, Outcome(), self.limits.seconds + GRACE)
            except Stopped:
                del self._done[k]  # it does not always end, and must not cost every later exercise
                self.close()
                return

    def _exchange(self, request: tuple[Any, ...], outcome: Outcome, seconds: float) -> None:
        """Send a request, and note what comes back until it is done."""
        deadline = time.monotonic() + seconds
        try:
            self._pipe.send(request)
            while True:
                match self._receive(deadline):
                    case "begin", name:
                        outcome.unfinished = name
                    case "reply", status, text:
                        outcome.replies.append((outcome.unfinished, status, text))
                        outcome.unfinished = ""
                    case "other", name:
                        outcome.others.append(name)
                    case "done", outcome_error, student:
                        outcome.error = outcome_error
                        outcome.student = student
                        return
        except (EOFError, OSError, psutil.NoSuchProcess):
            raise Stopped("crashed Python.") from None

    def _receive(self, deadline: float) -> Any:
        while True:
            if self.limits.cancelled.is_set():
                raise KeyboardInterrupt
            if time.monotonic() > deadline:
                raise Stopped(f"hung, and was stopped after {self.limits.seconds:g} s.")
            if self._pipe.poll(0.1):
                return self._pipe.recv()
            if psutil.Process(self._process.pid).memory_info().rss > MEMORY:
                raise Stopped(f"took over {MEMORY / 1e9:g} GB of memory, and was stopped.")

    def _kill(self) -> None:
        in_process.kill_children(self._process.pid)
        self._process.kill()
        self._process.join()
        self._pipe.close()
