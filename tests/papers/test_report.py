"""The replication page and its command. The page's numbers are checked at full size, and the rest on shrunk runs."""

import re
import sys
from pathlib import Path

import mistune
import pandas as pd
import pytest

from pso_teach.cli import main
from pso_teach.experiment.statistics import readable
from pso_teach.papers import firefly, gradient, random_activation, thermodynamics
from pso_teach.papers.report import CANNOT_TELL, NOT_REPRODUCED, REPRODUCED, Finding, Report, findings_table, page
from tests.papers.small import MODULES, small_protocols  # noqa: F401

PAGE = Path(__file__).parents[2] / "docs" / "replication.md"
COMMITTED = PAGE.read_text(encoding="utf-8").partition("\n<!-- pso-teach")[0]  # without the command's checksum
STALE = "run: pso-teach replicate --out docs/replication.md"

_made = {}


@pytest.fixture
def reports(small_protocols, monkeypatch):  # noqa: F811
    """Each paper's report, made once, which `page` then gets too."""
    for name, module in MODULES.items():
        if name not in _made:
            _made[name] = module.report()
        monkeypatch.setattr(module, "report", lambda name=name: _made[name])
    return _made


def blocks(text):
    """The page as nbconvert's Markdown parser sees it: a table is a list of rows, and all else is its own text."""
    found = []
    for block in text.strip().split("\n\n"):
        if block.startswith("|"):
            (table,) = mistune.create_markdown(renderer=None, plugins=["table"])(block)
            assert table["type"] == "table", block
            head, body = table["children"]
            block = [cells_of(row) for row in [head, *body["children"]]]
        found.append(block)
    return found


def cells_of(row):
    return [words(cell) for cell in row["children"]]


def words(node):
    """The text of a node, with that of all the nodes in it."""
    return node["raw"] if "raw" in node else "".join(map(words, node["children"]))


def section(text, title):
    """The blocks under one paper's heading."""
    after_heading = text.split(f"\n## {title}\n")[1]
    before_next_heading = re.split(r"^## ", after_heading, flags=re.MULTILINE)[0]
    return blocks(before_next_heading)


def under(text, caption):
    """The table under a caption."""
    found = blocks(text)
    return found[found.index(caption) + 1]


def test_each_paper_has_a_section_in_the_order_of_the_lessons(reports):
    assert re.findall(r"^#+ .*", page(), re.MULTILINE) == [
        "# Replication",
        "## Random activation",
        "## The perturbed best",
        "## Firefly steps",
        "## Gradient steps",
        "## Thermodynamics: MFPSO, BMPSO and DPPSO",
    ]


@pytest.mark.parametrize("name", MODULES)
def test_the_whole_report_reaches_the_page(name, reports):
    report = reports[name]
    citation, protocol, findings, *rest = section(page(), report.title)
    assert (citation, protocol) == (report.citation, report.protocol)
    assert findings == [["claim", "finding", "evidence"], *map(list, report.findings.itertuples())]
    assert {finding for _, finding, _ in findings[1:]} <= {REPRODUCED, NOT_REPRODUCED, CANNOT_TELL}
    assert rest[::2] == list(report.tables)
    for (head, *rows), table in zip(rest[1::2], report.tables.values(), strict=True):
        labels = table.index.nlevels
        assert len(head) == labels + len(table.columns)
        assert [row[:labels] for row in rows] == table.index.to_frame().to_numpy().tolist()
        assert [row[labels:] for row in rows] == table.map(readable).to_numpy().tolist()
        assert not table.isna().any(axis=None)


def test_a_bar_stays_inside_its_cell(reports, monkeypatch):
    table = pd.DataFrame({("ours", "|v|"): [1234.56, 0.000123456]}, index=pd.Index(["a|b", "c"], name="x|y"))
    findings = findings_table([Finding("|x| falls", REPRODUCED, "1 | 2")])
    monkeypatch.setattr(firefly, "report", lambda: Report("Bars", "Nobody.", "Nothing.", findings, {"Sizes:": table}))
    text = page()
    assert r"| \|x\| falls | reproduced | 1 \| 2 |" in text
    assert under(text, "Sizes:") == [["x|y", "ours, |v|"], ["a|b", "1,235"], ["c", "0.000123"]]


