"""Publish the lessons, after editing one: python -m tests.record_originals

It writes course/published.json, from which a student's copies and a handout's blanks are made.
"""

import json

from pso_teach.course import published
from pso_teach.course.lessons import notebooks_in, read, shipped


def published_record():
    lines = []
    for path in notebooks_in(shipped()):
        notebook = read(path)
        notebook.metadata = {key: notebook.metadata[key] for key in ("kernelspec", "language_info")}
        outputs = {}
        for cell in notebook.cells:
            if cell.cell_type == "code":
                outputs[cell.id] = published.outputs_digest(cell)
                cell.outputs = []
                cell.execution_count = None
        lesson = json.dumps({"notebook": notebook, "outputs": outputs}, ensure_ascii=False)
        lines.append(f'"{path.name}": {lesson}')
    return '{"version": 1, "lessons": {\n' + ",\n".join(lines) + "\n}}\n"


if __name__ == "__main__":
    published.RECORD.write_text(published_record(), encoding="utf-8", newline="\n")
