"""A sweep of a large grid, and one whose arguments could mislead."""

import pytest

from pso_teach import algorithms, problems, sweep
from pso_teach.display import sweeps

PSO, SPHERE = algorithms.pso, problems.sphere()
TINY = {"runs": 1, "iterations": 1, "particles": 2, "workers": 1}


def test_a_table_names_each_cell_at_most_once(monkeypatch):
    found = sweep(PSO, SPHERE, w=range(5), c1=range(4), **TINY)
    named = []
    name_of_cell = sweeps._cell_name
    monkeypatch.setattr(sweeps, "_cell_name", lambda axes, cell: named.append(cell) or name_of_cell(axes, cell))
    table = found.to_frame()
    assert table[["w", "c1"]].values.tolist() == [[w, c1] for w in range(5) for c1 in range(4)]
    assert len(named) <= len(table)


@pytest.mark.parametrize(
    "grid", [{"particles": range(1, 10**12)}, {"w": range(10**30)}, {"w": range(1000), "c1": range(1000)}]
)
def test_a_huge_grid_is_refused(grid):
    with pytest.raises(ValueError, match="range.*over 100,000 cells"):
        sweep(PSO, SPHERE, **grid)


@pytest.mark.parametrize(
    "limit, spent", [({}, [3000, 3000]), ({"evaluations": 600}, [600, 600]), ({"iterations": 9}, [100, 600])]
)
def test_swarms_of_all_sizes_get_one_budget_unless_the_iterations_are_given(limit, spent):
    found = sweep(PSO, SPHERE, particles=[10, 60], runs=1, workers=1, **limit)
    assert found.to_frame()["nfev"].tolist() == spent


@pytest.mark.filterwarnings("error::UserWarning")
def test_a_vmax_that_can_be_read_in_two_ways_gets_a_warning_whose_advice_works():
    with pytest.warns(UserWarning, match="vmax=.*is not swept"):
        assert list(sweep(PSO, SPHERE, w=[0, 1], vmax=[1, 2], **TINY).axes) == ["w"]
    assert list(sweep(PSO, SPHERE, w=[0, 1], vmax=(1, 2), **TINY).axes) == ["w"]
    assert list(sweep(PSO, SPHERE, w=[0, 1], vmax=[1, 2, None], **TINY).axes) == ["w", "vmax"]