@pytest.mark.parametrize("source", ["written", "committed"])
def test_the_published_numbers_are_on_the_page(source, reports):
    text = page() if source == "written" else COMMITTED

    def numbers(cells):
        return pytest.approx([float(cell.replace(",", "")) for cell in cells], rel=0.005, abs=0)  # three digits

    for k, problem in enumerate(random_activation.TARGETS, 1):
        rows = {tuple(row[:2]): row[2:] for row in under(text, f"Table {k}: {problem}.")}
        for name in random_activation.ENTRIES:
            assert list(random_activation.PUBLISHED[problem, name]) == numbers(rows["published", name])

    rows = {tuple(row[:2]): row[2:] for row in under(text, "Table 2: final values.")}
    for key, published in firefly.PUBLISHED.items():
        assert list(published) == numbers(rows[key][:2])

    rows = {tuple(row[:2]): row[2:] for row in under(text, "Tables I and II:")}
    for key, published in gradient.PUBLISHED.items():
        assert published == (float(rows[key][0]), int(rows[key][2]))

    captions = {"mean": "Table 1: the mean of the final values.", "sd": "Table 2: their standard deviation."}
    for statistic, caption in captions.items():
        rows = {tuple(row[:2]): row[2:] for row in under(text, caption)}
        for name, published in thermodynamics.PUBLISHED[statistic].items():
            assert list(published) == numbers(rows[name, "published"])


def test_the_committed_page_has_the_words_that_would_be_written_now(reports):
    """All that does not depend on a protocol's size: the prose, and each table's headings and row labels."""
    labels = [
        table.index.nlevels for report in reports.values() for table in [report.findings, *report.tables.values()]
    ]

    def outline(text):
        found = blocks(text)
        tables = [block for block in found if isinstance(block, list)]
        assert len(tables) == len(labels), STALE
        for table, count in zip(tables, labels, strict=True):
            table[1:] = [row[:count] for row in table[1:]]
        return found

    assert outline(COMMITTED) == outline(page()), STALE


def at_full_size(name):
    is_short = name in ("random_activation", "gradient")
    return pytest.param(name, marks=pytest.mark.slow if is_short else pytest.mark.exhaustive)


@pytest.mark.skipif(sys.platform != "linux", reason="the page has Linux's digits; sin and exp round differently here")
@pytest.mark.parametrize("name", [at_full_size(name) for name in MODULES])
def test_the_committed_page_has_the_numbers_and_verdicts_that_we_get_now(name, monkeypatch):
    monkeypatch.setattr("pso_teach.papers.report.PAPERS", [name])
    written = page()
    (title,) = re.findall(r"^## (.*)", written, re.MULTILINE)
    assert section(COMMITTED, title) == section(written, title), STALE


def test_replicate_prints_the_page(reports, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["replicate"]) == 0
    assert capsys.readouterr().out.rstrip("\n") == page().rstrip("\n")
    assert list(tmp_path.iterdir()) == []


def test_replicate_writes_the_page_in_utf8_and_makes_its_folder(reports, tmp_path, capsys):
    out = tmp_path / "new" / "folder" / "page.md"
    assert main(["replicate", "--out", str(out)]) == 0
    assert out.read_text(encoding="utf-8").partition("\n<!-- pso-teach")[0] == page()
    assert capsys.readouterr().out == ""


def test_replicate_names_a_file_that_it_cannot_write(reports, tmp_path, capsys):
    assert main(["replicate", "--out", str(tmp_path)]) == 1
    complaint = capsys.readouterr().err
    assert complaint.startswith("pso-teach: ")
    assert tmp_path.name in complaint


def test_an_interrupted_replicate_leaves_the_old_page(reports, tmp_path, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    out = tmp_path / "page.md"
    assert main(["replicate", "--out", str(out)]) == 0
    old = out.read_bytes()
    monkeypatch.setattr(thermodynamics, "report", interrupt)
    assert main(["replicate", "--out", str(out)]) == 130
    assert out.read_bytes() == old
