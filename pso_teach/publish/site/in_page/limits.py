"""Refusing runs before they start, if the page could not finish them, or could not use them afterwards."""

import dis
import sys
import traceback
from collections.abc import Sequence
from types import CodeType
from typing import Any

from pso_teach.engine.plan import Plan
from pso_teach.engine.progress import in_words
from pso_teach.publish.site.in_page.absent import Lost, Refused, needs

MOST_SECONDS = 60
BROWSER_SLOWNESS = 1.5  # against plain Python on the same computer
# The methods of a result that need an absent library.
METHODS = {"versus": "scipy", "score": "scipy", "ranks": "pandas", "to_frame": "pandas", "figure": "matplotlib"}


def admit(plans: Sequence[Plan]) -> None:
    """The gate for all runs in a page."""
    for frame, _ in traceback.walk_stack(sys._getframe()):
        if frame.f_globals.get("__name__") == "__main__":  # the lesson's code, or the reader's
            _look_ahead(frame.f_code, frame.f_lasti, frame.f_globals)
    check_length(plans)


def check_length(plans: Sequence[Plan]) -> None:
    seconds = BROWSER_SLOWNESS * sum(plan.seconds_interpreted for plan in plans)
    if seconds > MOST_SECONDS:
        raise Refused(
            f"This would take about {in_words(seconds)} here, since a browser cannot compile it. "
            "Ask for fewer or shorter runs, or use JupyterLab."
        )


def _look_ahead(code: CodeType, position: int, names: dict[str, Any]) -> None:
    """Refuse now what this code would be refused after its runs, as `compare(...).versus(...)` would."""
    for step in dis.get_instructions(code):
        is_later = step.offset > position
        if is_later and step.opname in ("LOAD_ATTR", "LOAD_METHOD") and step.argval in METHODS:
            raise Refused(needs(METHODS[step.argval]))
        if is_later and step.opname in ("LOAD_NAME", "LOAD_GLOBAL") and isinstance(names.get(step.argval), Lost):
            raise Refused(names[step.argval].why_lost)
