"""numba at work. It compiles copies of plain functions, so their files need no decorator."""

import functools
import linecache
import re
import threading
import warnings
from types import CellType, FunctionType, ModuleType
from typing import Any

import numba
from numba import types

from pso_teach.engine.compiling import cache, stand_ins
from pso_teach.engine.compiling.marks import is_shipped
from pso_teach.engine.compiling.snapshot import NotCompilable, Snapshot
from pso_teach.engine.compiling.strict import StrictCompiler
from pso_teach.engine.new_swarm import toy_swarm
from pso_teach.engine.one_run import Engine
from pso_teach.machinery import checks
from pso_teach.machinery.topology import informants
from pso_teach.search import search
from pso_teach.swarm import best_known, neighbours, own_state

# The functions in these modules make no arrays, so they can skip reference counting. RETURN_ARRAYS are the exceptions.
NO_ARRAYS_MADE = ("pso_teach.swarm", "pso_teach.search", "pso_teach.machinery", "pso_teach.problems.formulas")
RETURN_ARRAYS = (best_known, neighbours, informants)
OVER_THE_SWARM = """
A loop over the particles would compile. For the mean of each coordinate, write:
    mean = np.zeros(swarm.dims)
    for i in range(swarm.particles):
        mean += swarm.x[i] / swarm.particles"""

_compiled: dict[Snapshot, Any] = {}  # a dispatcher, or the reason why there is none
_compiling = threading.RLock()


def _type_of(value: Any) -> tuple[Any, Any]:
    """numba's type for the swarm or a part of it, and the names of its fields, which that type leaves unsaid."""
    if isinstance(value, tuple):
        kinds, names = zip(*map(_type_of, value), strict=True)
        return types.NamedTuple(kinds, type(value)), (value._fields, names)  # type: ignore[attr-defined]
    if isinstance(value, dict):  # the states, which `stand_ins.with_states` turns into a table
        return types.int64[::1], None
    if callable(value):
        return types.FunctionType(OBJECTIVE), None
    return numba.typeof(value), None


# Functions are typed by signature, so each is compiled once, whatever it is later paired with.
OBJECTIVE = types.float64(types.float64[::1], types.float64[::1])
SWARM, FIELDS = _type_of(toy_swarm([[0]]))
MOVE = types.none(SWARM)
SEARCH = types.none(SWARM, types.FunctionType(MOVE))
_SEARCH = Snapshot(search)


def _jitted_copy(shot: Snapshot, borrows: bool = False, **options: Any) -> Any:
    """A copy of the function under numba's decorator. Its globals hold such copies of the functions that it calls.

    With `borrows`, it takes the swarm without counting references. The `options` are numba's.
    """
    function = shot.function
    names = {"__builtins__": __builtins__, "__name__": __name__}
    for name, value in shot.names.items():
        names[name] = _for_numba(value)
    cells = tuple(CellType(_for_numba(value)) for value in shot.cells)
    copy: Any = FunctionType(function.__code__, names, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    if borrows:
        copy = stand_ins.borrowing(numba.njit(copy, inline="always"))
    # Machine code is found by name, and the numbers that numba adds can repeat in code from another process.
    copy.__qualname__ = f"{function.__name__}_{shot.key[:20]}"
    return numba.njit(copy, nogil=True, boundscheck=True, **options)


@functools.lru_cache(maxsize=512)
def _helper(shot: Snapshot) -> Any:
    """The compiled copy of a function that only compiled code calls."""
    if shot.function is own_state:
        return own_state  # stand_ins tells numba what it means
    home = shot.function.__globals__.get("__name__", "")
    counts_references = not home.startswith(NO_ARRAYS_MADE) or shot.function in RETURN_ARRAYS
    inline = home != search.__module__  # those run once an iteration, and inlining them only slows the compiler
    options = {"_nrt": counts_references, "forceinline": inline, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    if not is_shipped(shot.function):
        options["pipeline_class"] = StrictCompiler
    return _jitted_copy(shot, **options)


def _for_numba(value: Any) -> Any:
    """What compiled code gets in place of a value that a snapshot holds."""
    if isinstance(value, Snapshot):
        return _helper(value)
    if isinstance(value, dict):  # part of a module; a snapshot refuses any other dict
        module = ModuleType("namespace")
        vars(module).update({name: _for_numba(item) for name, item in value.items()})
        return module
    if type(value) is tuple:
        return tuple(map(_for_numba, value))
    return value


def _compile(shot: Snapshot, signature: Any, wait: bool, **options: Any) -> Any:
    """Load the function from disk, or compile it. Gives a NotCompilable if that fails, and None if it may not wait.

    The function is one of numba's dispatchers, since its other kinds would swallow exceptions.
    """
    dispatcher = _jitted_copy(shot, **options)
    path = cache.file_for(shot.key, signature, FIELDS)
    result: Any = cache.load(path) if shot.shipped else None
    if result:
        dispatcher.add_overload(result)
    elif not wait:
        return None
    else:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", numba.NumbaWarning)
                dispatcher.compile(signature)
        except Exception as error:  # numba's errors have no common base
            return _reason(error)
        result = dispatcher.overloads[signature.args]
        if shot.shipped:
            cache.save(path, result)
    dispatcher.disable_compile()
    # numba would look the one overload up again, slowly, whenever the function is passed as an argument.
    result.library.get_pointer_to_function = functools.cache(result.library.get_pointer_to_function)
    dispatcher.get_compile_result = lambda _: result
    return dispatcher


def _reason(error: Exception) -> NotCompilable:
    """Find the student's line, out of numba's pages of explanation."""
    for file, line in re.findall(r'File "([^"]+)", line (\d+)', str(error)):
        code = linecache.getline(file, int(line)).strip()
        if code and not checks.is_ours(file) and "numba" not in file:
            advice = OVER_THE_SWARM if "axis" in code else ""
            return NotCompilable(f"numba cannot compile the line `{code}`{advice}")
    return NotCompilable("numba cannot compile it, as it can plain loops over numbers and arrays")


def _fetch(shot: Snapshot, signature: Any, wait: bool, **options: Any) -> Any:
    """The compiled function, made at most once. Without `wait` it is None, unless it is in memory or on disk."""
    if not _compiled.get(shot) and _compiling.acquire(blocking=wait):
        try:
            if not _compiled.get(shot):  # another thread may have made it while this one waited
                _compiled[shot] = _compile(shot, signature, wait, **options)
        finally:
            _compiling.release()
    found = _compiled.get(shot)
    if isinstance(found, NotCompilable):
        raise NotCompilable(*found.args)
    return found


def engine(move: Snapshot, objective: Snapshot, wait: bool) -> Engine | None:
    """The compiled engine for these two functions, or None if that would mean waiting and `wait` is False."""
    compiled_search = _fetch(_SEARCH, SEARCH, wait, no_cfunc_wrapper=True)
    compiled_objective = _fetch(objective, OBJECTIVE, wait)
    compiled_move = _fetch(move, MOVE, wait, borrows=True, no_cpython_wrapper=True)
    if not (compiled_search and compiled_objective and compiled_move):
        return None
    return Engine(
        search=stand_ins.with_states(compiled_search.get_overload(SEARCH), move.states),
        move=compiled_move,
        objective=compiled_objective,
        compiled=True,
        shipped_move=move.shipped,
        shipped_objective=objective.shipped,
    )


def is_ready(*shots: Snapshot) -> bool:
    """Whether `engine` would not wait at all."""
    return all(_compiled.get(shot) for shot in (_SEARCH, *shots))
