"""The explorers' slow work, one job at a time: compiling, and many seeds. It waits while a picture is drawn."""

import contextlib
import threading
from collections.abc import Callable, Hashable, Iterator

Job = Callable[[Callable[[float], None]], None]  # is given a function to call often

_newest: dict[Hashable, Job] = {}  # by owner
_turn = threading.Lock()
_may_work = threading.Event()
_may_work.set()


class _Stale(BaseException):
    """The job's owner has asked for something newer."""


@contextlib.contextmanager
def right_of_way() -> Iterator[None]:
    """Pause the background's work during the block. Python runs one thread at a time, so it would delay a slider."""
    _may_work.clear()
    try:
        yield
    finally:
        _may_work.set()


def forget(owner: Hashable) -> None:
    """Cancel the owner's job."""
    _newest.pop(owner, None)


def submit(owner: Hashable, job: Job) -> None:
    """Do the job when its turn comes, in place of the owner's earlier one."""
    _newest[owner] = job

    def report(done: float) -> None:
        _may_work.wait(timeout=0.5)  # the foreground may be waiting for a lock that this thread holds
        if _newest.get(owner) is not job:
            raise _Stale

    def work() -> None:
        with _turn, contextlib.suppress(_Stale):
            report(0)
            job(report)

    threading.Thread(target=work, name="pso_teach", daemon=True).start()
