"""The ways in, for real, from a fresh clone of the last commit. They need the network."""

import importlib.metadata
import json
import os
import subprocess
import sys
import tarfile
import urllib.request
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import start
from tests.browser.driving import jupyterlab
from tests.test_requirements import MACHINES, listed, on

pytestmark = pytest.mark.install
ROOT = Path(__file__).parent.parent
BIN = "Scripts" if os.name == "nt" else "bin"
LESSONS = sorted(path.name for path in (ROOT / "notebooks").glob("*.ipynb"))


def call(*command, **options):
    return subprocess.run(list(map(str, command)), check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def ask(server, path):
    address, token = server
    request = urllib.request.Request(address + path, headers={"Authorization": f"token {token}"})
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
        return reply.url, reply.read()


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("install") / "Ángel's clone"
    call("git", "clone", "--quiet", ROOT, folder)
    return folder


@pytest.fixture(scope="module")
def dist(clone):
    call(sys.executable, "-m", "build", "--outdir", clone.parent / "dist", clone)  # the wheel is built from the sdist
    return clone.parent / "dist"


def test_the_sdist_has_the_whole_course_and_the_wheel_asks_for_what_start_py_installs(dist):
    with tarfile.open(next(dist.glob("*.tar.gz"))) as sdist:
        names = {Path(name).name for name in sdist.getnames()}
    assert {*LESSONS, "player.js", "default_setting_overrides.json", "constraints.txt"} <= names
    (wheel,) = importlib.metadata.distributions(path=[str(next(dist.glob("*.whl")))])
    asked = [Requirement(line) for line in wheel.requires if "extra ==" not in line]
    for machine in MACHINES.values():
        assert set(on(machine, asked)) == set(on(machine, listed("requirements.txt")))


def test_start_py_then_the_wheel_then_a_git_url(clone, dist, tmp_path, monkeypatch):
    """One test, because the three share the environment that start.py makes, which has no extras."""
    with monkeypatch.context() as patch:
        for _ in "online", "offline":
            with jupyterlab(clone.parent, (sys.executable, str(clone / "start.py"))) as server:
                assert "/lab/tree/00_start_here.ipynb" in ask(server, "/")[0]
                assert ask(server, "/api/contents/00_start_here.ipynb")[1]
            patch.setenv("PIP_NO_INDEX", "1")
    assert sorted(path.name for path in (clone / "pso_lessons").glob("*.ipynb")) == LESSONS
    assert call("git", "status", "--porcelain", cwd=clone) == ""

    packages = next((clone / ".venv").rglob("site-packages"))
    longest = max(len(str(path.relative_to(packages))) for path in packages.rglob("*"))
    assert len(".venv/Lib/site-packages/") + longest <= start.LONGEST_PATH

    python, command = (clone / ".venv" / BIN / name for name in ("python", "pso-teach"))
    installed = call(python, "-m", "pip", "freeze", "--exclude-editable").splitlines()
    installed, pins = dict(on({}, map(Requirement, installed))), dict(on({}, listed("constraints.txt")))
    assert installed == {name: pins.get(name) for name in installed}
    assert installed.keys() >= dict(on({}, listed("requirements.txt"))).keys()

    for k, source in enumerate([next(dist.glob("*.whl")), f"git+{clone.as_uri()}"]):
        call(python, "-m", "pip", "uninstall", "--quiet", "--yes", "pso-teach")
        call(python, "-m", "pip", "install", "--quiet", source)
        assert "site-packages" in call(python, "-I", "-c", "import pso_teach; print(ascii(pso_teach.__file__))")
        folder = tmp_path / f"my lessons {k}"
        with jupyterlab(tmp_path, (str(command), "open", str(folder))) as server:
            assert sorted(item["name"] for item in json.loads(ask(server, "/api/contents")[1])["content"]) == LESSONS
        call(command, "slides", folder / LESSONS[0], "--out", folder / "slides", cwd=tmp_path)
        assert "createPlayer" in (folder / "slides" / "00_start_here.html").read_text(encoding="utf-8")
