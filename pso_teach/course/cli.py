"""The `pso-teach` command."""

import argparse
import io
import os
import subprocess
import sys
from pathlib import Path

from traitlets.config.loader import KVArgParseConfigLoader

from pso_teach.course import lessons
from pso_teach.course.lessons import CourseError


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("pso-teach", description="A course in particle swarm optimisation.")
    commands = parser.add_subparsers(dest="command", required=True)

    text = "copy the lessons that FOLDER lacks, and open JupyterLab there; further flags go to JupyterLab"
    commands.add_parser("open", help=text, description=text, usage="pso-teach open [FOLDER] [JupyterLab's flags]")
    for name, text, out in (
        ("slides", "write an offline deck for each notebook, and an index", "slides"),
        ("handout", "write a copy of the lessons without their solutions", "handout"),
    ):
        command = commands.add_parser(name, help=text, description=text)
        command.add_argument("folder", nargs="?", type=Path, help="notebooks, or one notebook (default: the course)")
        command.add_argument("--out", type=Path, default=Path(out), metavar="DIR", help=f"default: {out}")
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


def _do(options: argparse.Namespace) -> None:
    if options.command == "refresh":
        for path in (path for place in options.notebooks for path in lessons.notebooks_in(place)):
            lessons.refresh(path)
            print(path, flush=True)
    elif options.command == "replicate":
        from pso_teach.papers.report import page

        if options.out:
            options.out.parent.mkdir(parents=True, exist_ok=True)
            options.out.write_text(page(), encoding="utf-8")
        else:
            print(page())
    elif options.command == "handout":
        written = lessons.hand_out(lessons.notebooks_in(options.folder or lessons.shipped()), options.out)
        print(f"{options.out}: {len(written)} lessons, without solutions.")
    else:
        from pso_teach.course.slides import write_decks

        for path in write_decks(lessons.notebooks_in(options.folder or lessons.shipped()), options.out):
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
        print(f"pso-teach: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
