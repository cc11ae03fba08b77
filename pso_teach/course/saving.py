"""A Jupyter server extension: a saved explorer keeps its picture and drops its widget.

A widget is nothing without its kernel, and JupyterLab would show "model not found" in place of the picture.
Outputs that are not explorers are left alone.
"""

from typing import Any

WIDGET = "application/vnd.jupyter.widget-view+json"


def keep_pictures(notebook: dict[str, Any]) -> None:
    """Drop the widget from each explorer's output."""
    for cell in notebook.get("cells", []):
        for output in cell.get("outputs", []):
            if "pso_teach" in output.get("metadata", {}):
                output.get("data", {}).pop(WIDGET, None)


def _before_saving(model: dict[str, Any], **_: Any) -> None:
    if model.get("type") == "notebook" and model.get("content"):
        keep_pictures(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    server.contents_manager.register_pre_save_hook(_before_saving)
