# Each kernel of `pso-teach open` runs this file as it starts, among the student's own variables.
# So it has no docstring, imports only inside its functions, and leaves no name behind.


def _advise_on_set_up() -> None:
    """From now on, follow a NameError with advice, for as long as the notebook's set-up cell has not run."""
    import builtins
    import json
    import os

    if not hasattr(builtins, "get_ipython"):
        return  # this is plain Python, in one of JupyterLab's terminals
    from IPython.display import Markdown, display

    shell = builtins.get_ipython()
    advice = "**Run the set-up cell first.** It is the first code cell of this notebook. Then run this cell again."
    cells_that_ran = set()

    def set_up_cells() -> set[str]:
        """The IDs of the notebook's cells that have the tag `setup`."""
        path = shell.user_ns.get("__session__") or os.environ.get("JPY_SESSION_NAME", "")
        try:
            with open(path, encoding="utf-8") as file:
                cells = json.load(file)["cells"]
            return {cell["id"] for cell in cells if "setup" in cell["metadata"].get("tags", [])}
        except (OSError, ValueError, KeyError):  # a console has no file, and an old notebook has no IDs
            return set()

    def after_cell(result) -> None:  # type: ignore[no-untyped-def]
        cell = result.info.cell_id
        if result.success:
            cells_that_ran.add(cell)
        elif isinstance(result.error_in_exec, NameError) and set_up_cells() - cells_that_ran - {cell}:
            display(Markdown(advice))

    shell.events.register("post_run_cell", after_cell)


def _run_own_startup() -> None:
    """Run the file that PYTHONSTARTUP named before this one took its place."""
    import os
    from pathlib import Path

    own = Path(os.environ.get("PSO_TEACH_OWN_STARTUP", ""))
    if own.is_file() and own.name != "kernel_start.py":  # the course may have been opened from its own terminal
        exec(compile(own.read_bytes(), own, "exec"), globals())


if __name__ == "__main__":
    _advise_on_set_up()
    _run_own_startup()
del _advise_on_set_up, _run_own_startup
