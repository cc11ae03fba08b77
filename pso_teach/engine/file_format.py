"""Writing results to a file: numpy's .npz, with no pickle. docs/reference.md describes it, and `load` reads it."""

import json
import os
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pso_teach.machinery import checks

FORMAT = "pso_teach results"
VERSION = 1
ONE_EACH = ("x", "fun", "nfev", "nit", "nans", "endless", "compiled", "message")  # one entry a run
CURVES = ("history", "nfev_history")  # the runs' curves, end to end


def write(path: Any, header: dict[str, Any], groups: Sequence[tuple[dict[str, Any], Any]], overwrite: bool) -> None:
    """Write a file. Each group is a pair: what the header says of some results on one problem, and those results."""
    path = Path(path).expanduser().resolve()
    overwrite = checks.flag("overwrite", overwrite)
    header = header | {"groups": []}
    arrays = {}
    for k, (description, results) in enumerate(groups):
        facts = {
            "problem": _facts_of(results[0].problem),
            "seeds": [result.seed for result in results],
            "terms": [result.terms for result in results],
        }
        header["groups"].append(description | facts)
        for name, array in _arrays_of_results(results).items():
            arrays[f"{k}/{name}"] = array
    arrays["format"] = np.array(FORMAT)
    arrays["version"] = np.array(VERSION)
    arrays["header"] = np.array(json.dumps(header))
    _write_whole(path, arrays, overwrite)


def _write_whole(path: Path, arrays: dict[str, Any], overwrite: bool) -> None:
    """Write under another name and then rename, so that the real name never holds half a file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with part.open("xb") as file:
            np.savez_compressed(file, **arrays)
            file.flush()
            os.fsync(file.fileno())
        if path.exists() and not overwrite:
            if path.is_dir() or path.read_bytes() != part.read_bytes():
                raise FileExistsError(
                    f"{path} exists, and holds something else. Choose another name, or give overwrite=True."
                )
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def _facts_of(problem: Any) -> dict[str, Any]:
    """The problem without its objective, as JSON takes it."""
    facts = {}
    for name in "name", "lower", "upper", "integrality", "maximize", "optimum", "optimum_x":
        fact = getattr(problem, name)
        facts[name] = fact.tolist() if isinstance(fact, np.ndarray) else fact
    return facts


def _arrays_of_results(results: Any) -> dict[str, Any]:
    """One group's arrays, by their names within the group."""
    arrays = {}
    for name in ONE_EACH:
        arrays[name] = np.array([getattr(result, name) for result in results])
    for name in CURVES:
        arrays[name] = np.concatenate([getattr(result, name) for result in results])
    for n, result in enumerate(results):
        if result.frames:
            for name, array in _arrays_of_frames(result.frames).items():
                arrays[f"frames/{n}/{name}"] = array
    return arrays


def _arrays_of_frames(frames: Any) -> dict[str, Any]:
    arrays = frames._asdict()
    states = arrays.pop("states")
    for state in states.values():
        for name, array in state._asdict().items():
            arrays[f"{type(state).__name__}/{name}"] = array
    return arrays
