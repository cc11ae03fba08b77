"""Compiled code on disk, a file a function. A file that is spoilt, half written or not writable only costs time."""

import contextlib
import hashlib
import os
import pickle
import sys
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import compiler, compiler_lock, registry, runtime, serialize

from pso_teach.engine.cache_folder import cache_folder

FOLDER = cache_folder()
CHECKSUM_BYTES = 32  # a file begins with them
CONTEXT = registry.cpu_target.target_context
# All that shapes the machine code, beside the function and what it calls.
ENVIRONMENT = (
    [sys.version, numba.__version__, np.__version__, CONTEXT.codegen().magic_tuple()],
    sorted(item for item in os.environ.items() if item[0].startswith("NUMBA_")),
    [hashlib.sha256(path.read_bytes()).digest() for path in sorted(Path(__file__).parent.glob("*.py"))],
)


def file_for(*key: Any) -> Path:
    return FOLDER / hashlib.sha256(repr((ENVIRONMENT, key)).encode()).hexdigest()


def _checksum(path: Path, data: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + data).digest()


@compiler_lock.global_compiler_lock
def load(path: Path) -> Any:
    """The compiled function in a file, or None if the file is missing or spoilt."""
    with contextlib.suppress(OSError):
        saved = path.read_bytes()
        checksum = saved[:CHECKSUM_BYTES]
        data = saved[CHECKSUM_BYTES:]
        if checksum == _checksum(path, data):
            runtime.rtsys.initialize(CONTEXT)  # all that finished code needs; the rest of numba's start is slow
            return compiler.CompileResult._rebuild(CONTEXT, *pickle.loads(data))
    return None


@compiler_lock.global_compiler_lock
def save(path: Path, result: Any) -> None:
    data = serialize.dumps(result._reduce())
    with contextlib.suppress(OSError):
        FOLDER.mkdir(0o700, parents=True, exist_ok=True)
        path.write_bytes(_checksum(path, data) + data)
