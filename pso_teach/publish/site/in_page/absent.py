"""What a browser lacks, and how the page says so."""

from typing import Any, NoReturn

LIBRARIES = "IPython PIL anywidget cma ipywidgets matplotlib pandas scipy traitlets".split()


class Refused(BaseException):
    """The page cannot do this. It is no Exception, or `check` would blame it on the answer."""


def needs(library: str) -> str:
    return f"This needs {library}, so it runs only in JupyterLab."


class Finder:
    """In `sys.meta_path`, it refuses each import of the `LIBRARIES`."""

    def find_spec(self, name: str, *_: Any) -> None:
        if name in LIBRARIES:
            raise Refused(needs(name))


class Lost:
    """The value of a name that a statement would have set, if it had run. Any use of it gives the reason."""

    def __init__(self, reason: str) -> None:
        self.why_lost = reason


def _refuse(lost: Lost, *_: Any, **__: Any) -> NoReturn:
    raise Refused(lost.why_lost)


_OPERATORS = "add sub mul truediv floordiv mod pow matmul and or".split()
_USES = "getattr call getitem setitem iter len bool int float index neg abs eq lt le gt ge repr format enter".split()
for _use in _USES + _OPERATORS + [f"r{operator}" for operator in _OPERATORS]:
    setattr(Lost, f"__{_use}__", _refuse)
