"""Writing results to a file: numpy's .npz, with no pickle. docs/reference.md describes it, and `load` reads it."""

import io
import json
import zipfile
import zlib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pso_teach.engine import whole_file
from pso_teach.machinery import checks

FORMAT = "pso_teach results"
VERSIONS = (1, 2)  # 2 adds a problem's `names`
ONE_EACH = ("x", "fun", "nfev", "nit", "nans", "endless", "compiled", "message")  # one entry a run
CURVES = ("history", "nfev_history")  # the runs' curves, end to end

# What reading a damaged or foreign file can raise.
READ_ERRORS = (ValueError, LookupError, TypeError, EOFError, OSError, RuntimeError, zipfile.BadZipFile, zlib.error)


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
    has_names = any("names" in group["problem"] for group in header["groups"])
    arrays["version"] = np.array(2 if has_names else 1)  # the lowest that will do, so that an earlier package opens it
    arrays["header"] = np.array(json.dumps(header))
    _save(path, arrays, overwrite)


def _save(path: Path, arrays: dict[str, Any], overwrite: bool) -> None:
    """Write the arrays. A file that already holds these results is left as it is, so a notebook can be run again."""
    packed = io.BytesIO()  # packing is the slow step, and in memory a kill leaves nothing of it
    np.savez_compressed(packed, **arrays)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        whole_file.write(path, packed.getvalue(), overwrite=overwrite)
    except FileExistsError:
        if not _holds(path, arrays):
            raise FileExistsError(
                f"{path} exists, and holds something else. Choose another name, or give overwrite=True."
            ) from None


def _holds(path: Path, arrays: dict[str, Any]) -> bool:
    """Whether the file holds the same results. Which engine made them does not matter."""
    names_to_compare = [name for name in arrays if name.partition("/")[2] != "compiled"]
    try:
        with path.open("rb") as file, np.lib.npyio.NpzFile(file, allow_pickle=False) as saved:
            if set(saved.files) != set(arrays):
                return False
            return all(_are_equal(saved[name], arrays[name]) for name in names_to_compare)
    except READ_ERRORS:
        return False


def _are_equal(first: np.ndarray, second: np.ndarray) -> bool:
    can_hold_nan = second.dtype.kind == "f"
    return np.array_equal(first, second, equal_nan=can_hold_nan)


def _facts_of(problem: Any) -> dict[str, Any]:
    """The problem without its objective, as JSON takes it."""
    facts = {}
    for name in "name", "lower", "upper", "integrality", "maximize", "optimum", "optimum_x":
        fact = getattr(problem, name)
        facts[name] = fact.tolist() if isinstance(fact, np.ndarray) else fact
    if problem.names:
        facts["names"] = problem.names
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
