"""No command overwrites a file that it did not write, or an edit made while it ran."""

import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from nbformat.v4 import new_notebook
from PIL import Image

from pso_teach import algorithms, cli, problems, save_animation
from pso_teach.display.demo import Demo
from pso_teach.display.style import Picture
from pso_teach.papers import report
from tests.copies import save

PAGE = f"{report.INTRODUCTION}\nσ is 1.\n"
SHORT = {"algorithm": algorithms.pso, "problem": problems.sphere(), "iterations": 1, "particles": 3}


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(report, "page", lambda: PAGE)


def texts():
    return {path.name: path.read_text(encoding="utf-8") for path in Path().iterdir()}


def test_an_edit_made_during_a_refresh_is_kept(monkeypatch, capsys):
    path = save(new_notebook(), Path("a.ipynb"))
    monkeypatch.setattr("pso_teach.publish.refresh.execute", lambda *_: path.write_text("my edit"))
    assert cli.main(["refresh", "a.ipynb"]) == 1
    assert texts() == {"a.ipynb": "my edit"} and "changed while it ran" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="a link needs special rights elsewhere")
def test_refresh_keeps_a_link_the_permissions_and_the_neighbours(monkeypatch):
    (path := save(new_notebook(), Path("real.ipynb"))).chmod(0o640)
    Path("a.ipynb").symlink_to(path)
    Path("a.fresh").write_text("mine")
    monkeypatch.setattr("pso_teach.publish.refresh.execute", lambda *_: None)
    assert cli.main(["refresh", "a.ipynb"]) == 0
    assert Path("a.ipynb").is_symlink() and "language_info" in path.read_text() and path.stat().st_mode & 0o777 == 0o640
    assert len(texts()) == 3 and texts()["a.fresh"] == "mine"


def test_replicate_replaces_its_own_page_and_keeps_a_copy_of_an_edited_one(monkeypatch):
    Path("a.md").write_bytes(PAGE.encode())  # as the release wrote it, with no checksum
    for page in PAGE, f"{PAGE}More.\n":
        monkeypatch.setattr(report, "page", lambda page=page: page)
        assert cli.main(["replicate", "--out", "a.md"]) == 0
        assert list(texts()) == ["a.md"] and texts()["a.md"].startswith(page)
    Path("a.md").write_text(edited := texts()["a.md"].replace("More", "My note"), encoding="utf-8")
    assert cli.main(["replicate", "--out", "a.md"]) == 0
    assert texts()["a.old1.md"] == edited and "More" in texts()["a.md"]


@pytest.mark.parametrize("out", ["notes.md", "notes.md/a.md", "."])
def test_replicate_refuses_before_the_long_work(out, monkeypatch, capsys):
    Path("notes.md").write_text("# Replication\n\nMy notes.")
    monkeypatch.setattr(report, "page", lambda: pytest.fail("it began"))
    assert cli.main(["replicate", "--out", out]) == 1
    assert texts() == {"notes.md": "# Replication\n\nMy notes."} and str(Path(out)) in capsys.readouterr().err


def test_a_folder_that_windows_denies_is_refused_at_the_first_try(monkeypatch, capsys):
    tries = []

    def deny(path, *_, **__):
        tries.append(path)
        assert len(tries) == 1
        raise PermissionError(13, "Access is denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", deny)
        patch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))  # it then takes denial for a clash
        status = cli.main(["replicate", "--out", "a.md"])
    assert status == 1 and "because of its folder: Access is denied" in capsys.readouterr().err


def test_a_file_that_appears_during_the_replication_is_kept_and_so_is_the_result(monkeypatch, capsys):
    monkeypatch.setattr(report, "page", lambda: Path("a.md").write_text("mine") and PAGE)
    assert cli.main(["replicate", "--out", "a.md"]) == 1
    assert texts()["a.md"] == "mine" and texts()["a.new1.md"].startswith(PAGE) and "new1" in capsys.readouterr().err


@pytest.mark.parametrize("path, place", [("out/x.gif", "out/x.gif"), ("~/x.gif", "home/x.gif")])
def test_an_animation_gets_its_folder(path, place, tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path / "home"))
    assert save_animation(path, **SHORT).samefile(place) and Image.open(place).n_frames == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "path, keywords, said",
    [
        ("a.html", {"controls": ["w", "c1", "c2"]}, "c2 will not move"),
        ("a.gif", {"controls": ["w"], "runs": 9}, "ignores controls=, runs="),
        ("folder.gif", {}, "cannot be written"),
    ],
)
def test_what_an_animation_cannot_do_is_said_first(path, keywords, said, monkeypatch):
    Path("folder.gif").mkdir()
    monkeypatch.setattr(Demo, "play", lambda *_: pytest.fail("it began"))
    with pytest.raises((UserWarning, PermissionError), match=said):
        save_animation(path, **SHORT, **keywords)


def test_a_gif_has_the_second_chart(monkeypatch):
    drawn = []
    monkeypatch.setattr(Picture, "image", lambda picture, dpi: drawn.append(picture) or Image.new("P", (1, 1)))
    save_animation("a.gif", **SHORT, chart="w", w=0.25)
    lower = drawn[-1].axes[-1]
    assert lower.get_ylabel() == "w" and lower.lines[0].get_ydata()[-1] == 0.25
