"""Averaging over neighbouring elements, which keeps checkerboards out of the topology."""

import numpy as np

from eso.optimise.model import Floats, Ints
from fem.jit import inner, lean_kernel


class Filter:
    """A mean over the cells within a radius, each weighted by how far inside it its centre is."""

    def __init__(self, xs: Floats, ys: Floats, radius: float, mirrored: bool) -> None:
        """`xs` and `ys` are grid lines. If `mirrored`, the image goes on beyond its right edge."""
        x, y, axis = (xs[:-1] + xs[1:]) / 2, (ys[:-1] + ys[1:]) / 2, xs[-1]
        nx = len(x)
        self.reflected = np.flatnonzero(mirrored & (axis - x < radius))[::-1].copy()
        x = np.concatenate([x, 2 * axis - x[self.reflected]])
        across, up = _reach(x, radius), _reach(y, radius)
        self.radius, self.x, self.y = float(radius), np.pad(x, across), y
        self.shares = np.empty((2 * up + 1, 2 * across + 1, nx))
        self.rises = np.full(2 * up + 1, -1.0)  # the squared rise for which each row of shares is
        self.padded = np.empty((0, 0, 0))

    def __call__(self, images: Floats, weights: Floats) -> Floats:
        """Filter images (count, ny, nx). Cells of no weight take no part."""
        if self.shares.shape[:2] == (1, 1):
            return images
        count, ny, nx = images.shape
        if len(self.padded) != count + 1:
            self.padded = np.zeros((count + 1, ny, len(self.x)))
        _weigh(images, weights, self.reflected, self.shares.shape[1] // 2, self.padded)
        sums, means = np.empty((count + 1, nx)), np.empty(images.shape)
        _average(self.padded, self.x, self.y, self.radius, self.shares, self.rises, sums, means)
        return means


def _reach(centres: Floats, radius: float) -> int:
    """The most cells to one side that lie within the radius."""
    ahead = np.searchsorted(centres, centres + radius) - np.arange(len(centres)) - 1
    return max(int(ahead.max()), 0)


@lean_kernel
def _weigh(images: Floats, weights: Floats, reflected: Ints, margin: int, padded: Floats) -> None:
    """Rows of weight x value, with the weights themselves last, between margins of zeros.

    They make every inner loop of the average a plain sweep over contiguous memory.
    """
    count, ny, nx = images.shape
    for k in range(count + 1):
        for j in range(ny):
            row, weight, value = padded[k, j, margin:], weights[j], images[min(k, count - 1), j]
            for i in range(nx):
                row[i] = weight[i] * (value[i] if k < count else 1.0)
            for i in range(len(reflected)):
                row[nx + i] = row[reflected[i]]


@lean_kernel
def _average(
    padded: Floats,
    x: Floats,
    y: Floats,
    radius: float,
    shares: Floats,
    rises: Floats,
    sums: Floats,
    means: Floats,
) -> None:
    count, ny, nx = means.shape
    up = len(shares) // 2
    for j in range(ny):
        for k in range(count + 1):
            for i in range(nx):
                sums[k, i] = 0.0
        for other in range(max(j - up, 0), min(j + up + 1, ny)):
            # Evenly spaced rows have the same shares, and square roots are dear.
            rise, level = (y[other] - y[j]) * (y[other] - y[j]), other - j + up
            if abs(rise - rises[level]) > 1e-12 * rise:
                rises[level] = rise
                _cone(x, rise, radius, shares[level])
            for shift in range(shares.shape[1]):
                for k in range(count + 1):
                    share, total, source = shares[level, shift], sums[k], padded[k, other, shift:]
                    for i in range(nx):
                        total[i] += share[i] * source[i]
        for k in range(count):
            for i in range(nx):
                means[k, j, i] = sums[k, i] / sums[count, i] if sums[count, i] > 0 else 0.0


@inner
def _cone(x: Floats, rise: float, radius: float, shares: Floats) -> None:
    """(shifts, nx): how far inside the radius of each cell its neighbours in another row are."""
    here = x[len(shares) // 2 :]
    for shift in range(len(shares)):
        there, share = x[shift:], shares[shift]
        for i in range(len(share)):
            inside = radius - np.sqrt((there[i] - here[i]) * (there[i] - here[i]) + rise)
            share[i] = inside if inside > 0 else 0.0
