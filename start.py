"""Set up the course and open it. Needs nothing but Python.

python start.py [JupyterLab's flags]   open your own copies of the lessons, in pso_lessons
python start.py open notebooks         open the lessons' source, as their author
python start.py test [pytest's flags]  run the unit tests, every lesson and some journeys in a browser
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
ON_WINDOWS = os.name == "nt"
PYTHON = VENV / ("Scripts/python.exe" if ON_WINDOWS else "bin/python")
COPIES = ROOT / "pso_lessons"
COMMANDS = ["open", "present", "slides", "site", "handout", "grade", "refresh", "replicate"]  # pso-teach's
JUPYTER_COMMANDS = "build clean extension licenses list password path paths stop workspace workspaces".split()
ON_SEVERAL_CORES = ["--numprocesses=auto", "--maxprocesses=4", "--dist=loadgroup", "--no-loadscope-reorder"]
AGAIN = "Then run the same command again. If it still fails, delete the folder .venv and try once more."
LONGEST_PATH = 165  # characters, of a file that pip installs on Windows, counted from ROOT
LOADER = '''"""Written by start.py. It loads the package that is beside .venv, in place of itself."""

import importlib.util
import os
import sys

file = os.path.join(os.path.dirname(sys.prefix), "pso_teach", "__init__.py")
spec = importlib.util.spec_from_file_location("pso_teach", file)
package = importlib.util.module_from_spec(spec)
sys.modules["pso_teach"] = package
spec.loader.exec_module(package)
'''


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)  # stdout is the command's, as in `replicate > page.md`


def works(*arguments: str) -> bool:
    """Whether the environment's Python succeeds with these arguments."""
    try:
        return subprocess.run([str(PYTHON), *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def pip(*arguments: str) -> int:
    """Install into the environment. Returns pip's exit status."""
    pins = ["--constraint=constraints.txt"] if sys.version_info < (3, 15) else []  # a later Python needs later wheels
    return subprocess.call([str(PYTHON), "-m", "pip", "install", *pins, *arguments], cwd=ROOT, stdout=sys.stderr)


def requirements(extra: str) -> "list[str]":
    """The lines of requirements.txt that name a package, and those of an extra in pyproject.toml."""
    import tomllib  # here, so that an older Python gets as far as being told so

    lines = (ROOT / "requirements.txt").read_text(encoding="utf-8").splitlines()
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lines += project["optional-dependencies"].get(extra, [])
    return [line for line in lines if line[:1].isalpha()]


def fingerprint() -> str:
    """A digest of what is to be installed, and where."""
    digest = hashlib.sha256(os.fsencode(ROOT))
    for name in "requirements.txt", "constraints.txt", "pyproject.toml":
        digest.update((ROOT / name).read_bytes())
    return digest.hexdigest()


def can_write(name: str) -> bool:
    """Whether a file of this name can be made in the course's folder."""
    try:
        (ROOT / name).touch()
        (ROOT / name).unlink()
    except OSError:
        return False
    return True


def check_the_folder() -> None:
    """Exit with the cause if the install cannot succeed here. pip would fail after minutes, and not say why."""
    advice = "Move the course's folder to your home folder, and start again there."
    if not can_write(".trial"):
        sys.exit(f"Nothing can be written in {ROOT}. {advice}")
    if ON_WINDOWS and not can_write(".trial".ljust(LONGEST_PATH, "x")):
        limit = f"Windows allows 260 characters in a path, and the install needs {LONGEST_PATH} of them."
        sys.exit(f"The path {ROOT} is too long. {limit} {advice}")


def replace_the_pth_file() -> None:
    """Let the environment find the package without the .pth file that pip writes.

    On Windows, Python 3.11 misreads an accent in that file. In an iCloud folder macOS hides it, so Python skips it.
    """
    folders = [*VENV.glob("Lib/site-packages"), *VENV.glob("lib/*/site-packages")]
    for folder in folders:
        (folder / "pso_teach").mkdir(exist_ok=True)
        (folder / "pso_teach" / "__init__.py").write_text(LOADER, encoding="utf-8")
        for file in folder.glob("*pso_teach.pth"):
            file.unlink()


def install(extra: str = "") -> bool:
    """Install the package, unless the last complete install had the same fingerprint. False if that fails."""
    wanted = fingerprint()
    stamp = VENV / f"installed{extra}"
    if stamp.is_file() and stamp.read_text() == wanted and works("-I", "-c", "import pso_teach"):
        return True

    check_the_folder()
    unfinished = VENV / "unfinished"  # pip, when killed, can leave a package half written but listed as installed
    if unfinished.exists() or not works("-m", "pip", "--version"):
        say("Making the environment .venv ...")
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(VENV)]) != 0:
            sys.exit(f"Python could not make {VENV}. On Debian or Ubuntu, install python3-venv. {AGAIN}")

    say("Installing what the course needs. This takes a few minutes, once.")
    lines = requirements(extra)
    numba = [line for line in lines if line.startswith("numba")]
    needed = [line for line in lines if line not in numba]
    unfinished.touch()
    status = pip(*needed)
    if status == 0:
        status = pip("--no-deps", "--editable", ".")
    installed = status == 0
    if installed:
        replace_the_pth_file()
        status = pip("--only-binary=numba,llvmlite", *numba)  # apart, since the course can do without it
    if status not in (0, 1):  # pip did not end by itself
        return False
    unfinished.unlink()
    if installed:
        stamp.write_text(wanted)
        (VENV / "installed").write_text(wanted)  # an install with an extra holds the plain one
    return installed


