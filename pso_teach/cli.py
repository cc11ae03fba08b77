"""The `pso-teach` command."""

import argparse
import io
import os
import subprocess
import sys
from pathlib import Path

from traitlets.config.loader import KVArgParseConfigLoader

from pso_teach.course import files, lessons
from pso_teach.course.lessons import CourseError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("pso-teach", description="A course in particle swarm optimisation.")
    commands = parser.add_subparsers(dest="command", required=True)

    text = "copy the lessons that FOLDER lacks, and open JupyterLab there; further flags go to JupyterLab"
    commands.add_parser("open", help=text, description=text, usage="pso-teach open [FOLDER] [JupyterLab's flags]")
    for name, text, out in (
        ("slides", "write an offline deck for each notebook, and an index", "slides"),
        ("site", "write the lessons as web pages, whose demos and exercises run in the browser", "site"),
        ("handout", "write a copy of the lessons with blank exercises and no answers", "handout"),
    ):
        command = commands.add_parser(name, help=text, description=text)
        command.add_argument("folder", nargs="?", type=Path, help="notebooks, or one notebook (default: the course)")
        command.add_argument("--out", type=Path, default=Path(out), metavar="DIR", help=f"default: {out}")
    text = "show a lesson's slides in the browser, with Python behind the demos"
    command = commands.add_parser("present", help=text, description=text)
    command.add_argument("lesson", metavar="LESSON", help="a notebook, or the number of one of the course's lessons")
    command.add_argument("--port", type=int, default=0, help="default: any free port")
    command.add_argument("--no-browser", action="store_true", help="only print the address")
    text = "mark a class's notebooks; this runs the students' code on this computer"
    command = commands.add_parser("grade", help=text, description=text)
    command.add_argument("folder", type=Path, metavar="FOLDER", help="its subfolders are marked too")
    command.add_argument("--out", type=Path, default=Path("marks.csv"), metavar="FILE", help="default: marks.csv")
    text = "the longest that one statement or one check may take (default: 60)"
    command.add_argument("--timeout", type=float, default=60, metavar="SECONDS", help=text)
    text = "run notebooks, and save them with their new outputs"
    commands.add_parser("refresh", help=text, description=text).add_argument("notebooks", nargs="+", type=Path)
    text = "rerun every paper's experiment, and write the findings as Markdown"
    commands.add_parser("replicate", help=text, description=text).add_argument("--out", type=Path, metavar="FILE")
    return parser


def _open(rest: list[str]) -> int:
    from jupyterlab.labapp import LabApp

    if {"--version", "-V", "--help-all"} & set(rest):  # JupyterLab answers and ends, so it needs no folder
        return subprocess.call([sys.executable, "-m", "jupyterlab", *rest])
    parser = KVArgParseConfigLoader(rest, LabApp.aliases, LabApp.flags)  # it knows which flags take a value
    parser.load_config()
    named = [word for word in parser.extra_args if word == rest[0] or not word.endswith(".ipynb")]
    at = rest.index(named[0]) if named else len(rest)
    folder, flags = Path(named[0] if named else "pso_lessons").resolve(), rest[:at] + rest[at + 1 :]
    copied, kept = lessons.copy_missing(folder)
    print(f"{folder}: {len(copied)} lessons copied, {len(kept)} of yours kept as they are.")
    print("For a fresh copy of one lesson, rename or delete yours, and run this command again.", flush=True)
    if not any("default_url" in flag for flag in flags):
        flags = [f"--LabApp.default_url=/lab/tree/{min(copied + kept)}", *flags]
    command = [sys.executable, "-m", "pso_teach.course.lab", *flags]
    os.chdir(folder)
    if os.name == "posix":
        os.execv(sys.executable, command)  # so that signals reach the server itself
    return subprocess.call(command)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _notebooks(options: argparse.Namespace) -> list[Path]:
    """Those that were asked for. If none were, the course's own, and a word on any others that may have been meant."""
    if options.folder:
        return lessons.notebooks_in(options.folder)
    course = lessons.shipped()
    _say(f"Using the course's own lessons, in {course}.")
    for folder in Path(), Path("pso_lessons"):
        if any(files.contents(path) != files.contents(course / path.name) for path in folder.glob("*.ipynb")):
            advice = f"To use those, give the folder: {options.command} {folder}"
            _say(f"{folder.resolve()} holds notebooks that differ from them. {advice}")
    return lessons.notebooks_in(course)


def _replicate(out: Path | None) -> None:
    from pso_teach.papers import report

    if out is None:
        return print(report.page())
    before = files.claim(out)
    if before and before.split()[:8] != report.INTRODUCTION.encode().split()[:8]:
        raise CourseError(f"{out} is not a page that this command wrote. Give --out another name.")
    page = files.seal(f"{report.page()}\n<!-- pso-teach replication 1 {files.UNSEALED} -->\n".encode())
    if before and not files.is_sealed(before) and not page.startswith(before):
        _say(f"{out} may have been edited, so a copy is kept as {files.beside(out, 'old', before)}.")
    files.deliver(out, before, page)


def _do(options: argparse.Namespace) -> None:
    if options.command == "refresh":
        from pso_teach.publish.refresh import refresh

        for path in (path for place in options.notebooks for path in lessons.notebooks_in(place)):
            refresh(path)
            print(path, flush=True)
    elif options.command == "replicate":
        _replicate(options.out)
    elif options.command == "grade":
        from pso_teach.publish.marking.grade import grade

        rows = grade(options.folder, options.out, options.timeout)
        marked = sum("total" in row for row in rows)
        print(f"{options.out}: {marked} of {len(rows)} files marked. The column `notes` says what went wrong.")
    elif options.command == "present":
        from pso_teach.publish.slides.live import present

        present(options.lesson, options.port, browser=not options.no_browser)
    elif options.command == "handout":
        from pso_teach.publish.handout import hand_out

        written = hand_out(_notebooks(options), options.out, _say)
        print(f"{options.out}: {len(written)} lessons, without solutions.")
    elif options.command == "site":
        from pso_teach.publish.site.build import write_site

        for path in write_site(_notebooks(options), options.out):
            print(path, flush=True)
        _say(f'To look at it, run: python -m http.server --bind 127.0.0.1 --directory "{options.out}"')
    else:
        from pso_teach.publish.slides import write_decks

        for path in write_decks(_notebooks(options), options.out):
            print(path, flush=True)


def main(arguments: list[str] | None = None) -> int:
    arguments = sys.argv[1:] if arguments is None else arguments
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file or pipe would get the locale's encoding, which may lack σ
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        if arguments[:1] == ["open"] and not {"-h", "--help"} & set(arguments):
            return _open(arguments[1:])
        _do(_parser().parse_args(arguments))
    except (CourseError, OSError) as error:
        _say(f"pso-teach: {error}")
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
