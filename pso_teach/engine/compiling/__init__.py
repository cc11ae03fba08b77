"""Whether a plan runs compiled. Only this folder knows numba, or tells the course's own code from a student's."""

import functools
import importlib.util
import sys
import threading
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from types import ModuleType
from typing import Any

from pso_teach.engine.compiling.marks import is_marked, is_shipped
from pso_teach.engine.compiling.snapshot import NotCompilable, NotPython, Snapshot
from pso_teach.engine.one_run import Engine
from pso_teach.engine.plan import Plan
from pso_teach.engine.quick_import import load
from pso_teach.machinery.checks import name_of
from pso_teach.problems import formulas
from pso_teach.problems.problem import Problem, place, rounded
from pso_teach.search import search
from pso_teach.swarm import Array

NO_NUMBA = "numba is not installed, or is switched off"


@functools.cache
def native() -> ModuleType | None:
    """Our numba module, if numba is installed and switched on."""
    try:
        disabled = load("numba").config.DISABLE_JIT
    except ImportError:
        return None
    return None if disabled else load(f"{__name__}.compiler")


def interpreted(plan: Plan) -> Engine:
    """The engine that runs the plan in plain Python."""
    shipped_move = is_shipped(plan.tuning.algorithm)
    # Our test functions need none of the care that `cost` takes of a student's, and are quicker on a plain list.
    is_formula = getattr(plan.problem.function, "__globals__", None) is vars(formulas)
    return Engine(
        search=search,
        move=plan.move if shipped_move else plan.checked_move,
        objective=_objective(plan.problem) if is_formula else plan.problem.cost,
        compiled=False,
        shipped_move=shipped_move,
        shipped_objective=is_shipped(plan.problem.function),
    )


def choose(plan: Plan, *, wait: bool = True, waiting: Callable[[], None] = lambda: None) -> tuple[Engine, str]:
    """The engine for a plan, and the reason if it was to be compiled and could not be.

    A plan is compiled if its algorithm and its objective are each shipped or marked, or if `compiled=True` asks.
    `waiting` is called now and then while numba works. With `wait=False`, shipped code runs in Python until it has
    been compiled. A student's always waits, because it may round differently, and a seed must replay.
    """
    plain = interpreted(plan)
    insists = plan.options.compiled is True
    if insists and plan.is_whole_loop:
        raise ValueError(f"compiled=True, but {plan.name} is a whole loop, which runs in Python. Leave `compiled` out.")
    if _must_stay_in_python(plan) or (_unmarked(plan) and not insists):
        return plain, ""

    try:
        move = Snapshot(plan.move)
        objective = Snapshot(_objective(plan.problem))
        if not insists:
            _refuse_unasked(plan.tuning.algorithm, move)
            _refuse_unasked(plan.problem.function, objective)
            if plan.options.callback and (move.reads_data or objective.reads_data):
                raise NotCompilable("the callback might change a number that compiled code would keep as it was")
        wait = wait or not (move.shipped and objective.shipped)
        if _is_ready(move, objective):
            engine = _compiled(move, objective, wait)
        else:
            engine = _in_another_thread(lambda: _compiled(move, objective, wait), waiting)
        return engine or plain, ""
    except NotCompilable as reason:
        if insists and not isinstance(reason, NotPython):
            why, _, advice = str(reason).partition("\n")
            raise ValueError(
                f"compiled=True, but {plan.name} on {plan.problem.name!r} cannot be compiled: {why}. "
                f"Leave `compiled` out, and it runs interpreted.\n{advice}".strip()
            ) from None
        return plain, str(reason)


def waits_for_a_mark(plan: Plan) -> bool:
    """Whether the plan runs in Python for no other reason than that nobody has asked."""
    return plan.options.compiled is None and not _must_stay_in_python(plan) and bool(_unmarked(plan))


def advice_on_marking(plans: list[Plan]) -> str:
    """A sentence on what `@fast` would do for these plans."""
    functions = [function for plan in plans for function in _unmarked(plan)]
    try:
        for function in functions:
            Snapshot(function)
        if importlib.util.find_spec("numba") is None:
            raise NotCompilable(NO_NUMBA)
    except NotCompilable as reason:
        return f"@fast would not help, since {reason}."
    names = " and ".join(dict.fromkeys(f"`{name_of(function)}`" for function in functions))
    return f"@fast (from pso_teach) on {names} would run loops some 50× faster."


def _must_stay_in_python(plan: Plan) -> bool:
    in_a_browser = sys.platform == "emscripten"  # it has neither numba nor threads
    return plan.options.compiled is False or plan.is_whole_loop or in_a_browser


def _unmarked(plan: Plan) -> list[Any]:
    """Those of the algorithm and the objective that are a student's, and have no mark."""
    functions = plan.tuning.algorithm, plan.problem.function
    return [function for function in functions if not is_shipped(function) and not is_marked(function)]


def _refuse_unasked(function: Any, snapshot: Snapshot) -> None:
    """A shipped function may wrap a student's, as an exercise's check does. That is no request to compile it."""
    if not snapshot.shipped and not is_marked(function):
        raise NotCompilable(f"{name_of(function)} calls code that is not the course's own")


def _is_ready(move: Snapshot, objective: Snapshot) -> bool:
    """Whether both are compiled already. This never imports numba, which is slow."""
    has_looked_for_numba = native.cache_info().currsize > 0
    if not has_looked_for_numba:
        return False
    compiler = native()
    return compiler is not None and compiler.is_ready(move, objective)


def _compiled(move: Snapshot, objective: Snapshot, wait: bool) -> Engine | None:
    compiler = native()
    if compiler is None:
        raise NotCompilable(NO_NUMBA)
    return compiler.engine(move, objective, wait)


def _in_another_thread(work: Callable[[], Engine | None], waiting: Callable[[], None]) -> Engine | None:
    """Do numba's work in another thread, out of Stop's reach: numba would swallow it, or be left half imported."""
    outcome: Future[Engine | None] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # it is raised again below
            outcome.set_exception(error)

    threading.Thread(target=attempt, name="pso_teach compiler", daemon=True).start()
    try:
        while not futures.wait([outcome], timeout=0.1).done:
            waiting()
    except KeyboardInterrupt as stop:
        raise stop.with_traceback(None) from None  # the threading library's frames would tell the reader nothing
    return outcome.result()


def _objective(problem: Problem) -> Callable[[Array, Array], float]:
    """`problem.cost` as a plain function, which numba can compile."""
    function, whole = problem.function, problem.integrality

    def objective(x: Array, placement: Array) -> float:
        return placement[0] * float(function(place(x, placement)))

    def whole_objective(x: Array, placement: Array) -> float:
        return objective(rounded(x, whole), placement)

    return objective if whole is None else whole_objective
