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
from pso_teach.engine.compiling.snapshot import NotCompilable, Snapshot, is_shipped
from pso_teach.engine.compiling.strict import StrictCompiler
from pso_teach.engine.new_swarm import toy_swarm
from pso_teach.engine.one_run import Engine
from pso_teach.machinery import checks
from pso_teach.machinery.topology import informants
from pso_teach.search import search
from pso_teach.swarm import best_known, neighbours, own_state

# But for a few, the functions in these modules neither make nor return arrays, so they can skip reference counting.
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
    if isinstance(value, dict):
        return types.int64[::1], None
    return types.FunctionType(OBJECTIVE) if callable(value) else numba.typeof(value), None


# Functions are typed by signature, so each is compiled once, whatever it is later paired with.
OBJECTIVE = types.float64(types.float64[::1], types.float64[::1])
SWARM, FIELDS = _type_of(toy_swarm([[0]]))
MOVE = types.none(SWARM)
SEARCH = types.none(SWARM, types.FunctionType(MOVE))
_SEARCH = Snapshot(search)


def _copy(shot: Snapshot, **options: Any) -> Any:
    """The function, with globals in which the functions that it calls are compiled too."""
    function = shot.function
    names = {"__builtins__": __builtins__, "__name__": __name__} | {k: _thaw(v) for k, v in shot.names.items()}
    cells = tuple(CellType(_thaw(value)) for value in shot.cells)
    copy: Any = FunctionType(function.__code__, names, function.__name__, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    if options.pop("borrows", False):
        copy = stand_ins.borrowing(numba.njit(copy, inline="always"))
    # Machine code is found by name, and the numbers that numba adds can repeat in code from another process.
    copy.__qualname__ = f"{function.__name__}_{shot.key[:20]}"
    return numba.njit(copy, nogil=True, boundscheck=True, **options)


@functools.lru_cache(maxsize=512)
def _helper(shot: Snapshot) -> Any:
    if shot.function is own_state:
        return own_state  # stand_ins tells numba what it means
    home = shot.function.__globals__.get("__name__", "")
    counts = not home.startswith(NO_ARRAYS_MADE) or shot.function in RETURN_ARRAYS
    inline = home != search.__module__  # those run once an iteration, and inlining them only slows the compiler
    strict = {} if is_shipped(shot.function) else {"pipeline_class": StrictCompiler}
    return _copy(shot, _nrt=counts, forceinline=inline, no_cpython_wrapper=True, no_cfunc_wrapper=True, **strict)


def _thaw(value: Any) -> Any:
    if isinstance(value, Snapshot):
        return _helper(value)
    if isinstance(value, dict):  # part of a module; a snapshot refuses any other dict
        module = ModuleType("namespace")
        vars(module).update({name: _thaw(item) for name, item in value.items()})
        return module
    if type(value) is tuple:
        return tuple(map(_thaw, value))
    return value


def _compile(shot: Snapshot, signature: Any, wait: bool, **options: Any) -> Any:
    """A dispatcher, or the reason why there is none. Any other kind of function would swallow exceptions."""
    dispatcher, path = _copy(shot, **options), cache.file_for(shot.key, signature, FIELDS)
    if result := shot.shipped and cache.load(path):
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
    """The student's line, out of numba's pages of explanation."""
    for file, line in re.findall(r'File "([^"]+)", line (\d+)', str(error)):
        code = linecache.getline(file, int(line)).strip()
        if code and not checks.is_ours(file) and "numba" not in file:
            return NotCompilable(f"numba cannot compile the line `{code}`" + OVER_THE_SWARM * ("axis" in code))
    return NotCompilable("numba cannot compile it, as it can plain loops over numbers and arrays")


def _fetch(shot: Snapshot, signature: Any, wait: bool, **options: Any) -> Any:
    """Without `wait` it gives None, sooner than compile or stand behind another compilation."""
    if not _compiled.get(shot) and (wait or shot.shipped) and _compiling.acquire(blocking=wait):
        try:
            _compiled[shot] = _compiled.get(shot) or _compile(shot, signature, wait, **options)
        finally:
            _compiling.release()
    if isinstance(found := _compiled.get(shot), NotCompilable):
        raise NotCompilable(*found.args)
    return found


def engine(move: Snapshot, objective: Snapshot, wait: bool) -> Engine | None:
    loop, cost = _fetch(_SEARCH, SEARCH, wait, no_cfunc_wrapper=True), _fetch(objective, OBJECTIVE, wait)
    step = _fetch(move, MOVE, wait, borrows=True, no_cpython_wrapper=True)
    if not (loop and cost and step):
        return None
    searching = stand_ins.with_states(loop.get_overload(SEARCH), move.states)
    return Engine(searching, step, cost, True, move.shipped and objective.shipped, objective.shipped, move.shipped)


def is_ready(*shots: Snapshot) -> bool:
    """Whether `engine` would not wait at all."""
    return all(_compiled.get(shot) for shot in (_SEARCH, *shots))
