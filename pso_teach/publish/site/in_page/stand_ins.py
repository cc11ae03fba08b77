"""The page's own versions of the package's few parts that need widgets, pandas or a terminal."""

import sys
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from pso_teach.display.demo import Demo
from pso_teach.engine import batch, progress
from pso_teach.publish.site.in_page import limits, table
from pso_teach.publish.site.in_page.absent import Lost, Refused, needs

NOT_SIGNED = "This uses your own numbers. Type your ID at the top of the page first."


class Explorer:
    """The page makes the widgets, so an explorer is only its demo."""

    def __init__(self, demo: Demo) -> None:
        self.demo = demo


def explore(algorithm: Any, problem: Any, **keywords: Any) -> Explorer:
    return Explorer(Demo(algorithm, problem, keywords))


class Playground:
    """The page makes its menus too."""


class Bar:
    """A progress bar that the page draws. It has what `Progress` uses of tqdm's."""

    def __init__(self, total: int, tell: Callable[[str, float], None]) -> None:
        self.total = total
        self.tell = tell
        self.n = 0.0
        self.desc = ""

    def set_description_str(self, words: str) -> None:
        self.desc = words
        self.tell(words, self.n / self.total)

    def close(self) -> None:
        self.tell("", 0)

    clear = close


def install(tell: Callable[[str, float], None]) -> None:
    """Put them in place, before a lesson imports anything. `tell(words, share)` shows how far some work has come."""
    modules: dict[str, Any] = {
        "pso_teach.display.explorer": SimpleNamespace(Explorer=Explorer, explore=explore),
        "pso_teach.display.playground": SimpleNamespace(playground=Playground),
        "pso_teach.experiment.table": table,
    }
    sys.modules |= modules
    batch.GATES.append(limits.admit)
    vars(progress)["new_bar"] = lambda _, total: Bar(total, tell)

    from pso_teach.course import by_hand  # only now, since it builds on the table
    from pso_teach.course.exercises import student
    from pso_teach.experiment import audit

    class HandTable(table.Table):
        def _written(self, k: int, name: Any) -> str:
            return by_hand.written(self.rows[k][name])

    own_numbers = student.own_numbers

    def own_numbers_if_signed(exercise: str) -> Any:
        if not student.SIGNATURE.student:
            raise Refused(NOT_SIGNED)
        return own_numbers(exercise)

    vars(by_hand)["HandTable"] = HandTable
    vars(student)["own_numbers"] = own_numbers_if_signed
    vars(audit)["audit"] = Lost(needs("scipy"))  # it would find that out only after its runs
