"""`pso-teach refresh`: run a lesson, and save it with its new results."""

from pathlib import Path

from pso_teach.course import files
from pso_teach.course.files import CourseError
from pso_teach.course.lessons import as_bytes, read, tags
from pso_teach.course.saving import keep_pictures
from pso_teach.publish import stamp
from pso_teach.publish.kernel import execute


def refresh(path: Path) -> None:
    """Run a lesson, and save it with pictures in place of widgets and nothing that varies between machines."""
    before = files.claim(path)
    notebook = read(path)
    package = stamp.package_digest()
    execute(notebook, path)
    keep_pictures(notebook)
    for cell in notebook.cells:
        if "check" in tags(cell):  # a saved reply would name the bug before the student has looked for it
            cell.outputs = []
            cell.execution_count = None
    notebook.metadata.pop("widgets", None)
    notebook.metadata["language_info"] = {"name": "python"}
    stamp.put_on(notebook, package)
    if not files.replace(path, before, as_bytes(notebook)):
        raise CourseError(f"{path.name} was changed while it ran, so it is left as it is now. Refresh it again.")
