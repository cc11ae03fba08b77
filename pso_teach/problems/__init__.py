"""Problems to optimise: the standard test functions, and each paper's own."""

from pso_teach.problems.catalogue import *  # noqa: F403

# `Problem`, and the catalogue's functions.
__all__ = [name for name, value in globals().items() if getattr(value, "__module__", "").startswith(__name__)]


def __dir__() -> list[str]:
    return __all__
