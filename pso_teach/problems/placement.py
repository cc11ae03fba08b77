"""Where a shifted or rotated problem stands, and how a point gets back to the original function.

A placement is one flat array, so that compiled code can read it. It holds, in this order:

sign            1 number: 1 to minimise, or -1 to maximise
pivot           dims numbers: the point that the landscape turns about, where it is now
original pivot  dims numbers: the same point, where the original function has it
matrix          dims × dims numbers, row after row: it undoes the rotation

A problem that is not rotated has no matrix. One that is not shifted either has only the sign.
"""

import numpy as np

from pso_teach.swarm import Array


def place(x: Array, placement: Array) -> Array:
    """Undo a problem's shift and rotation: give the point at which to call the original function."""
    size = len(placement)
    if size == 1:
        return x
    dims = len(x)
    original_start = 1 + dims  # where the original pivot starts; the pivot starts at 1
    matrix_start = original_start + dims
    z = x.copy()
    if size == matrix_start:  # there is no matrix
        for d in range(dims):
            z[d] = x[d] - placement[1 + d] + placement[original_start + d]
        return z
    for d in range(dims):
        row_start = matrix_start + d * dims
        offset = 0.0
        for k in range(dims):
            offset += placement[row_start + k] * (x[k] - placement[1 + k])
        z[d] = offset + placement[original_start + d]
    return z


def pack(sign: float, pivot: Array, original_pivot: Array, matrix: Array) -> Array:
    """Join the parts into a placement. The matrix is empty if there is no rotation."""
    return np.concatenate([[sign], pivot, original_pivot, matrix.ravel()])


def unpack(placement: Array, dims: int) -> tuple[Array, Array, Array]:
    """The pivot, the original pivot and the matrix of a shifted or rotated problem. The matrix may have no rows."""
    pivot, original_pivot, matrix = np.split(placement[1:], [dims, 2 * dims])
    return pivot, original_pivot, matrix.reshape(-1, dims)


def random_rotation(dims: int, seed: int) -> Array:
    """A rotation matrix, drawn so that every orientation is equally likely.

    It uses the Gram–Schmidt method, because the last bits of LAPACK's QR depend on the processor.
    """
    rng = np.random.default_rng(seed)
    axes = rng.standard_normal((dims, dims)).T.copy()  # a row for each axis
    for k, axis in enumerate(axes):
        axis /= np.sqrt((axis * axis).sum())  # give it the length 1
        later_axes = axes[k + 1 :]
        overlaps = (later_axes * axis).sum(axis=1, keepdims=True)
        later_axes -= overlaps * axis  # put them at right angles to it
    determinant_sign, _ = np.linalg.slogdet(axes)
    axes[:, 0] *= determinant_sign  # a rotation, not a mirror image
    return axes.T
