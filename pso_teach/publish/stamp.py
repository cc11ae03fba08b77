"""Whether a notebook's saved results are those of its present code. `refresh` puts a stamp on it that says so."""

import hashlib
import json
from typing import Any

KEY = "pso_teach_results"
VERSION = 1


def _stamp(notebook: Any) -> dict[str, Any]:
    """A digest of the code and its results. Text and slide types may change, and so may what JupyterLab rewrites."""
    code = []
    for cell in notebook.cells:
        if cell.cell_type == "code":
            results = [output.get("data") or output.get("text") for output in cell.outputs]
            code.append([cell.source, results])
    text = json.dumps(code, sort_keys=True)
    return {"version": VERSION, "sha256": hashlib.sha256(text.encode()).hexdigest()}


def put_on(notebook: Any) -> None:
    notebook.metadata[KEY] = _stamp(notebook)


def is_current(notebook: Any) -> bool:
    return notebook.metadata.get(KEY) == _stamp(notebook)
