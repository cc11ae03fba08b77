"""From marked files to students: whose each file is, and which of several counts."""

from collections import defaultdict
from dataclasses import dataclass, field

from pso_teach.publish.marking.hand_ins import File, Owner
from pso_teach.publish.marking.source import Source
from pso_teach.publish.marking.verdicts import Mark


@dataclass
class Marked:
    """One file, with its marks. It has no source if it could not be marked."""

    file: File
    notes: list[str]
    source: Source | None = None
    student: str = ""
    marks: dict[str, Mark] = field(default_factory=dict)

    @property
    def total(self) -> int:
        return sum(mark.status == "right" for mark in self.marks.values())


@dataclass
class Student:
    """One person's files."""

    id: str  # "" if none of them is signed
    name: str  # from Moodle, Canvas or a folder; or the file's, if there is no ID either
    files: list[Marked] = field(default_factory=list)
    counted: dict[Source, Marked] = field(default_factory=dict)  # the latest for each lesson
    notes: list[str] = field(default_factory=list)


def students_of(marked: list[Marked]) -> list[Student]:
    """One for each ID and person. So an ID that is in two people's files comes twice."""
    ids: dict[Owner | None, dict[str, str]] = defaultdict(dict)  # as first typed, by how they compare
    for each in marked:
        if each.student:
            ids[each.file.owner].setdefault(each.student.casefold(), each.student)
    names = {key: owner.name for owner, keys in ids.items() if _is_a_person(owner, keys) and owner for key in keys}

    students: dict[tuple[str, str], Student] = {}
    for each in marked:
        owner = each.file.owner if _is_a_person(each.file.owner, ids[each.file.owner]) else None
        student_id = each.student
        if not student_id and owner and len(ids[owner]) == 1:
            (student_id,) = ids[owner].values()
        if student_id:
            # Moodle numbers a person anew for each assignment, so the name must do. A loose file has no name.
            name = owner.name if owner else names.get(student_id.casefold(), "")
            key = student_id.casefold(), name
        else:
            name = owner.name if owner else str(each.file.name)
            key = "", owner.key if owner else name
        student = students.setdefault(key, Student(student_id, name))
        student.files.append(each)
        if owner and len(ids[owner]) > 1 and len(student.files) == 1:
            student.notes.append(f"This person's files have different IDs: {', '.join(ids[owner].values())}.")

    for student in students.values():
        _choose_latest(student)
    return sorted(students.values(), key=lambda student: (not student.id, student.id.casefold(), student.name))


def _is_a_person(owner: Owner | None, ids: dict[str, str]) -> bool:
    """A folder with several IDs in it is a group's, or a week's."""
    return owner is not None and (owner.is_certain or len(ids) < 2)


def _claim_to_count(each: Marked) -> tuple[bool, bool, tuple[int, float]]:
    """The latest counts; but not a clean copy that was left in, nor an unsigned file that may be someone else's."""
    has_answers = any(mark.status != "blank" for mark in each.marks.values())
    is_theirs = bool(each.student or (each.file.owner and each.file.owner.is_certain))
    return has_answers, is_theirs, each.file.age_order


def _choose_latest(student: Student) -> None:
    by_source = defaultdict(list)
    for each in student.files:
        if each.source:
            by_source[each.source].append(each)
        elif each.file.name.suffix == ".ipynb" or not any(other.source for other in student.files):
            student.notes.append(f"{each.file.name.name}: {each.notes[0]}")
    if not student.id:
        student.notes.insert(0, "The ID is missing.")

    for source, versions in by_source.items():
        *earlier, latest = sorted(versions, key=_claim_to_count)
        student.counted[source] = latest
        if student.id and not latest.student:
            student.notes.append(f"The ID is missing in {latest.file.name.name}, and is taken from another file.")
        if earlier:
            why = "the latest counts"
            if any(each.file.age_order > latest.file.age_order for each in earlier):
                why = "the latest is blank or unsigned, so an earlier one counts"
            elif _claim_to_count(earlier[-1]) == _claim_to_count(latest):
                why = "they are equally old, so the last by name counts"
            others = ", ".join(f"{each.file.name} ({each.total} right)" for each in earlier)
            student.notes.append(f"Of {len(versions)} hand-ins {why}: {latest.file.name}, and not {others}.")


def by_id(students: list[Student]) -> list[list[Student]]:
    """The students, with those together who have the same ID."""
    groups = defaultdict(list)
    for k, student in enumerate(students):
        groups[student.id.casefold() or k].append(student)
    return list(groups.values())
