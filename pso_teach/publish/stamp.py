"""Whether a notebook's saved results are those of its present code. `refresh` vouches for them."""

import hashlib
import json
from typing import Any

KEY, VERSION = "pso_teach_results", 1


def _stamp(notebook: Any) -> dict[str, Any]:
    """Text and slide types may change, and so may what JupyterLab rewrites on saving."""
    code = [
        [cell.source, [output.get("data") or output.get("text") for output in cell.outputs]]
        for cell in notebook.cells
        if cell.cell_type == "code"
    ]
    return {"version": VERSION, "sha256": hashlib.sha256(json.dumps(code, sort_keys=True).encode()).hexdigest()}


def put_on(notebook: Any) -> None:
    notebook.metadata[KEY] = _stamp(notebook)


def is_current(notebook: Any) -> bool:
    return notebook.metadata.get(KEY) == _stamp(notebook)
