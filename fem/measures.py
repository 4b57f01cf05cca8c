"""What an optimiser reads from a displacement field, for every cell, in vectorised loops.

A rectangle deforms in three uniform strains and two hourglass modes, which do no work on each
other. So u'Kv needs ten products where the element matrix needs sixty-four.
"""

import numpy as np

from fem.grid import Floats, Image, Ints
from fem.jit import inner, lean_kernel


@lean_kernel
def superpose(
    factors: Floats, unit_loads: Floats, loaded: Ints, virtual: Floats, real: Floats, work: Floats
) -> None:
    """Add `factors @ virtual` to the displacements `real`, and `real @ unit_loads.T` to `work`.

    `loaded` lists the unknowns on which any unit load acts. BLAS would do it as well, but its
    threads would wake for this and then spin on the solver's cores.
    """
    for case in range(len(real)):
        total = real[case]
        for pattern in range(len(virtual)):
            factor, part = factors[case, pattern], virtual[pattern]
            for unknown in range(len(total) if factor != 0 else 0):
                total[unknown] += factor * part[unknown]
        for pattern in range(len(virtual)):
            product = 0.0
            for unknown in loaded:
                product += total[unknown] * unit_loads[pattern, unknown]
            work[case, pattern] += product


@lean_kernel
def raise_to_von_mises(
    u: Floats, xs: Floats, ys: Floats, d: Floats, live: Image, envelope: Floats
) -> None:
    """Raise `envelope` (ny, nx) to the von Mises stress of live cells. `d` is the elasticity."""
    d11, d12, d33 = d[0, 0], d[0, 1], d[2, 2]
    stride = 2 * len(xs)
    for j in range(len(ys) - 1):
        below, above, row = u[j * stride :], u[(j + 1) * stride :], envelope[j]
        is_live, per_height = live[j], 0.5 / (ys[j + 1] - ys[j])
        for i in range(len(row)):
            ex, ey, gxy, _, _ = _modes(below, above, i, 0.5 / (xs[i + 1] - xs[i]), per_height)
            sx, sy, txy = d11 * ex + d12 * ey, d12 * ex + d11 * ey, d33 * gxy
            stress = np.sqrt(sx * sx - sx * sy + sy * sy + 3 * txy * txy)
            row[i] = stress if (stress > row[i]) & is_live[i] else row[i]


@lean_kernel
def add_mutual_work(
    u: Floats, v: Floats, xs: Floats, ys: Floats, d: Floats, weight: float, total: Floats
) -> None:
    """Add weight x |u'Kv| per unit volume to `total` (ny, nx). `d` is the elasticity."""
    d11, d12, d33 = d[0, 0], d[0, 1], d[2, 2]
    stride = 2 * len(xs)
    for j in range(len(ys) - 1):
        u0, u1, row = u[j * stride :], u[(j + 1) * stride :], total[j]
        v0, v1 = v[j * stride :], v[(j + 1) * stride :]
        b = 0.5 / (ys[j + 1] - ys[j])
        for i in range(len(row)):
            a = 0.5 / (xs[i + 1] - xs[i])
            ex, ey, gxy, hx, hy = _modes(u0, u1, i, a, b)
            fx, fy, fxy, kx, ky = _modes(v0, v1, i, a, b)
            uniform = d11 * (ex * fx + ey * fy) + d12 * (ex * fy + ey * fx) + d33 * gxy * fxy
            bending = hx * kx * (d11 * a * a + d33 * b * b) + hy * ky * (d11 * b * b + d33 * a * a)
            row[i] += weight * abs(uniform + bending * (1 / 3))


@inner
def _modes(
    below: Floats, above: Floats, i: int, a: float, b: float
) -> tuple[float, float, float, float, float]:
    """Centre strains and hourglass amplitudes of cell i; a = 1 / 2 width and b = 1 / 2 height."""
    x1, y1, x2, y2 = below[2 * i], below[2 * i + 1], below[2 * i + 2], below[2 * i + 3]
    x4, y4, x3, y3 = above[2 * i], above[2 * i + 1], above[2 * i + 2], above[2 * i + 3]
    ex, ey = (x2 - x1 + (x3 - x4)) * a, (y4 - y1 + (y3 - y2)) * b
    gxy = (x4 - x1 + (x3 - x2)) * b + (y2 - y1 + (y3 - y4)) * a
    return ex, ey, gxy, x3 - x4 - (x2 - x1), y3 - y4 - (y2 - y1)
