"""Whether a plan runs compiled. Only this folder knows numba, or tells the course's own code from a student's."""

import functools
import sys
import threading
from collections.abc import Callable
from concurrent import futures
from concurrent.futures import Future
from types import ModuleType

from pso_teach.engine.compiling.snapshot import NotCompilable, NotPython, Snapshot, is_shipped
from pso_teach.engine.one_run import Engine
from pso_teach.engine.plan import Plan
from pso_teach.engine.quick_import import load
from pso_teach.problems.problem import Problem, place, rounded
from pso_teach.search import search
from pso_teach.swarm import Array

WORTH_COMPILING = 1.5  # seconds of interpreted work; for shipped code, which waits on disk, a third of that
_spent = 0.0  # seconds of work that this process has asked of shipped code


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
    return Engine(
        search=search,
        move=plan.move if shipped_move else plan.checked_move,
        objective=plan.problem.cost,
        compiled=False,
        shipped_move=shipped_move,
        shipped_objective=is_shipped(plan.problem.function),
    )


def choose(
    plan: Plan, *, wait: bool = True, work: float | None = None, waiting: Callable[[], None] = lambda: None
) -> tuple[Engine, str]:
    """The engine for a plan, and the reason if it could not be compiled.

    `work` is the seconds of interpreted work to expect, if not the plan's own. `waiting` is called now and then
    while numba works. With `wait=False` it only loads what was compiled before.
    """
    global _spent
    plain = interpreted(plan)
    insists = plan.options.compiled is True
    if plan.options.compiled is False or sys.platform == "emscripten":  # a browser has neither numba nor threads
        return plain, ""

    seconds = max(work or plan.seconds_interpreted, plan.seconds_of_whole_job)
    if plain.shipped:  # a student's code may round differently compiled, so its path must not depend on earlier calls
        if wait:
            _spent += plan.seconds_interpreted  # many short calls add up
        seconds = max(seconds, 3 * _spent)
    if seconds < WORTH_COMPILING and not insists:
        return plain, ""
    if not (wait or plain.shipped or _has_looked_for_numba()):  # then nothing of a student's is compiled yet
        return plain, ""

    try:
        move = Snapshot(plan.move)
        objective = Snapshot(_objective(plan.problem))
        if plan.options.callback and not insists and (move.reads_data or objective.reads_data):
            raise NotCompilable("the callback might change a number that compiled code would keep as it was")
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


def _has_looked_for_numba() -> bool:
    return native.cache_info().currsize > 0


def _is_ready(move: Snapshot, objective: Snapshot) -> bool:
    """Whether both are compiled already. This never imports numba, which is slow."""
    if not _has_looked_for_numba():
        return False
    compiler = native()
    return compiler is not None and compiler.is_ready(move, objective)


def _compiled(move: Snapshot, objective: Snapshot, wait: bool) -> Engine | None:
    compiler = native()
    if compiler is None:
        raise NotCompilable("numba is not installed, or is switched off")
    return compiler.engine(move, objective, wait)


def _in_another_thread(work: Callable[[], Engine | None], waiting: Callable[[], None]) -> Engine | None:
    """Do numba's work in another thread, out of Stop's reach: numba would swallow it, or be left half imported."""
    outcome: Future[Engine | None] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:  # it is raised again below
            outcome.set_exception(error)

    threading.Thread(target=attempt, name="pso_teach", daemon=True).start()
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
