"""nbgrader's and otter's marks around a solution, and the blank that takes its place."""

import ast
import re
import textwrap

from pso_teach.course.files import CourseError
from pso_teach.publish.statements import defined_in, statements

# Such as `### BEGIN SOLUTION`, `# END SOLUTION`, `=== BEGIN MARK SCHEME ===` or `<!-- BEGIN SOLUTION -->`.
BLOCK = re.compile(r"(?i)\s*(?:#+|=+|<!--)\s*(?P<edge>BEGIN|END)[ _]+(?P<what>SOLUTION|HIDDEN TESTS|MARK SCHEME)\b")
LINE = re.compile(r"#\s*SOLUTION( NO PROMPT)?\s*$")  # otter's, after a statement
PROMPT = re.compile(r"""\s*("{3}|'{3})?;?\s*#\s*(BEGIN|END) PROMPT""")  # otter's: a blank that is kept in a string
NO_PROMPT = "NO PROMPT"  # after a mark: put nothing in the solution's place
FOR_TEXT = "*Write your answer here.*"


def has_marks(source: str, what: str = "SOLUTION") -> bool:
    """Whether it has a marked solution, or a marked block of another kind."""
    for line in source.splitlines():
        block = BLOCK.match(line)
        if block and block["what"].upper() == what:
            return True
        if what == "SOLUTION" and LINE.search(line):
            return True
    return False


def blanked(source: str, is_code: bool, names: set[str]) -> str:
    """A cell's text with a blank for each marked solution, and no hidden tests. `names` are what the checks take."""
    kept = []
    lines = iter(source.split("\n"))
    for line in lines:
        begin = BLOCK.match(line)
        if begin:
            if begin["edge"].upper() == "END":
                raise CourseError(f"`{line.strip()}` has no BEGIN above it.")
            inside = []
            for inner in lines:
                end = BLOCK.match(inner)
                if end and end["edge"].upper() == "END" and end["what"].upper() == begin["what"].upper():
                    break
                inside.append(inner)
            else:
                raise CourseError(f"`{line.strip()}` has no END below it.")
            if begin["what"].upper() == "SOLUTION" and NO_PROMPT not in line:
                kept.append(blank_for("\n".join(inside), names) if is_code else FOR_TEXT)
            elif is_code and _indent("\n".join(inside)) and not any(map(PROMPT.match, source.split("\n"))):
                kept.append(_indent("\n".join(inside)) + "pass")  # the block may have been a function's whole body
        elif LINE.fullmatch(line.strip()):  # on a line of its own, it marks all that follows
            kept.append(blank_for("\n".join(lines), names) if is_code else FOR_TEXT)
        elif not PROMPT.match(line):
            kept.append(line)
    return _without_marked_statements(kept) if is_code else "\n".join(kept)


def blank_for(solution: str, names: set[str]) -> str:
    """What stands for some lines of code. It must let Run All go on, and make `check` reply "Not tried yet"."""
    indent = _indent(solution)
    if indent:
        return f"{indent}raise NotImplementedError"
    answers = sorted(defined_in(statements(solution)) & names)
    return "\n".join(["# Your answer", *(f"{name} = ..." for name in answers)])


def _indent(code: str) -> str:
    """The margin of some lines of code."""
    lines = [line for line in code.split("\n") if line.strip() and not line.lstrip().startswith("#")]
    return lines[0][: len(lines[0]) - len(lines[0].lstrip())] if lines else ""


def _without_marked_statements(lines: list[str]) -> str:
    """Blank each statement that has otter's `# SOLUTION`. All of it goes, also if it takes several lines."""
    while marked := [number for number, line in enumerate(lines, 1) if LINE.search(line)]:
        number = marked[0]
        python = "\n".join(re.sub(r"^(\s*)[%!].*", r"\1pass", line) for line in lines)  # without IPython's own lines
        try:
            nodes = [node for node in ast.walk(ast.parse(python)) if isinstance(node, ast.stmt)]
            *_, node = (node for node in nodes if node.lineno <= number <= (node.end_lineno or 0))  # the innermost
        except (SyntaxError, ValueError):
            raise CourseError("`# SOLUTION` is not on a statement of valid Python.") from None
        first = node.lineno - 1
        blank = "" if NO_PROMPT in lines[number - 1] else _blank_statement(node)
        lines[first : node.end_lineno] = textwrap.indent(blank, _indent(lines[first])).splitlines()
    return "\n".join(lines)


def _blank_statement(node: ast.stmt) -> str:
    match node:
        case ast.Assign([ast.Tuple(targets)]):
            return f"{', '.join(map(ast.unparse, targets))} = {', '.join('...' for _ in targets)}"
        case ast.Assign([target, *_]) | ast.AnnAssign(target):
            return f"{ast.unparse(target)} = ..."
        case ast.Return():
            return "raise NotImplementedError"
    return "..."
