"""What was finished before an error or a Stop goes with the exception, so that it is not lost."""

from typing import Any

KEPT_AS = "_pso_teach_kept"  # on an exception: the name of the attribute that we gave it, and our note


def attach(error: BaseException, what: str, result: Any) -> None:
    """Put `result` on the exception, with a note that says how to get it."""
    detach(error)
    name = "pso_teach_result" if hasattr(error, "result") else "result"  # a user's exception may have its own
    note = f"{what}: {result}\nTo keep that: import sys; kept = sys.last_value.{name}"
    vars(error).update({name: result, KEPT_AS: (name, note)})
    vars(error).setdefault("__notes__", []).append(note)


def detach(error: BaseException) -> None:
    """Take off what an earlier `attach` put on, such as the best of a run that an objective was making."""
    if KEPT_AS in vars(error):
        name, note = vars(error).pop(KEPT_AS)
        del vars(error)[name]
        error.__notes__.remove(note)
