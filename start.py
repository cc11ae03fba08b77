"""Set up the course and open it. Needs nothing but Python.

python start.py [JupyterLab's flags]   open the first lesson
python start.py test [pytest's flags]  run the unit tests, every lesson and four journeys in a browser
python start.py test --quick           run only the quick unit tests
python start.py test --all             add the exhaustive tests, which take much longer
python start.py present LESSON         show a lesson's slides, with Python behind the demos
python start.py slides [--out DIR]     write the offline slides
python start.py site [--out DIR]       write the course as web pages, which need nothing installed
python start.py handout [--out DIR]    write the lessons with blank exercises and no answers
python start.py grade FOLDER           mark a class's notebooks, into marks.csv
python start.py open|refresh|replicate as pso-teach does; add --help for their flags
"""

import difflib
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FIRST_LESSON = "notebooks/00_start_here.ipynb"
COMMANDS = ["open", "present", "slides", "site", "handout", "grade", "refresh", "replicate"]  # pso-teach's
JUPYTER_COMMANDS = "build clean extension licenses list password path paths stop workspace workspaces".split()
AGAIN = "Then run the same command again. If it still fails, delete the folder .venv and try once more."


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)  # stdout is the command's, as in `replicate > page.md`


def works(*arguments: str) -> bool:
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def pip(*arguments: str) -> int:
    pins = ["--constraint=constraints.txt"] if sys.version_info < (3, 15) else []  # a later Python needs later wheels
    return subprocess.call([str(PYTHON), "-m", "pip", "install", *pins, *arguments], cwd=ROOT, stdout=sys.stderr)


def install(extra: str = "") -> bool:
    """Install the package, unless the last complete install was of the same thing in the same place."""
    import tomllib  # here, so that an older Python gets as far as being told so

    wanted = hashlib.sha256(os.fsencode(ROOT))
    for name in "requirements.txt", "constraints.txt", "pyproject.toml":
        wanted.update((ROOT / name).read_bytes())
    stamp = VENV / f"installed{extra}"
    if stamp.is_file() and stamp.read_text() == wanted.hexdigest() and works("-I", "-c", "import pso_teach"):
        return True

    unfinished = VENV / "unfinished"  # pip, when killed, can leave a package half written but listed as installed
    if unfinished.exists() or not works("-m", "pip", "--version"):
        say("Making the environment .venv ...")
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]):
            sys.exit(f"Python could not make {VENV}. On Debian or Ubuntu, install python3-venv. {AGAIN}")
    say("Installing what the course needs. This takes a few minutes, once.")
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    lines += tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"].get(extra, [])
    numba = [line for line in lines if line.startswith("numba")]
    needed = [line for line in lines if line[:1].isalpha() and line not in numba]
    unfinished.touch()
    status = pip(*needed) or pip("--no-deps", "--editable", ".")
    last = status or pip("--only-binary=numba,llvmlite", *numba)  # apart, since the course can do without it
    if last not in (0, 1):  # pip did not end by itself
        return False
    unfinished.unlink()
    if status == 0:
        for done in {stamp, VENV / "installed"}:
            done.write_text(wanted.hexdigest())
    return status == 0


def set_up(testing: bool) -> None:
    try:
        if not (testing and install("test")) and not install():
            sys.exit(f"\nThe install failed; pip's reason is above. Check the network and the free disk space. {AGAIN}")
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted. Run the same command again to finish it.")
    if not works("-I", "-c", "import importlib.metadata as m; m.version('numba')"):
        say("numba could not be installed here, so the course runs without it, more slowly. See docs/install.md.")


def command_for(arguments: "list[str]") -> "list[str]":
    first, rest = "".join(arguments[:1]), arguments[1:]
    if first in COMMANDS:
        return ["pso_teach", *arguments]
    os.chdir(ROOT)
    if first == "test":
        # The saved digits are Linux's. Elsewhere sin and exp round differently, so only the lessons' asserts judge.
        nbval = "--nbval" if sys.platform == "linux" else "--nbval-lax"
        cores = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup", "--no-loadscope-reorder"]
        return ["pytest", nbval, "--nbval-current-env", *cores, "-o", "testpaths=tests notebooks", *rest]
    if first and not (first.startswith("-") or first in JUPYTER_COMMANDS or (ROOT / first).exists()):
        nearest = difflib.get_close_matches(first, ["test", *COMMANDS], n=1)
        advice = f"Did you mean: python start.py {nearest[0]}" if nearest else "See: python start.py --help"
        sys.exit(f"{first!r} is not a command, nor a file or folder in {ROOT}. {advice}")
    if not any(word in flag for flag in arguments for word in ("default_url", "notebook-dir", "root_dir")):
        arguments = [*arguments, f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}"]
    return ["pso_teach.course.lab", *arguments]


def main(arguments: "list[str]") -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}. See python.org.")
    module = command_for(arguments)
    safe = ["-P"] if module[0] == "pso_teach" else []  # or a student's random.py in this folder would be imported
    command = [str(PYTHON), *safe, "-m", *module]
    set_up(testing=arguments[:1] == ["test"])
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that signals reach the program itself
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
