"""Write what the package knows of the lessons. After editing one: python -m tests.record_originals

Handouts and marking go by publish/originals.json, and a student's copies are made from course/published.json.
"""

import json
import re
from collections import Counter
from pathlib import Path

from pso_teach.course import published
from pso_teach.course.lessons import notebooks_in, read, shipped, tags
from pso_teach.publish.originals import RECORD, outputs_digest, source_digest
from pso_teach.publish.statements import statements

RELEASED = Path(__file__).parent / "samples" / "lessons_014a60b"  # hand-ins of these are still marked


def tasks_in(cells, released, shared):
    for k, cell in enumerate(cells):
        if not tags(cell) & {"exercise", "panel"}:
            continue
        first, last, number, names = k - 1, k, "", []
        if "exercise" in tags(cell):
            last = k + 1
            ((number, names),) = statements(cells[last].source)[-1].checks.items()
            assert all(names), f"The check of {number} must be given plain names."
            first = max(j for j in range(k) if f"### {number} " in cells[j].source)
        code = [given for given in cells[first : last + 1] if given.cell_type == "code"]
        versions = [cell, *(old for old in released if old.id == cell.id)] if number else []
        yield {
            "number": number,
            "title": re.findall("(?m)^#+ .*", cells[first].source)[-1],
            "ids": [given.id for given in [cells[first], *code] if given.id not in shared],
            "code": [{key: given[key] for key in ("cell_type", "id", "metadata", "source")} for given in code],
            "blanks": sorted({statement.source for version in versions for statement in statements(version.source)}),
            "names": names,
        }


def record():
    lessons = {path.name: read(path).cells for path in notebooks_in(shipped())}
    shared = {name for name, count in Counter(c.id for cells in lessons.values() for c in cells).items() if count > 1}
    found = []
    for name, cells in lessons.items():
        released = read(RELEASED / name).cells if (RELEASED / name).exists() else []
        answers = {cell.id for cell in cells if tags(cell) & {"exercise", "check"}}
        secrets = {cell.id for cell in cells if tags(cell) & {"solution", "claims"}}
        given = [cell for cell in cells + released if cell.id not in answers]
        sets = {
            "ids": {cell.id for cell in cells + released},
            "sources": set(map(source_digest, given)),
            "outputs": {outputs_digest(cell) for cell in cells if cell.get("outputs") and cell.id not in answers},
            "secrets": secrets | {source_digest(cell) for cell in given if cell.id in secrets},
        }
        found.append(
            {
                "number": int(name[:2]),
                "setup": next(cell.source for cell in cells if "setup" in tags(cell)),
                "tasks": list(tasks_in(cells, released, shared)),
            }
            | {key: " ".join(sorted(values)) for key, values in sets.items()}
        )
    lines = ",\n".join(json.dumps(lesson, ensure_ascii=False) for lesson in found)
    return f'{{"version": 1, "lessons": [\n{lines}\n]}}\n'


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
    RECORD.write_text(record(), encoding="utf-8", newline="\n")
