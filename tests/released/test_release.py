"""A program written against a release keeps working, and gets the same seeded results."""

import json
import sys

import pytest

from pso_teach import algorithms, cli, explore, problems, repeat, run
from tests.released import record
from tests.support import both_paths

INTERFACE, MEMBERS, RESULTS = (
    json.loads((record.HERE / f"{name}.json").read_text(encoding="utf-8"))
    for name in ("interface", "members", "results")
)


def still_takes(function, released):
    """Every released argument is there with its kind and default, in its place, and no new one is required."""
    required = {name for name, _, default in released if default == "required"}  # these may gain a default
    now = [[name, kind, "required" if name in required else usual] for name, kind, usual in record.arguments(function)]
    places = [argument for argument in released if argument[1].startswith("POSITIONAL")]
    added = [argument for argument in now if argument not in released]
    kept = all(argument in now for argument in released) and now[: len(places)] == places
    return kept and all(default != "required" or kind.startswith("VAR") for _, kind, default in added)


def test_a_changed_argument_is_noticed():
    released = record.arguments(lambda a, b=1: 0)
    assert still_takes(lambda a, b=1, c=2: 0, released)
    for changed in lambda a, c=2, b=1: 0, lambda a, b=2: 0, lambda a: 0, lambda a, b=1, *, c: 0:
        assert not still_takes(changed, released)


@pytest.mark.parametrize("module", sorted({path.partition(":")[0] for path in INTERFACE}))
def test_names_and_arguments(module):
    for path, released in INTERFACE.items():
        if path.startswith(f"{module}:"):
            thing = record.find(path)
            assert released is None or still_takes(thing, released), path


def test_attributes_and_methods():
    for name, thing in record.objects().items():
        for attribute, released in MEMBERS[name].items():
            member = getattr(thing, attribute)
            assert released is None or still_takes(member, released), (name, attribute)


def test_keywords():
    options = dict(particles=4, iterations=2, evaluations=12, seed=1, target=-1, vmax=1, start_speed=1, start=(0, 1))
    options |= dict(walls="wrap", topology="ring", record=True, compiled=False)
    shown = dict(controls=["w"], against=algorithms.gcpso, success=1, chart="rho", select=0, view=(0, 1), luck=False)
    result = run(algorithms.pso, problems.sphere(), **options)
    assert (result.nfev, len(repeat(algorithms.pso, problems.sphere(), runs=2, workers=1, **options))) == (12, 2)
    assert eval(explore(algorithms.pso, problems.sphere(), **options, **shown).code).fun == result.fun


@pytest.mark.parametrize(
    "line", ["slides a --out b", "slides", "handout a --out b", "refresh a b", "replicate --out a", "replicate"]
)
def test_commands_and_flags(line):
    assert cli._parser().parse_args(line.split()).command == line.split()[0]


@both_paths
@pytest.mark.parametrize("group", sorted({name.partition(",")[0] for name in RESULTS}))
def test_seeded_results(group, compiled):
    cases = record.cases()
    for name, released in RESULTS.items():
        if name.partition(",")[0] == group:
            result = cases[name](compiled=compiled)
            found = record.outcome(result)
            assert result.compiled == compiled, name
            if sys.platform == "linux":
                assert found == released, name
            else:  # sin and exp round differently there
                assert found[0] == pytest.approx(released[0], rel=1e-3, abs=1e-6), name
