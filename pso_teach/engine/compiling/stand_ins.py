"""What compiled code does where it cannot do as Python does."""

import contextlib
import signal
import threading
import zlib
from collections.abc import Callable, Iterator
from signal import SIGINT
from typing import Any

import numba  # noqa: F401 (the written-out function uses it)
import numpy as np
from numba import types
from numba.extending import intrinsic, overload

from pso_teach.engine.compiling.snapshot import identity
from pso_teach.engine.one_run import running
from pso_teach.swarm import Swarm, own_state

_heard: list[Any] = []  # a Ctrl-C that waits for compiled code to return


def with_states(search: Callable[..., None], kinds: set[Any]) -> Callable[..., None]:
    """Compiled code cannot read the dict of states. It gets a table instead: each array's key and address."""
    keys = {kind: _key(kind) for kind in kinds}

    def searching(swarm: Swarm, move: Any) -> None:
        table = [n for kind in keys for part in own_state(swarm, kind) for n in (keys[kind], part.ctypes.data)]
        with _stop_waits():
            search((*swarm[:-1], (*swarm.machinery[:-1], np.array(table, np.int64))), move)

    return searching


@contextlib.contextmanager
def _stop_waits() -> Iterator[None]:
    """numba runs Python code to unpack its arguments, and a KeyboardInterrupt there would crash the process."""
    if threading.current_thread() is not threading.main_thread() or not callable(usual := signal.getsignal(SIGINT)):
        yield
        return
    signal.signal(SIGINT, lambda *arguments: _heard.append(arguments))
    try:
        yield
    finally:
        signal.signal(SIGINT, usual)
        heard, _heard[:] = _heard[:], []
        if heard:
            usual(*heard[0])


def look_for_stop() -> None:
    """A student's compiled loops call this now and then. What it raises ends them."""
    if _heard and threading.current_thread() is threading.main_thread():
        _heard.clear()
        raise KeyboardInterrupt
    if hasattr(running, "report"):
        running.report(0.0)


def _key(kind: Any) -> int:
    return zlib.crc32(identity(kind).encode())


@overload(own_state)
def _own_state(swarm: Any, kind: Any) -> Any:
    state, arrays = kind.instance_class, []
    for k, (shape, _) in enumerate(state()):
        sizes = "".join(f"swarm.{size}, " if isinstance(size, str) else f"{size}, " for size in shape)
        arrays.append(f"numba.carray(_pointer(table[place + {2 * k + 1}]), ({sizes}))")
    source = f"""def state_{_key(state)}(swarm: Any, kind: Any):
        table, place = swarm.machinery.states, 0
        while table[place] != {_key(state)}:
            place += 2
        return kind({", ".join(arrays)})"""
    exec(source, globals(), made := dict[str, Any]())
    return made.popitem()[1]


@intrinsic
def _pointer(_: Any, address: Any) -> tuple[Any, Any]:
    kind = types.CPointer(types.float64)
    return kind(address), lambda context, builder, _, values: builder.inttoptr(values[0], context.get_value_type(kind))


def borrowing(move: Callable[[Swarm], None]) -> Callable[[Swarm], None]:
    def borrowed_move(swarm: Swarm) -> None:
        move(_borrow(swarm))  # type: ignore[call-arg]

    return borrowed_move


@intrinsic
def _borrow(_: Any, swarm: Any) -> tuple[Any, Any]:
    """The same swarm without its reference counts, which are slow to keep, and which Python holds anyway."""

    def strip(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Array | types.NumPyRandomGeneratorType):
            part = context.make_helper(builder, kind, value)
            part.meminfo = part.meminfo.type(None)
            return part._getvalue()
        for k, field in enumerate(getattr(kind, "types", ())):
            value = builder.insert_value(value, strip(context, builder, field, builder.extract_value(value, k)), k)
        return value

    return swarm(swarm), lambda context, builder, _, values: strip(context, builder, swarm, values[0])
