"""The `pso-teach` command. Each of its commands is one function here, which loads only what that command needs."""

import argparse
import io
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from traitlets.config.loader import KVArgParseConfigLoader

import pso_teach
from pso_teach.course import files
from pso_teach.course.files import CourseError

SHOW_CODE = "show the code of every cell on a slide, and not only its result"


def main(arguments: list[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file or pipe would get the locale's encoding, which may lack σ
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    wants_help = "-h" in arguments or "--help" in arguments
    try:
        if arguments[:1] == ["open"] and not wants_help:  # its flags are JupyterLab's, which our parser does not know
            return _open(arguments[1:])
        options = _parser().parse_args(arguments)
        options.action(options)
    except (CourseError, OSError) as error:
        _say(f"pso-teach: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    """Every command with its flags and its help."""
    parser = argparse.ArgumentParser("pso-teach", description="A course in particle swarm optimisation.")
    parser.add_argument("--version", action="version", version=f"pso-teach {pso_teach.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def add(name: str, action: Callable[[argparse.Namespace], None], text: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=text, description=text)
        command.set_defaults(action=action)
        return command

    text = "open your own copies of the lessons in FOLDER (default: pso_lessons); further flags go to JupyterLab"
    commands.add_parser("open", help=text, description=text, usage="pso-teach open [FOLDER] [JupyterLab's flags]")

    for name, action, text in (
        ("slides", _slides, "write an offline deck for each notebook, and an index"),
        ("site", _site, "write the lessons as web pages, whose demos and exercises run in the browser"),
        ("handout", _handout, "write the lessons with blank exercises, and prove that none is right"),
    ):
        command = add(name, action, text)
        text = "lessons by number, such as 1 2 11; or notebooks, or a folder of them (default: the course)"
        command.add_argument("lessons", nargs="*", metavar="LESSON", help=text)
        command.add_argument("--out", type=Path, default=Path(name), metavar="DIR", help=f"default: {name}")
        if action is _slides:
            command.add_argument("--show-code", action="store_true", help=SHOW_CODE)
            command.add_argument("--saved", action="store_true", help="run nothing, and show the saved results")

    command = add("present", _present, "show a lesson's slides in the browser, with Python behind the demos")
    command.add_argument("lesson", metavar="LESSON", help="a notebook, or the number of one of the course's lessons")
    command.add_argument("--port", type=int, default=0, help="default: any free port")
    command.add_argument("--no-browser", action="store_true", help="only print the address")
    command.add_argument("--show-code", action="store_true", help=SHOW_CODE)

    command = add("grade", _grade, "mark a class's notebooks; this runs the students' code on this computer")
    command.add_argument("folder", type=Path, metavar="FOLDER", help="or the zip from Moodle or Canvas")
    command.add_argument("--out", type=Path, default=Path("marks.csv"), metavar="FILE", help="default: marks.csv")
    text = "the notebook or folder that the handout was made from (default: the course)"
    command.add_argument("--against", type=Path, metavar="SOURCE", help=text)
    command.add_argument("--totals", type=Path, metavar="FILE", help="also write a table with a row for each student")
    command.add_argument("--feedback", type=Path, metavar="DIR", help="also write a page for each student")
    text = "the longest that one statement or one check may take (default: 60)"
    for name in "handout", "grade":
        commands.choices[name].add_argument("--timeout", type=float, default=60, metavar="SECONDS", help=text)

    command = add("refresh", _refresh, "run notebooks, and save them with their new outputs")
    command.add_argument("notebooks", nargs="+", type=Path)

    command = add("replicate", _replicate, "rerun every paper's experiment, and write the findings as Markdown")
    command.add_argument("--out", type=Path, metavar="FILE")
    return parser


def _open(arguments: list[str]) -> int:
    """Make or renew the copies in a folder, and start JupyterLab there."""
    from pso_teach.course import copies

    if {"--version", "-V", "--help-all"} & set(arguments):  # JupyterLab answers and ends, so it needs no folder
        return subprocess.call([sys.executable, "-m", "jupyterlab", *arguments])
    folder, flags = _folder_and_flags(arguments)
    print(*copies.update(folder), sep="\n", flush=True)
    first_lesson = min(folder.glob("[0-9][0-9]_*.ipynb"), default=None)
    if first_lesson and not any("default_url" in flag for flag in flags):
        flags = [f"--LabApp.default_url=/lab/tree/{quote(first_lesson.name)}", *flags]
    if not any(word in flag for flag in flags for word in ("log-level", "log_level", "--debug")):
        flags = ["--log-level=WARN", *flags]  # or thirty lines of JupyterLab's push ours off the screen
    print("JupyterLab is starting. To stop it, choose File > Shut Down, or press Ctrl-C here.", flush=True)
    command = [sys.executable, "-P", "-m", "pso_teach.course.lab", *flags]  # -P, or it imports a student's random.py
    os.chdir(folder)
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that signals reach the server itself
    return subprocess.call(command)


def _folder_and_flags(arguments: list[str]) -> tuple[Path, list[str]]:
    """Find the folder among the arguments of `open`. All the others are for JupyterLab."""
    from jupyterlab.labapp import LabApp

    from pso_teach.course import copies

    parser = KVArgParseConfigLoader(arguments, LabApp.aliases, LabApp.flags)  # it knows which flags take a value
    parser.load_config()
    for word in parser.extra_args:
        if word == arguments[0] or not word.endswith(".ipynb"):  # a later notebook is one to open
            flags = list(arguments)
            flags.remove(word)
            return Path(word).resolve(), flags
    return Path(copies.USUAL_FOLDER).resolve(), arguments


def _slides(options: argparse.Namespace) -> None:
    from pso_teach.publish.slides import write_decks

    for path in write_decks(_notebooks(options), options.out, show_code=options.show_code, saved=options.saved):
        print(path, flush=True)


def _site(options: argparse.Namespace) -> None:
    from pso_teach.course import lessons
    from pso_teach.publish.site.build import write_site

    notebooks = _notebooks(options)
    for path in write_site(notebooks, options.out):
        print(path, flush=True)
    if any("solution" in lessons.tags(cell) for path in notebooks for cell in lessons.read(path).cells):
        _say("The pages hold the solutions, for self-study. For a site without them, build it from a handout.")
    _say(f'To look at it, run: python -m http.server --bind 127.0.0.1 --directory "{options.out}"')


def _handout(options: argparse.Namespace) -> None:
    from pso_teach.publish.handout import hand_out
    from pso_teach.publish.marking.session import Limits

    print(hand_out(_notebooks(options), options.out, Limits(options.timeout), _say))


def _present(options: argparse.Namespace) -> None:
    from pso_teach.course import copies
    from pso_teach.publish.slides.live import present

    if options.lesson.isdigit() and not Path(options.lesson).exists():
        for path in copies.edited_in(Path(copies.USUAL_FOLDER)):
            if path.name.startswith(f"{options.lesson:0>2}_"):
                _say(f"This is the course's own lesson. For your copy, give {path} in place of {options.lesson}.")
    present(options.lesson, options.port, browser=not options.no_browser, show_code=options.show_code)


def _grade(options: argparse.Namespace) -> None:
    from pso_teach.course import lessons
    from pso_teach.publish.marking.grade import grade
    from pso_teach.publish.marking.session import Limits

    against = options.against or lessons.shipped()
    report = grade(options.folder, against, options.out, options.totals, options.feedback, Limits(options.timeout))
    print(*report, sep="\n")


def _refresh(options: argparse.Namespace) -> None:
    from pso_teach.course import lessons
    from pso_teach.publish.refresh import refresh

    for place in options.notebooks:
        for path in lessons.notebooks_in(place):
            refresh(path)
            print(path, flush=True)


def _replicate(options: argparse.Namespace) -> None:
    """Print the replication page, or write it to a file. A page that someone has edited is kept beside the new one."""
    from pso_teach.papers import report

    out = options.out
    if out is None:
        print(report.page())
        return
    before = files.claim(out)
    our_first_words = report.INTRODUCTION.encode().split()[:8]
    if before and before.split()[:8] != our_first_words:
        raise CourseError(f"{out} is not a page that this command wrote. Give --out another name.")
    text = f"{report.page()}\n<!-- pso-teach replication 1 {files.UNSEALED} -->\n"
    page = files.seal(text.encode())
    if before and not files.is_sealed(before) and not page.startswith(before):
        copy = files.beside(out, "old", before)
        _say(f"{out} may have been edited, so a copy is kept as {copy}.")
    files.deliver(out, before, page)


def _notebooks(options: argparse.Namespace) -> list[Path]:
    """The notebooks that were asked for, or else the course's own. It says if others nearby may have been meant."""
    from pso_teach.course import copies, lessons

    numbers, places = lessons.numbers_and_places(options.lessons)
    course = lessons.shipped()
    notebooks = lessons.chosen(numbers, places) if options.lessons else lessons.notebooks_in(course)
    has_folder = any(place.is_dir() for place in places)
    if has_folder or (places and not numbers):
        return notebooks

    _say(f"Using the course's own lessons, in {course}.")
    for line in copies.about_the_source("They are used with those changes, which may hold answers."):
        _say(line)
    from_course = {path.name for path in notebooks if path.parent == course}
    for folder in Path(), Path(copies.USUAL_FOLDER):
        edited = {path.name for path in copies.edited_in(folder)}
        if numbers:
            edited &= from_course
        if edited and folder.resolve() != course:
            command = " ".join([options.command, str(folder), *options.lessons])
            _say(f"{folder.resolve()} holds notebooks that differ from them. To use those, give the folder: {command}")
    return notebooks


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
