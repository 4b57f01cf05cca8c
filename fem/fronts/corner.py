"""The few dense rows that are left on the border when every unknown has been eliminated."""

from fem.grid import Floats
from fem.jit import inner


@inner
def invert(corner: Floats) -> bool:
    """From the matrix `corner[0]`, make its inverse `corner[1]`; `corner[2]` is work space.

    By Gauss-Jordan with row pivoting, as the matrix is indefinite. False if it is singular. NumPy's
    call alone would take a tenth of an ESO step.
    """
    inverse, matrix, size = corner[1], corner[2], corner.shape[1]
    for r in range(size):
        for c in range(size):
            matrix[r, c], inverse[r, c] = corner[0, r, c], r == c
    for k in range(size):
        largest = k
        for r in range(k, size):
            largest = r if abs(matrix[r, k]) > abs(matrix[largest, k]) else largest
        pivot = matrix[largest, k]
        if not abs(pivot) > 0:
            return False
        for side in range(1, 3):
            for c in range(size):
                value, corner[side, largest, c] = corner[side, largest, c], corner[side, k, c]
                corner[side, k, c] = value / pivot
        for r in range(size):
            multiple = matrix[r, k] if r != k else 0.0
            for c in range(size):
                matrix[r, c] -= multiple * matrix[k, c]
                inverse[r, c] -= multiple * inverse[k, c]
    return True
