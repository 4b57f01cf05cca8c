"""Kernels for concrete with rotating smeared cracks, in rectangles with 2 x 2 Gauss points.

Stress and strain share their principal axes, and each axis follows a uniaxial curve: linear then
exponential softening in tension, Feenstra's parabola in compression. Both unload to the origin.
A crack that only rotated would shed all its shear. So each point also remembers the plane of its
first crack, whose rough faces interlock and resist slip along it.

Every kernel is in this one file, because numba's cache misses edits to a callee in another.
"""

import math

import numpy as np

from fem.grid import Floats, Ints
from fem.jit import inner, kernel

# Columns of a Gauss point's history: the greatest strains reached on the major and minor axes,
# the widths of the element across the crack and across the crushing, and the width over which the
# crack has smeared, which counts if it is more than the element's. Last, the cosine and sine of
# twice the angle of the first crack's normal, which are both zero until it has opened.
STRETCH_1, STRETCH_2, SQUEEZE_1, SQUEEZE_2, CRACK_BAND, CRUSH_BAND, SMEAR = range(7)
CRACK_COS_2, CRACK_SIN_2 = range(7, 9)
HISTORY = 9
# Columns of its present state. Strains are uniaxial equivalents; the angle is the major axis's.
STRAIN_1, STRAIN_2, STRESS_1, STRESS_2, COS_2, SIN_2 = range(6)
TANGENT_1, TANGENT_2, SHEAR, SLIP_TANGENT = range(6, 10)
STATE = 10
# Columns of its interlock: the modulus against slip, and the shear that the crack can carry.
SLIP_MODULUS, SLIP_STRENGTH = range(2)

GAUSS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]]) / math.sqrt(3)
# Share of E that ruined concrete keeps, so that loose pieces have a position at all.
RESIDUAL = 1e-6
# Least share of the secant stiffness in the iteration matrix. It steers the search for
# equilibrium and has no part in the stresses.
FLOOR = 0.1
# The same share for a crack that slips.
SLIP_FLOOR = 0.3


@inner
def _tension(strain: float, E: float, ft: float, Gf: float, band: float) -> tuple[float, float]:
    """Stress and slope on the envelope. The whole area under it is Gf / band."""
    # A wide band would store more than Gf before it cracked: it must crack sooner.
    if ft * ft * band > E * Gf:
        ft = math.sqrt(E * Gf / band)
    if strain * E <= ft:
        return E * strain, E
    decay = ft * band * (ft - E * strain) / (E * Gf - 0.5 * ft * ft * band)
    return ft * math.exp(max(decay, -50.0)), 0.0


@inner
def _compression(strain: float, E: float, fc: float, Gc: float, band: float) -> tuple[float, float]:
    """Size of the stress and slope on the envelope. The area past the peak is Gc / band."""
    third = fc / (3 * E)
    if strain <= third:
        return E * strain, E
    if strain <= 5 * third:
        x = (strain - third) / (4 * third)
        return fc / 3 * (1 + 4 * x - 2 * x * x), E * (1 - x)
    x = (strain - 5 * third) * fc * band / (1.5 * Gc)
    return fc * max(1 - x * x, 0.0), 0.0


@inner
def _axis(
    strain: float,
    stretch: float,
    squeeze: float,
    material: tuple[float, float, float, float, float],
    softening: float,
    confinement: float,
    crack_band: float,
    crush_band: float,
) -> tuple[float, float]:
    """Stress along one principal axis, and a positive slope to iterate with."""
    E, fc, ft, Gf, Gc = material
    size = abs(strain)
    if strain >= 0:
        reach = max(size, stretch, 1e-30)
        stress, slope = _tension(reach, E, ft, Gf, crack_band)
    else:
        reach = max(size, squeeze, 1e-30)
        stress, slope = _compression(reach, E, fc * confinement, Gc, crush_band)
        stress, slope = stress * softening, slope * softening
    secant = max(stress / reach, RESIDUAL * E)
    slope = secant if size < reach else max(slope, FLOOR * secant, RESIDUAL * E)
    return secant * strain, slope


@inner
def _interlock(slip: float, modulus: float, strength: float) -> tuple[float, float]:
    """The shear on a crack, and a slope to iterate with."""
    if modulus * abs(slip) <= strength:
        return modulus * slip, modulus
    return math.copysign(strength, slip), SLIP_FLOOR * strength / abs(slip)


