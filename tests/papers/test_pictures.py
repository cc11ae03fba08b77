"""A replication's picture, the numbers that each paper gives it, and the tables that are folded under it."""

import numpy as np
import pytest
from bs4 import BeautifulSoup

from pso_teach import Table
from pso_teach.display.sketches.replication import side_by_side
from pso_teach.papers import firefly, gradient, random_activation, thermodynamics
from tests.papers.small import small_protocols  # noqa: F401

ROWS = {
    ("Sphere", "PSO"): (1e-5, 2e-13),
    ("Sphere", "new"): (3e-6, 0.0),
    ("Ackley", "PSO"): (-6e-11, 4.0),
    ("Ackley", "new"): (np.nan, 2.0),
}
RESULTS = Table(ROWS, index=["published", "literal"]).T
small = pytest.mark.usefixtures("small_protocols")


def marks_of(panel):
    return [line for line in panel.lines if line.get_linestyle() == "None"]


def test_each_number_has_a_mark_in_its_own_panel_and_row():
    picture = side_by_side(RESULTS, "error")
    assert [panel.get_title() for panel in picture.axes] == ["Sphere", "Ackley"]
    for panel in picture.axes:
        assert panel.get_xlabel() == "error"
        assert [label.get_text() for label in panel.get_yticklabels()] == ["PSO", "new"]
        for source, marks in zip(RESULTS, marks_of(panel), strict=True):
            assert np.array_equal(marks.get_xdata(), RESULTS.loc[panel.get_title(), source], equal_nan=True)
            assert list(np.round(marks.get_ydata())) == [0, 1]


def test_the_legend_says_whose_numbers_they_are_and_needs_no_colours():
    picture = side_by_side(RESULTS.assign(fitted=1.0), "error")
    assert [text.get_text() for text in picture.legends[0].texts] == ["published", "ours (literal)", "ours (fitted)"]
    assert len({marks.get_marker() for marks in marks_of(picture.axes[0])}) == 3


@pytest.mark.filterwarnings("error")
def test_a_logarithmic_axis_loses_no_number_that_is_zero_or_less():
    picture = side_by_side(RESULTS, "error", log=True)
    written = [text.get_text() for panel in picture.axes for text in panel.texts]
    assert written == ["1e-05", "3e-06", "2e-13", "0", "-6e-11", "4", "2"]
    for panel in picture.axes:
        left, right = panel.get_xlim()
        assert panel.get_xscale() == "log"
        assert all(left < text.xy[0] < right for text in panel.texts)
        lowest = min(panel.texts, key=lambda text: text.xy[0])
        (dotted,) = [line for line in panel.lines if line.get_linestyle() == ":"]
        assert float(lowest.get_text()) <= 0
        assert lowest.xy[0] == dotted.get_xdata()[0]
    assert picture.png()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("value", [0.0, 1.0, -2.0])
def test_one_number_with_any_name_can_be_drawn(value, log):
    assert side_by_side(Table({"$_$": [value]}, index=["$^$"]), "$_$", log=log).png()


def test_the_alt_text_has_the_numbers_even_if_the_picture_has_none():
    picture = side_by_side(RESULTS, "error", numbers=False)
    assert not any(panel.texts for panel in picture.axes)
    assert "Sphere, new: published 3e-06, ours (literal) 0." in picture.alt
    assert picture.alt.endswith("Ackley, new: ours (literal) 2.")


@small
def test_random_activation_gives_its_success_rates():
    contest = random_activation.experiment(random_activation.LITERAL)
    rates = random_activation.compared("success %", literal=contest)
    assert rates["published"]["Rosenbrock-10", "MPSO-RA"] == 27.9
    assert list(rates.index) == list(random_activation.PUBLISHED)
    worst = random_activation.compared("worst", literal=contest)
    assert worst["literal"]["Griwank", "PSO-LDW"] == contest.runs["PSO-LDW", "Griwank"].fun.max()


@small
def test_firefly_gives_its_means():
    contest = firefly.experiment(firefly.LITERAL)
    published, ours = firefly.compared(literal=contest).loc["Rosenbrock", "MPSO"]
    assert published == 70.6184
    assert ours == pytest.approx(contest.runs["MPSO", "Rosenbrock"].fun.mean())


@small
def test_gradient_gives_errors_also_where_it_maximises():
    contest = gradient.experiment()
    published, ours = gradient.compared(contest, "error").loc["f2", "PSO"]
    assert published == pytest.approx(1.151118 - 1.142981, abs=1e-6)
    assert ours == pytest.approx(1.151118 - contest.runs["PSO", "f2"].fun.mean(), abs=1e-6)
    assert list(gradient.compared(contest, "iterations").loc["f1", "G-PSO"]) == [30, 2]
    with pytest.raises(ValueError, match="measure="):
        gradient.compared(contest, "value")


@small
def test_thermodynamics_gives_its_means():
    contest = thermodynamics.experiment()
    means = thermodynamics.compared(contest)
    assert means.shape == (12, 2)
    assert means["published"]["Ackley", "MFPSO"] == -5.90e-11
    assert means["fitted"]["Griewank", "DPPSO"] == pytest.approx(contest.runs["DPPSO", "Griewank"].fun.mean())


def test_a_folded_table_is_closed_and_holds_the_whole_table():
    page = BeautifulSoup(RESULTS.folded("Table 2")._repr_html_(), "html.parser")
    assert not page.details.has_attr("open")
    assert page.details.summary.text == "Table 2"
    assert page.details.table == BeautifulSoup(RESULTS._repr_html_(), "html.parser").table


def test_a_folded_tables_title_stays_text():
    title = "<b>cost</b> in $ & $"
    markup = RESULTS.folded(title)._repr_html_()
    assert BeautifulSoup(markup, "html.parser").summary.text == title
    assert markup.count("<span>$</span>") == 2


def test_as_plain_text_a_folded_table_is_open_so_that_its_numbers_are_checked():
    assert repr(RESULTS.folded("Table 2")) == f"Table 2\n{RESULTS!r}"
