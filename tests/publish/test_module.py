"""A module: which lessons a command's words choose, and that the result stands alone."""

import copy
import json
import re
from urllib.parse import unquote

import mistune
import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell, new_notebook

from pso_teach import cli
from pso_teach.course import lessons
from pso_teach.course.files import CourseError
from pso_teach.publish import slides, stamp
from pso_teach.publish.module import START, standing_alone
from pso_teach.publish.site import runtime

LESSONS = lessons.notebooks_in(lessons.shipped())
NAMES = [path.name for path in LESSONS]


def course(*numbers):
    return {NAMES[number]: lessons.read(LESSONS[number]) for number in numbers}


def notebook_of(*texts):
    return new_notebook(cells=[new_markdown_cell(text) for text in texts])


def text_of(notebook):
    return "\n\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")


def local_links(markup):
    addresses = [link["href"] for link in BeautifulSoup(markup, "html.parser").select("a[href]")]
    return [unquote(address) for address in addresses if not re.match(r"\w+:", address)]


def links_in(notebook):
    """As a Markdown parser finds them."""
    return local_links(mistune.html(text_of(notebook)))


def chosen(*words):
    return lessons.chosen(*lessons.numbers_and_places(words))


@pytest.fixture
def folders(tmp_path, monkeypatch):
    """A lecturer's folders, in the current one."""
    monkeypatch.chdir(tmp_path)
    for name in "mine/01_a mine/2-b mine/03_c mine/03_c-Copy1 mine/quiz extra/Quiz 2025/talk 1/old".split():
        path = tmp_path / f"{name}.ipynb"
        path.parent.mkdir(exist_ok=True)
        nbformat.write(notebook_of("# Hello"), path)


@pytest.mark.parametrize("line", ["1 2 11", "01 02 11", "1,2,11", "1, 2, 11", "1 , 2,11,", "11 2 1 2 01"])
def test_numbers_are_read_as_people_type_them(line, folders):
    assert chosen(*line.split()) == chosen(line) == [LESSONS[1], LESSONS[2], LESSONS[11]]


@pytest.mark.parametrize(
    "line, stems",
    [
        ("mine 1 2", "01_a 2-b"),
        ("2 mine extra/Quiz.ipynb", "2-b Quiz"),
        ("2 mine/quiz.ipynb", "02_luck quiz"),
        ("extra 2025 extra/../extra/Quiz.ipynb", "Quiz talk"),
        ("./1", "old"),
    ],
)
def test_numbers_notebooks_and_folders_mix(line, stems, folders):
    assert [path.stem for path in chosen(*line.split())] == stems.split()


@pytest.mark.parametrize(
    "line, words",
    [
        ("1 99", "The course has no lesson 99. It has 0, 1, 2,"),
        ("mine 4", "mine has no lesson 4. It has 1, 2, 3."),
        ("extra 1", "name each of them"),
        ("mine 3", "03_c-Copy1.ipynb"),
        ("mine extra 1", "one folder"),
        ("mine extra", "Quiz.ipynb have the same name"),
        ("1-3", "such as 1 2 11"),
        (",", "names no lesson"),
    ],
)
def test_a_choice_that_is_not_clear_is_refused(line, words, folders):
    with pytest.raises(CourseError, match=re.escape(words)):
        chosen(*line.split())


@pytest.mark.parametrize("numbers", [(1, 2, 11), (0, 8), (13,), (3, 5, 7, 10, 12)])
def test_every_link_of_a_module_leads_into_it(numbers):
    module = standing_alone(course(*numbers))
    assert set(module) == {START, *course(*numbers)}
    links = {link for notebook in module.values() for link in links_in(notebook)}
    assert links and links <= set(module)


