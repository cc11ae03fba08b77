"""`load`: read what `save` wrote."""

import json
import zipfile
import zlib
from collections import defaultdict, namedtuple
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from pso_teach.display.sweeps import Sweep
from pso_teach.engine.file_format import CURVES, FORMAT, ONE_EACH, VERSION
from pso_teach.engine.frames import Frames
from pso_teach.engine.result import Result, Terms
from pso_teach.experiment.contest import Contest
from pso_teach.experiment.runs import Runs
from pso_teach.problems.problem import Problem, not_saved

SPOILT = (ValueError, LookupError, TypeError, EOFError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error)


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
                    raise ValueError
                if (version := arrays["version"].item()) == VERSION:
                    return _rebuild(json.loads(arrays["header"].item()), arrays)
        except SPOILT:
            raise ValueError(f"{path} is not a file that pso_teach saved, or it is cut short or damaged.") from None
    raise ValueError(f"{path} has format version {version}, and this pso_teach reads {VERSION}. Update the package.")


def _rebuild(header: dict[str, Any], arrays: Any) -> Any:
    recorded: dict[tuple[int, int], dict[str, Any]] = defaultdict(dict)
    for name in arrays.files:
        if "/frames/" in name:
            k, _, n, part = name.split("/", 3)
            recorded[int(k), int(n)][part] = arrays[name]
    groups, found = header["groups"], []
    for k, group in enumerate(groups):
        problem = Problem(not_saved, **group["problem"])
        each = {name: list(arrays[f"{k}/x"]) if name == "x" else arrays[f"{k}/{name}"].tolist() for name in ONE_EACH}
        each |= {name: np.split(arrays[f"{k}/{name}"], np.cumsum(np.add(each["nit"], 1))[:-1]) for name in CURVES}
        each |= {"seed": group["seeds"], "terms": [Terms(*terms) for terms in group["terms"]]}
        rows = enumerate(dict(zip(each, row, strict=True)) for row in zip(*each.values(), strict=True))
        results = [Result(**row, problem=problem, frames=_frames(recorded[k, n])) for n, row in rows]
        found.append(Runs(results, group.get("seed", 0)))
    if header["kind"] in ("result", "runs"):
        return found[0][0] if header["kind"] == "result" else found[0]
    runs = {tuple(group["names"]): one for group, one in zip(groups, found, strict=True)}
    return Contest(runs) if header["kind"] == "contest" else Sweep(runs, header["axes"], header["success"])


def _frames(parts: dict[str, Any]) -> Frames | None:
    states: dict[str, dict[str, Any]] = defaultdict(dict)
    for name in [name for name in parts if "/" in name]:
        kind, field = name.split("/")
        states[kind][field] = parts.pop(name)
    named = {kind: namedtuple(kind, fields)(**fields) for kind, fields in states.items()}  # type: ignore[misc]
    return Frames(**parts, states=named) if parts else None
