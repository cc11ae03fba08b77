"""`load`: read what `save` wrote."""

import json
from collections import defaultdict, namedtuple
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from pso_teach.display.sweeps import Sweep
from pso_teach.engine.file_format import CURVES, FORMAT, ONE_EACH, READ_ERRORS, VERSIONS
from pso_teach.engine.frames import Frames
from pso_teach.engine.result import Result, Terms
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.problems.problem import Problem, not_saved


def load(path: str | PathLike[str]) -> Any:
    """Read the result, repeat, contest or sweep that its `save` wrote to the file `path`.

    It gives the same tables and figures as before. The file holds no code, so its problems cannot be evaluated.

    >>> from pso_teach import algorithms, load, problems, repeat
    >>> repeat(algorithms.pso, problems.sphere(), runs=3, iterations=0, seed=0).save("three.npz")
    >>> load("three.npz").nfev.tolist()
    [30, 30, 30]
    """
    with Path(path).expanduser().open("rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as arrays:
                if arrays["format"].item() != FORMAT:
                    raise ValueError  # it gets its message below
                version = arrays["version"].item()
                if version in VERSIONS:
                    header = json.loads(arrays["header"].item())
                    return _rebuild(header, arrays)
        except READ_ERRORS:
            raise ValueError(f"{path} is not a file that pso_teach saved, or it is cut short or damaged.") from None
    raise ValueError(
        f"{path} has format version {version}, and this pso_teach reads up to {VERSIONS[-1]}. Update the package."
    )


def _rebuild(header: dict[str, Any], arrays: Any) -> Any:
    """The object that was saved. A group is one algorithm on one problem; docs/reference.md describes the format."""
    frame_arrays = _frame_arrays(arrays)
    groups = header["groups"]
    runs_of_groups = [_runs(group, k, arrays, frame_arrays) for k, group in enumerate(groups)]

    kind = header["kind"]
    if kind == "runs":
        return runs_of_groups[0]
    if kind == "result":
        only_runs = runs_of_groups[0]
        return only_runs[0]
    runs_by_names = {tuple(group["names"]): runs for group, runs in zip(groups, runs_of_groups, strict=True)}
    if kind == "contest":
        return Contest(runs_by_names)
    return Sweep(runs_by_names, header["axes"], header["success"])


def _frame_arrays(arrays: Any) -> dict[tuple[int, int], dict[str, Any]]:
    """The arrays called "k/frames/n/part", by (k, n) and then by part. They are the frames of run n in group k."""
    found: dict[tuple[int, int], dict[str, Any]] = defaultdict(dict)
    for name in arrays.files:
        if "/frames/" in name:
            k, _, n, part = name.split("/", 3)
            found[int(k), int(n)][part] = arrays[name]
    return found


def _runs(group: dict[str, Any], k: int, arrays: Any, frame_arrays: dict[tuple[int, int], dict[str, Any]]) -> Runs:
    """The runs of group k."""
    problem = Problem(not_saved, **group["problem"])
    columns = _columns(group, k, arrays)
    results = []
    for n, row in enumerate(zip(*columns.values(), strict=True)):
        fields = dict(zip(columns, row, strict=True))
        frames = _frames(frame_arrays.get((k, n), {}))
        results.append(Result(**fields, problem=problem, frames=frames))
    return Runs(results, group.get("seed", 0))


def _columns(group: dict[str, Any], k: int, arrays: Any) -> dict[str, list[Any]]:
    """For each field of a `Result`, a list with its value in each run of group k."""
    columns = {}
    for name in ONE_EACH:
        saved = arrays[f"{k}/{name}"]
        if name == "x":
            columns[name] = list(saved)  # each point stays an array
        else:
            columns[name] = saved.tolist()

    # The runs' curves are saved end to end, and each is nit + 1 long.
    curve_lengths = np.add(columns["nit"], 1)
    curve_ends = np.cumsum(curve_lengths)
    for name in CURVES:
        columns[name] = np.split(arrays[f"{k}/{name}"], curve_ends[:-1])

    columns["seed"] = group["seeds"]
    columns["terms"] = [Terms(*terms) for terms in group["terms"]]
    return columns


def _frames(parts: dict[str, Any]) -> Frames | None:
    """One run's frames; None if it was not recorded. A part called "Kind/field" belongs to an algorithm's state."""
    swarm_parts = {}
    state_parts: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, array in parts.items():
        if "/" in name:
            kind, field = name.split("/")
            state_parts[kind][field] = array
        else:
            swarm_parts[name] = array

    states = {}
    for kind, fields in state_parts.items():
        state_class = namedtuple(kind, fields)  # type: ignore[misc]  # the file holds the class's name, not its code
        states[kind] = state_class(**fields)
    if not swarm_parts:
        return None
    return Frames(**swarm_parts, states=states)
