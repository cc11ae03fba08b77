"""Writing results to a file: numpy's .npz, with no pickle. docs/reference.md describes it, and `load` reads it."""

import json
import os
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from pso_teach.machinery import checks

FORMAT, VERSION = "pso_teach results", 1
ONE_EACH = ("x", "fun", "nfev", "nit", "nans", "endless", "compiled", "message")
CURVES = ("history", "nfev_history")


def write(path: Any, header: dict[str, Any], groups: Sequence[tuple[dict[str, Any], Any]], overwrite: bool) -> None:
    """Each group is some results on one problem, with what the header says of them."""
    path, overwrite = Path(path).expanduser().resolve(), checks.flag("overwrite", overwrite)
    arrays, header = dict[str, Any](), header | {"groups": []}
    for k, (words, results) in enumerate(groups):
        seeds, terms = [result.seed for result in results], [result.terms for result in results]
        header["groups"].append(words | {"problem": _facts(results[0].problem), "seeds": seeds, "terms": terms})
        arrays |= {f"{k}/{name}": np.array([getattr(result, name) for result in results]) for name in ONE_EACH}
        arrays |= {f"{k}/{name}": np.concatenate([getattr(result, name) for result in results]) for name in CURVES}
        for n, result in enumerate(results):
            if result.frames:
                arrays |= {f"{k}/frames/{n}/{name}": part for name, part in _flat(result.frames).items()}
    arrays |= {"format": np.array(FORMAT), "version": np.array(VERSION), "header": np.array(json.dumps(header))}

    path.parent.mkdir(parents=True, exist_ok=True)
    part = path.with_name(f".{secrets.token_hex(8)}.part")  # the real name never holds half a file
    try:
        with part.open("xb") as file:
            np.savez_compressed(file, **arrays)  # type: ignore[arg-type]
            file.flush()
            os.fsync(file.fileno())
        if path.exists() and not overwrite and (path.is_dir() or path.read_bytes() != part.read_bytes()):
            raise FileExistsError(
                f"{path} exists, and holds something else. Choose another name, or give overwrite=True."
            )
        part.replace(path)
    finally:
        part.unlink(missing_ok=True)


def _facts(problem: Any) -> dict[str, Any]:
    names = "name", "lower", "upper", "integrality", "maximize", "optimum", "optimum_x"
    facts = {name: getattr(problem, name) for name in names}
    return {name: fact.tolist() if isinstance(fact, np.ndarray) else fact for name, fact in facts.items()}


def _flat(frames: Any) -> dict[str, Any]:
    parts = frames._asdict()
    for state in parts.pop("states").values():
        parts |= {f"{type(state).__name__}/{name}": part for name, part in state._asdict().items()}
    return parts
