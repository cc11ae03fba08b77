"""A student's code in a process of its own, which can hang or die without harm. It is not a sandbox."""

import contextlib
import multiprocessing
import os
import shutil
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

import psutil

from pso_teach.course.files import CourseError

MEMORY = 2e9  # bytes
STARTING = 600  # seconds; the first import on a slow disk is not the student's fault


class Stopped(Exception):
    """The code hung or crashed, and its process is gone."""


class Session:
    """Runs statements in a scratch folder. After a hang or a crash, it starts again from those that ended."""

    def __init__(self, setup: str, files: list[Path], seconds: float, cancelled: threading.Event) -> None:
        self.setup, self.files, self.seconds, self.cancelled = setup, files, seconds, cancelled
        self._done: list[str] = []
        self._process: Any = None
        self._cleanup = contextlib.ExitStack()

    def run(self, source: str) -> str:
        """Returns the error that it raised, if any."""
        error = self._ask(source)
        self._done.append(source)
        return error

    def check(self, exercise: str, names: list[str]) -> tuple[str, str]:
        """The status and the words of the course's reply to these variables."""
        return self._ask((exercise, names))

    def close(self) -> None:
        self._cleanup.close()
        self._process = None

    def _ask(self, request: Any) -> Any:
        try:
            if self._process is None:
                self._start()
            return self._exchange(request, self.seconds)
        except Stopped:
            self.close()
            raise

    def _start(self) -> None:
        folder = self._cleanup.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        for file in self.files:
            shutil.copyfile(file, Path(folder, file.name))
        os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")  # it frees a killed process's locks, loudly
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, folder))
        self._process.start()
        self._cleanup.callback(self._kill)
        theirs.close()
        try:
            error = self._exchange(self.setup, STARTING)
        except Stopped as stop:
            error = str(stop)
        if error:
            raise CourseError(f"The lesson's own set-up does not run here, so nothing can be marked: {error}")
        for k, source in enumerate(self._done):
            try:
                self._exchange(source, 2 * self.seconds)
            except Stopped:
                del self._done[k]  # it does not always end, and must not cost every later exercise
                self.close()
                return self._start()

    def _exchange(self, request: Any, seconds: float) -> Any:
        deadline = time.monotonic() + seconds
        try:
            self._pipe.send(request)
            while not self.cancelled.is_set() and not self._pipe.poll(0.1):
                if time.monotonic() > deadline:
                    raise Stopped(f"hung, and was stopped after {seconds:g} s")
                if psutil.Process(self._process.pid).memory_info().rss > MEMORY:
                    raise Stopped(f"took over {MEMORY / 1e9:g} GB of memory, and was stopped")
            if self.cancelled.is_set():
                raise KeyboardInterrupt
            return self._pipe.recv()
        except (EOFError, OSError, psutil.NoSuchProcess):
            raise Stopped("crashed Python") from None

    def _kill(self) -> None:
        _kill_children(self._process.pid)
        self._process.kill()
        self._process.join()
        self._pipe.close()


def _kill_children(pid: int) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()


def _end_with_the_parent() -> None:
    multiprocessing.parent_process().join()  # type: ignore[union-attr]
    _kill_children(os.getpid())
    os._exit(1)


def _serve(pipe: Any, folder: str) -> None:
    """The student's process."""
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    for stream in 0, 1, 2:
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    # Python's own streams keep Windows' encoding, in which a right answer that prints an arrow would fail.
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")
    os.chdir(folder)
    os.environ.update(MPLBACKEND="agg", LOKY_MAX_CPU_COUNT="1", IPYTHONDIR=os.path.join(folder, ".ipython"))

    from IPython.core.interactiveshell import InteractiveShell
    from traitlets.config import Config

    from pso_teach.course import exercises

    shell: Any = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.ast_node_interactivity = "none"
    shell.system = shell.getoutput = lambda *_, **__: None  # `!pip install` must not change the lecturer's Python
    shell.showtraceback = shell.enable_matplotlib = lambda *_, **__: (None, None)
    sys.path.append(folder)
    checks = {module: dict(vars(module)) for module in exercises.modules()}
    while True:
        request = pipe.recv()
        if isinstance(request, str):
            result = shell.run_cell(request)
            error = result.error_before_exec or result.error_in_exec
            pipe.send("" if result.success else f"{type(error).__name__}: {error}")
            continue
        number, names = request
        for module, original in checks.items():  # the notebook may have replaced a part of them
            vars(module).update(original)
        if missing := [name for name in names if name not in shell.user_ns]:
            pipe.send(("blank", f"`{missing[0]}` is not defined."))
        else:
            reply = exercises.check(number, *(shell.user_ns[name] for name in names))
            pipe.send((reply.status, str(reply.text)))