def test_next_leads_to_the_next_lesson_that_is_there():
    module = standing_alone(course(1, 2, 11))
    assert [re.findall(r"\*\*Next.*", text_of(notebook)) for notebook in module.values()] == [
        ["**Next:** [1 · The particle swarm](01_particle_swarm.ipynb)"],
        ["**Next:** [2 · Is it luck?](02_luck.ipynb)"],
        ["**Next:** [11 · Your own problem, your own swarm](11_your_own.ipynb)"],
        [],
    ]
    assert module[NAMES[11]].cells[-1].source
    assert "with the audit of lesson 10." in text_of(module[NAMES[11]])


@pytest.mark.parametrize(
    "text, mended",
    [
        ("See [it](gone.ipynb#A-heading).", "See it."),
        ('[*a* [b] `c`](./gone.ipynb "A title")', "*a* [b] `c`"),
        ("[two\nlines](<also gone.ipynb>) [x](gone%20(1).ipynb)", "two\nlines x"),
        ("A stray `\n\n[it](gone.ipynb) `x`", "A stray `\n\nit `x`"),
        ("[![a picture](p.png)](gone.ipynb)", "![a picture](p.png)"),
        ("[it][G], [g][], [g]: x[0]\n\n[g]: gone.ipynb#top 'A title'", "it, g, g: x[0]"),
        ("[a][1] [b][2]\n\n[1]: gone.ipynb\n[2]: ../here.ipynb", "a [b][2]\n\n[2]: here.ipynb"),
        ("<A class=x HREF='gone.ipynb#a'><b>it</b></A> <a href=gone.ipynb>too</a>", "<b>it</b> too"),
        ('[it](../a/here.ipynb#x/y) <a href="a/here.ipynb">it</a>', '[it](here.ipynb#x/y) <a href="here.ipynb">it</a>'),
        ("The end.\n\n**Next:** [it](later.ipynb)", "The end."),
        ("**Next:** [it](gone.ipynb)\n\nBye.", "**Next:** [Here \\[1](here.ipynb)\n\nBye."),
    ],
)
def test_each_kind_of_link_is_mended(text, mended):
    module = standing_alone({"a.ipynb": notebook_of(text), "here.ipynb": notebook_of("# Here [1")})
    assert text_of(module["a.ipynb"]) == mended


@pytest.mark.parametrize(
    "text",
    [
        "`[it](gone.ipynb)` and \\[it](gone.ipynb)\n",
        "```\n[it](gone.ipynb)\n\n**Next:** [it](gone.ipynb)\n```",
        "[it](https://example.invalid/gone.ipynb) [it](#gone.ipynb) [data](data.csv) [it](a.ipynb#top)",
    ],
)
def test_code_and_other_links_are_left_alone(text):
    assert text_of(standing_alone({"a.ipynb": notebook_of(text)})["a.ipynb"]) == text


def test_the_start_notebook_has_the_contents_the_advice_and_the_glossary():
    given = course(2, 11) | {"my *quiz* <b>.ipynb": notebook_of(f"[Play]({START}#The-playground)")}
    module = standing_alone(given)
    start = module[START]
    nbformat.validate(start)
    assert {cell.cell_type for cell in start.cells} == {"markdown"}
    assert links_in(start) == [*given, NAMES[2]]
    assert ">my *quiz* &lt;b&gt;</a>" in mistune.html(text_of(start))
    headings = "Starting|Running cells|The explorer's controls|Notation|Glossary|When something does not show"
    assert re.findall("(?m)^## (.*)", text_of(start)) == headings.split("|")
    assert links_in(module["my *quiz* <b>.ipynb"]) == [START]
    assert lessons.as_bytes(start) == lessons.as_bytes(standing_alone(given)[START])


def test_the_whole_course_and_a_lecturers_own_notebooks_stay_as_they_are():
    for notebooks in course(*range(len(LESSONS))), {"talk.ipynb": notebook_of("# Hello", "")}:
        assert standing_alone(notebooks) == notebooks


def test_what_is_present_keeps_its_links_and_is_not_replaced():
    assert standing_alone(course(8), present=NAMES) == course(8)
    module = standing_alone(course(2), present=[NAMES[11]])
    assert links_in(module[NAMES[2]]) == [NAMES[11]]
    assert "[11 · Your own problem, your own swarm]" in text_of(module[START])


