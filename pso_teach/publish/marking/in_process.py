"""In the process that runs one student's notebook: a shell like JupyterLab's, and a `check` that reports each call."""

import _thread
import contextlib
import copy
import importlib
import multiprocessing
import os
import shutil
import signal
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import pso_teach
from pso_teach.course import exercises
from pso_teach.course.exercises import Reply, judges, student
from pso_teach.course.exercises.tools import Function

LECTURERS_FOLDER = ".judges"  # within the scratch folder


class Marker:
    """Answers the requests of a `Session`. The lecturer's code and the student's each have their own variables."""

    def __init__(self, pipe: Any, names: list[str], seconds: float) -> None:
        self.pipe = pipe
        self.names = names  # of the source's exercises
        self.seconds = seconds
        self.shell = _new_shell()
        self.lecturers_module, self.lecturers_names = self.shell.prepare_user_module()
        self.lecturers_folder = Path(self.shell.starting_dir, LECTURERS_FOLDER)
        self.lecturers_folder.mkdir()
        self.is_lecturers_turn = False
        self.own_judges: dict[str, dict[int, Function]] = defaultdict(dict)  # by exercise, and by its cell
        self.secret_cells: set[int] = set()
        self.modules_aside: dict[str, Any] = {}  # those from the files of whoever's turn it is not
        self.installed_modules: set[str] = set()
        self.variables: dict[str, dict[str, Any]] = {}  # the lecturer's, as each exercise's check found them

        # Copies, since a notebook can change a module.
        self.course_judges = {name: judges.of_the_course(name) for name in names}
        modules = [module for name, module in sys.modules.items() if name.startswith(f"{exercises.__name__}.")]
        self.course_modules = {module: dict(vars(module)) for module in modules}
        self.verdict = exercises.verdict
        self.check_on_screen = exercises.check
        vars(pso_teach)["check"] = vars(exercises)["check"] = self.check

    def check(self, exercise: str, *answers: Any) -> Reply:
        """`check`, with the source's judges. It reports its start too, since it may never end."""
        name = str(exercise)
        if self.is_lecturers_turn:
            return Reply("right")
        if name not in self.names:
            self.pipe.send(("other", name))
            return self.check_on_screen(exercise, *answers)

        self.pipe.send(("begin", name))
        for module, original in self.course_modules.items():
            vars(module).update(original)
        own = self.own_judges[name]
        secret = [judge for cell, judge in own.items() if cell in self.secret_cells]
        on_screen = next((judge for judge in own.values() if judge not in secret), self.course_judges[name])
        self.lecturers_names.update(_copied(self.variables.get(name, {})))
        reply = self.verdict(secret if on_screen is None else [on_screen, *secret], name, answers)
        self.pipe.send(("reply", reply.status, str(reply.text)))
        return Reply("later") if secret or name in judges.LATER else reply  # as on the screen: no verdict

    # The rest are the requests. Each returns its error, or "".

    def bring(self, files: dict[str, Path], folder: str) -> str:
        """Copy files into a part of the scratch folder."""
        for name, file in files.items():
            with contextlib.suppress(OSError):  # the code that needs it will say so
                place = Path(self.shell.starting_dir, folder, name)
                place.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(file, place)
        importlib.invalidate_caches()
        return ""

    def go_to(self, folder: str) -> str:
        """Make a subfolder the one that the notebook is in."""
        place = Path(self.shell.starting_dir, folder)
        place.mkdir(parents=True, exist_ok=True)
        os.chdir(place)
        return ""

    def run(self, source: str) -> str:
        """Run a statement. At the time limit, press Stop, which keeps the variables."""
        stop = threading.Timer(self.seconds, _thread.interrupt_main)
        stop.start()
        try:
            result = self.shell.run_cell(source)
        finally:
            stop.cancel()
        error = result.error_before_exec or result.error_in_exec
        if isinstance(error, KeyboardInterrupt):
            return f"hung, and was stopped after {self.seconds:g} s."
        if isinstance(error, SyntaxError):
            return f"raised {type(error).__name__} in line {error.lineno}: {error.msg}"
        return "" if error is None else f"raised {type(error).__name__}: {error}"

    def check_variables(self, name: str, variables: list[str]) -> str:
        """Check an exercise whose check the student has deleted."""
        self.shell.user_ns["_check_for_marks"] = self.check
        return self.run(f"_check_for_marks({name!r}, {', '.join(variables)})")

    def run_for_judges(self, source: str, cell: int, is_secret: bool, is_judge: bool) -> str:
        """Run a statement of the lecturer's. Only a judge's error counts, since a blank exercise may well raise one."""
        with self._lecturers_turn():
            error = self.run(source)
            for name, judge in judges.OWN.items():
                self.own_judges[name][cell] = judge
        if is_secret:
            self.secret_cells.add(cell)
        return error if is_judge else ""

    def keep_variables(self, name: str, renewed: list[str]) -> str:
        """Remember the variables for an exercise's judges, since a later question may use the same names.

        That is done at its check. A secret judge below the check adds new names, and those that it has `renewed`.
        """
        now = _copied(self.lecturers_names)
        earlier = {key: value for key, value in self.variables.get(name, {}).items() if key not in renewed}
        self.variables[name] = now | earlier
        return ""

    def forget_variables(self) -> str:
        """Start the judges afresh, after the student has signed."""
        self.variables.clear()
        return ""

    @contextlib.contextmanager
    def _lecturers_turn(self) -> Iterator[None]:
        """For a while, the shell has the lecturer's variables and files. None of that is left for the student."""
        shell = self.shell
        students_names = shell.user_module, shell.user_ns
        students_judges = dict(judges.OWN)
        students_id = student.SIGNATURE.student
        self._swap_modules()
        shell.user_module, shell.user_ns = self.lecturers_module, self.lecturers_names
        if "get_ipython" not in shell.user_ns:
            shell.init_user_ns()
        judges.OWN.clear()
        self.is_lecturers_turn = True
        try:
            with contextlib.chdir(self.lecturers_folder):
                yield
        finally:
            self.is_lecturers_turn = False
            shell.user_module, shell.user_ns = students_names
            student.SIGNATURE.student = students_id
            judges.OWN.clear()
            judges.OWN.update(students_judges)
            self._swap_modules()

    def _swap_modules(self) -> None:
        """The lecturer and the student may each have a mine.py. Put one's modules aside, and bring back the other's."""
        local = {}
        for name in sys.modules.keys() - self.installed_modules:
            about = getattr(sys.modules[name], "__dict__", {})  # asking a lazy module itself would load it
            if Path(self.shell.starting_dir).name in str([about.get("__file__"), about.get("__path__")]):
                local[name] = sys.modules.pop(name)
            else:
                self.installed_modules.add(name)
        sys.modules.update(self.modules_aside)
        self.modules_aside = local