@kernel
def add_forces(
    u: Floats,
    dofs: Ints,
    sizes: Floats,
    thickness: Floats,
    material: tuple[float, float, float, float, float],
    poisson: Floats,
    softening: Floats,
    confinement: Floats,
    interlock: Floats,
    history: Floats,
    state: Floats,
    forces: Floats,
) -> None:
    """Add the concrete's nodal forces at the displacements `u` to `forces`, and fill `state`.

    `dofs` is (elements, 8), `sizes` (elements, 2) and `softening` (elements,). `poisson` and
    `confinement` are (elements, 4); `interlock`, `history` and `state` have a further axis of
    columns.
    """
    least, most = -material[1] / material[0], material[2] / material[0]
    for e in range(len(dofs)):
        d = dofs[e]
        a, b = 0.5 / sizes[e, 0], 0.5 / sizes[e, 1]
        weight = 0.25 * sizes[e, 0] * sizes[e, 1] * thickness[e]
        u0, v0, u1, v1 = u[d[0]], u[d[1]], u[d[2]], u[d[3]]
        u2, v2, u3, v3 = u[d[4]], u[d[5]], u[d[6]], u[d[7]]
        ux, uy, uh = a * (u1 - u0 + u2 - u3), b * (u3 - u0 + u2 - u1), u0 - u1 + u2 - u3
        vx, vy, vh = a * (v1 - v0 + v2 - v3), b * (v3 - v0 + v2 - v1), v0 - v1 + v2 - v3
        sum_x = sum_y = sum_xy = hour_u = hour_v = 0.0
        for g in range(4):
            p, q = b * GAUSS[g, 0], a * GAUSS[g, 1]
            ex, ey, gxy = ux + q * uh, vy + p * vh, uy + p * uh + vx + q * vh
            mean = 0.5 * (ex + ey)
            radius = math.sqrt(0.25 * ((ex - ey) ** 2 + gxy**2) + 1e-40)
            c, s = 0.5 * (ex - ey) / radius, 0.5 * gxy / radius
            nu = poisson[e, g]
            # Only the elastic part of a strain has a Poisson effect, not a crack's opening.
            e1, e2 = mean + radius, mean - radius
            x2 = min(max((e2 + nu * e1) / (1 - nu * nu), least), most)
            x1 = min(max(e1 + nu * x2, least), most)
            x2 = min(max(e2 + nu * x1, least), most)
            e1, e2 = e1 + nu * x2, e2 + nu * x1
            h, soft, firm = history[e, g], softening[e], confinement[e, g]
            crack, crush = max(h[CRACK_BAND], h[SMEAR]), h[CRUSH_BAND]
            s1, t1 = _axis(e1, h[STRETCH_1], h[SQUEEZE_1], material, soft, firm, crack, crush)
            s2, t2 = _axis(e2, h[STRETCH_2], h[SQUEEZE_2], material, soft, firm, crack, crush)
            out = state[e, g]
            out[STRAIN_1], out[STRAIN_2], out[STRESS_1], out[STRESS_2] = e1, e2, s1, s2
            out[COS_2], out[SIN_2], out[TANGENT_1], out[TANGENT_2] = c, s, t1, t2
            out[SHEAR] = max(0.25 * (s1 - s2) / radius, 0.25 * min(t1, t2))
            centre, half = 0.5 * (s1 + s2), 0.5 * (s1 - s2)
            sx, sy, sxy = centre + half * c, centre - half * c, half * s
            c, s, rough = h[CRACK_COS_2], h[CRACK_SIN_2], interlock[e, g]
            slip = c * gxy - s * (ex - ey)
            shear, out[SLIP_TANGENT] = _interlock(slip, rough[SLIP_MODULUS], rough[SLIP_STRENGTH])
            sx, sy, sxy = sx - s * shear, sy + s * shear, sxy + c * shear
            sum_x += sx
            sum_y += sy
            sum_xy += sxy
            hour_u += q * sx + p * sxy
            hour_v += p * sy + q * sxy
        for n in range(4):
            i, j = math.copysign(weight, GAUSS[n, 0]), math.copysign(weight, GAUSS[n, 1])
            k = weight if n % 2 == 0 else -weight
            forces[d[2 * n]] += i * a * sum_x + j * b * sum_xy + k * hour_u
            forces[d[2 * n + 1]] += j * b * sum_y + i * a * sum_xy + k * hour_v


@kernel
def add_stiffness(
    sizes: Floats,
    thickness: Floats,
    poisson: Floats,
    history: Floats,
    state: Floats,
    matrices: Floats,
) -> None:
    """Add positive definite iteration matrices for `state` to `matrices`, (elements, 8, 8)."""
    major, minor, shear, slip = np.empty(8), np.empty(8), np.empty(8), np.empty(8)
    for e in range(len(sizes)):
        a, b = 0.5 / sizes[e, 0], 0.5 / sizes[e, 1]
        weight = 0.25 * sizes[e, 0] * sizes[e, 1] * thickness[e]
        for g in range(4):
            now, nu = state[e, g], poisson[e, g]
            c, s = now[COS_2], now[SIN_2]
            crack_c, crack_s = history[e, g, CRACK_COS_2], history[e, g, CRACK_SIN_2]
            if c * c + s * s < 0.5:  # no strain, so no axes: any will do
                c, s = 1.0, 0.0
            for n in range(4):
                i, j = math.copysign(1.0, GAUSS[n, 0]), math.copysign(1.0, GAUSS[n, 1])
                dx, dy = a * i * (1 + j * GAUSS[g, 1]), b * j * (1 + i * GAUSS[g, 0])
                major[2 * n] = 0.5 * ((1 + c) * dx + s * dy)
                major[2 * n + 1] = 0.5 * ((1 - c) * dy + s * dx)
                minor[2 * n] = dx - major[2 * n]
                minor[2 * n + 1] = dy - major[2 * n + 1]
                shear[2 * n] = c * dy - s * dx
                shear[2 * n + 1] = c * dx + s * dy
                slip[2 * n] = crack_c * dy - crack_s * dx
                slip[2 * n + 1] = crack_c * dx + crack_s * dy
            d11 = weight * now[TANGENT_1] / (1 - nu * nu)
            d22 = weight * now[TANGENT_2] / (1 - nu * nu)
            d12, d33 = nu * math.sqrt(d11 * d22), weight * now[SHEAR]
            for m in range(8):
                p, q = d11 * major[m] + d12 * minor[m], d12 * major[m] + d22 * minor[m]
                r, t = d33 * shear[m], weight * now[SLIP_TANGENT] * slip[m]
                for n in range(8):
                    matrices[e, m, n] += p * major[n] + q * minor[n] + r * shear[n] + t * slip[n]