def set_up(testing: bool) -> None:
    """Make the environment ready, or exit with advice. Without the network, the tests do without their extra."""
    try:
        has_extra = testing and install("test")
        if not has_extra and not install():
            sys.exit(f"\nThe install failed; pip's reason is above. Check the network and the free disk space. {AGAIN}")
    except KeyboardInterrupt:
        sys.exit("\nThe install was interrupted. Run the same command again to finish it.")
    if not works("-I", "-c", "import importlib.metadata as m; m.version('numba')"):
        say("numba could not be installed here, so the course runs without it, more slowly. See docs/install.md.")


def command_for(arguments: "list[str]") -> "list[str]":
    """The module to run, and its arguments. It exits if the first word is a mistyped command."""
    first = arguments[0] if arguments else ""
    if first in COMMANDS:
        return ["pso_teach", *arguments]
    os.chdir(ROOT)
    if first == "test":
        # The saved digits are Linux's. Elsewhere sin and exp round differently, so only the lessons' asserts judge.
        nbval = "--nbval" if sys.platform == "linux" else "--nbval-lax"
        return ["pytest", nbval, "--nbval-current-env", "-o", "testpaths=tests notebooks", *arguments[1:]]

    if not first or first.startswith("-"):
        has_own_folder = any("notebook-dir" in flag or "root_dir" in flag for flag in arguments)
        if not has_own_folder:
            return ["pso_teach", "open", str(COPIES), *arguments]
    elif (ROOT / first).resolve().is_relative_to(ROOT / "notebooks"):
        advice = "For your own copies: python start.py\nTo edit it as an author: python start.py open notebooks"
        sys.exit(f"notebooks is the course's source, and an update replaces what you save there.\n{advice}")
    elif first not in JUPYTER_COMMANDS and not (ROOT / first).exists():
        nearest = difflib.get_close_matches(first, ["test", *COMMANDS], n=1)
        advice = f"Did you mean: python start.py {nearest[0]}" if nearest else "See: python start.py --help"
        sys.exit(f"{first!r} is not a command, nor a file or folder in {ROOT}. {advice}")
    return ["pso_teach.course.lab", *arguments]


def main(arguments: "list[str]") -> int:
    """Set up, and hand over to the command."""
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}. See python.org.")
    module, *flags = command_for(arguments)
    testing = module == "pytest"
    set_up(testing)
    if testing and works("-I", "-c", "import xdist"):  # it comes with the extra
        flags = [*ON_SEVERAL_CORES, *flags]
    safe = [] if testing else ["-P"]  # or a student's random.py in this folder would be imported
    command = [str(PYTHON), *safe, "-m", module, *flags]
    os.environ["PATH"] = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    if os.name == "posix":
        os.execv(PYTHON, command)  # so that signals reach the program itself
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