def _copied(variables: dict[str, Any]) -> dict[str, Any]:
    """With new arrays, lists and tables, since an answer may change one that a judge gives it."""
    return {
        name: copy.copy(value) if isinstance(value, np.ndarray | list | dict | set) or _is_a_table(value) else value
        for name, value in variables.items()
        if not name.startswith("__")
    }


def _is_a_table(value: Any) -> bool:
    return hasattr(type(value), "iloc")


def _new_shell() -> Any:
    """An IPython that draws nothing, and runs no other program."""

    def nothing(*_: Any, **__: Any) -> tuple[Any, Any]:
        return {}, {}

    shell: Any = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.display_formatter.format = nothing
    shell.showtraceback = shell.showsyntaxerror = shell.enable_matplotlib = shell.ask_exit = nothing
    shell.system = shell.getoutput = nothing  # `!pip install` must not change the lecturer's Python
    return shell


def _import_as_jupyter_does(started_in: str) -> None:
    """Look in the notebook's folder after the standard library, and never in the folder that the lecturer is in."""
    sys.path[:] = [place for place in sys.path if place not in ("", started_in)]
    installed = [k for k, place in enumerate(sys.path) if place.endswith("-packages")]
    sys.path.insert(min(installed, default=0), "")


def kill_children(pid: int) -> None:
    with contextlib.suppress(psutil.NoSuchProcess):
        for child in psutil.Process(pid).children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                child.kill()


def _end_with_the_parent() -> None:
    multiprocessing.parent_process().join()  # type: ignore[union-attr]
    kill_children(os.getpid())
    os._exit(1)


def serve(pipe: Any, folder: str, names: list[str], seconds: float) -> None:
    """The process's whole life: answer each request with its error, and the ID that is signed after it."""
    threading.Thread(target=_end_with_the_parent, daemon=True).start()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background starts without it
    for stream in 0, 1, 2:
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    # Python's own streams keep Windows' encoding, in which a right answer that prints an arrow would fail.
    sys.stdout = sys.stderr = open(os.devnull, "w", encoding="utf-8")
    started_in = os.getcwd()
    os.chdir(folder)
    os.environ.update(MPLBACKEND="agg", LOKY_MAX_CPU_COUNT="1", IPYTHONDIR=os.path.join(folder, ".ipython"))
    marker = Marker(pipe, names, seconds)
    _import_as_jupyter_does(started_in)
    while True:
        method, *arguments = pipe.recv()
        error = getattr(marker, method)(*arguments)
        pipe.send(("done", error, str(student.SIGNATURE.student)))