def test_the_originals_and_the_stamp_are_untouched():
    given = course(11)
    before = copy.deepcopy(given)
    mended = standing_alone(given)[NAMES[11]]
    assert given == before and mended != given[NAMES[11]]
    assert stamp.is_as_refreshed(mended) and stamp.has_only_course_code(mended)


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Runs a command into one folder, with the saved results, an empty runtime and no demo."""
    empty = tmp_path / "runtime-0"
    empty.mkdir()
    (empty / "imports.json").write_text("{}")
    (empty / "LICENCES.txt").touch()
    monkeypatch.setattr(runtime, "fetched", lambda: empty)
    monkeypatch.setattr(stamp, "is_current", lambda notebook: True)
    monkeypatch.setattr(slides, "cells_to_run", lambda notebook: [])

    def build(*words):
        assert cli.main([*words, "--out", str(tmp_path / "out")]) == 0
        return tmp_path / "out"

    return build


def links_of(page):
    return local_links(page.read_text("utf-8"))


@pytest.mark.slow
def test_no_link_is_dead_in_a_modules_pages_decks_and_downloads(build, capsys):
    out = build("site", "1,", "2", "11")
    assert "Warning" not in capsys.readouterr().err
    pages = sorted(out.rglob("*.html"))
    assert len(pages) == 10
    for page in pages:
        soup = BeautifulSoup(page.read_text("utf-8"), "html.parser")
        for link in links_of(page):
            file, _, anchor = link.removesuffix("?from-site").partition("#")
            assert (page.parent / file).is_file() if file else soup.find(id=anchor), (page, link)
        for data in soup.select("script#lesson"):
            download = nbformat.from_dict(json.loads(data.string)["notebook"])
            assert set(links_in(download)) <= {NAMES[k] for k in (0, 1, 2, 11)}
    for start in out / "00_start_here.html", out / "slides" / "00_start_here.html":
        assert "11_your_own.html" in links_of(start)
        text = BeautifulSoup(start.read_text("utf-8"), "html.parser").get_text()
        assert "pso-teach open FOLDER" in text and "winner's curse" in text


@pytest.mark.slow
@pytest.mark.parametrize("command", ["slides", "site"])
def test_a_lesson_that_is_built_again_fits_among_the_pages_that_are_there(command, build, folders):
    out = build(command, "2")
    start = out / "00_start_here.html"
    build(command, "1")
    assert {"01_particle_swarm.html", "02_luck.html"} <= set(links_of(start))

    nbformat.write(notebook_of(f"[a]({START}) [b]({NAMES[2]}) [c]({NAMES[3]})"), "talk.ipynb")
    short = start.read_bytes()
    build(command, "talk.ipynb")
    assert start.read_bytes() == short
    assert [link for link in links_of(out / "talk.html") if link[0] == "0"] == [start.name, "02_luck.html"]

    build(command, "0")
    full = start.read_bytes()
    build(command, "2")
    assert start.read_bytes() == full and b"A swarm that slows down quickly" in full


def test_a_modules_handout_has_no_dead_link(build):
    out = build("handout", "1,2,11")
    names = {path.name for path in out.iterdir()}
    assert names == {NAMES[k] for k in (0, 1, 2, 11)}
    assert {link for name in names for link in links_in(lessons.read(out / name))} == names - {START}


def test_a_lecturers_own_deck_comes_alone(build, folders):
    assert sorted(page.name for page in build("slides", "2025").iterdir()) == ["index.html", "talk.html"]


def test_only_a_chosen_lessons_edited_copy_is_pointed_out(build, folders, monkeypatch, capsys):
    monkeypatch.setattr(slides, "write_decks", lambda *_, **__: [])
    nbformat.write(notebook_of("# Mine"), NAMES[2])
    build("slides", "1")
    assert "give the folder" not in capsys.readouterr().err
    build("slides", "1", "2")
    assert "give the folder: slides . 1 2\n" in capsys.readouterr().err
