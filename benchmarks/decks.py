"""Time the building of all the offline decks. Run it from the project's folder:

python -m benchmarks.decks [--against CLONE] [--edited]

CLONE is another commit of the project, with its own .venv. It builds its own lessons, after ours.
Our cache of compiled code starts empty. With --edited, our lessons count as changed, so that every cell runs.
So they do after any edit to the package, until they are refreshed.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat

from pso_teach.course.lessons import notebooks_in, read, shipped
from pso_teach.publish import stamp


def seconds_to_build(name, python, lessons, home):
    began, command = time.perf_counter(), [python, "-m", "pso_teach", "slides", lessons, "--out", home / "decks"]
    env = os.environ | {"PSO_TEACH_CACHE": str(home / "cache")}
    before = os.times().children_user
    subprocess.run(command, cwd=home, env=env, stdout=subprocess.DEVNULL, check=True)
    seconds, busy = time.perf_counter() - began, os.times().children_user - before
    megabytes = sum(deck.stat().st_size for deck in (home / "decks").iterdir()) / 1e6
    print(f"{name}: {seconds:.1f} s, {busy:.0f} s of processor, {megabytes:.0f} MB", flush=True)
    return seconds


def main(against, edited):
    with tempfile.TemporaryDirectory() as our_home, tempfile.TemporaryDirectory() as their_home:
        lessons = shutil.copytree(shipped(), Path(our_home, "lessons"))
        for path in notebooks_in(lessons) if edited else ():
            notebook = read(path)
            del notebook.metadata[stamp.KEY]
            nbformat.write(notebook, path)
        ours = seconds_to_build("ours", sys.executable, lessons, Path(our_home))
        seconds_to_build("ours, again", sys.executable, lessons, Path(our_home))
        if against:
            clone = against.resolve()
            theirs = seconds_to_build("theirs", clone / ".venv/bin/python", clone / "notebooks", Path(their_home))
            print(f"ours take {ours / theirs:.2f} of their time")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--against", type=Path)
    parser.add_argument("--edited", action="store_true")
    main(**vars(parser.parse_args()))
