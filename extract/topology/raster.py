"""A topology as square pixels in the search's own coordinates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage
from skimage.morphology import skeletonize

from extract.normalisation import Normalisation
from extract.plane import Mask, Points, nearest_on
from extract.problem import Picture
from extract.truss import Floats, Ints

PIXELS = 110  # across the member's smaller side
MOST_PIXELS = 90_000
SPECK = 0.006  # of the smaller side squared: a smaller hole in the topology is noise
BLUR = 0.04  # of the smaller side: how far from the topology a member still counts as near it
SLIGHT = 0.02  # of the topology's stress: less tension than this is not worth tracing
STATIONS = (np.arange(8) + 0.5) / 8  # where a member is compared with the topology


@dataclass(frozen=True)
class Raster:
    """The pixel in the middle is at the origin, so a symmetric topology stays symmetric."""

    pixel: float
    solid: Mask  # (rows, columns)
    inward: Floats  # distance from each pixel to the nearest empty one
    outward: Floats  # and to the nearest solid one
    lines: Mask  # the topology, thinned to one pixel
    spine: Points  # (points,) along those lines
    loading: Floats  # (2, points): weights for the compression and the tension at each
    signs: Mask  # (2, rows, columns): where the topology is in compression, and in tension
    fullness: float  # share of the member that the topology keeps

    def places(self, row: Ints, column: Ints) -> Points:
        rows, columns = self.solid.shape
        return self.pixel * (column - columns // 2 + 1j * (row - rows // 2))

    def at(self, image: np.ndarray, z: Points) -> np.ndarray:
        rows, columns = self.solid.shape
        row = np.rint(z.imag / self.pixel).astype(int) + rows // 2
        column = np.rint(z.real / self.pixel).astype(int) + columns // 2
        return image[row.clip(0, rows - 1), column.clip(0, columns - 1)]

    def nearness(self, ends: Points) -> Floats:
        """For each member, (members, 2), from 1 on the topology to 0 far from it."""
        return np.exp(-((self.at(self.outward, stations(ends)) / BLUR) ** 2)).mean(axis=1)

    @cached_property
    def _sign_gaps(self) -> list[Floats]:
        gaps = [ndimage.distance_transform_edt(~image) for image in self.signs]
        return [self.pixel * gap for gap in gaps]

    def agreement(self, ends: Points) -> Floats:
        """The same, to the topology's compression and to its tension: (2, members)."""
        gaps = np.array([self.at(gap, stations(ends)) for gap in self._sign_gaps])
        return np.exp(-((gaps / (1.5 * BLUR)) ** 2)).mean(axis=2)

    def closeness(self, ends: Points, compression: Floats, tension: Floats) -> float:
        """The mean of three shares, for members with these ends and largest forces.

        They are that of the truss which is on the topology, that of the topology's compression
        which a strut traces, and that of its tension which a tie traces.
        """
        start, end = ends.T
        work = np.maximum(compression, tension) * abs(end - start)
        on = np.average(self.nearness(ends), weights=work + 1e-12)
        spine, halves = self.spine[:, None], self.at(self.inward, self.spine)
        gaps = abs(nearest_on(start, end, spine) - spine)
        shares = [on]
        for members, weights in zip((compression > 0, tension > 0), self.loading, strict=True):
            gap = (gaps[:, members].min(axis=1, initial=np.inf) - halves).clip(0)
            if weights.sum() > SLIGHT * self.loading.sum():
                shares.append(np.average(np.exp(-((gap / (1.5 * BLUR)) ** 2)), weights=weights))
        return float(np.mean(shares))


def stations(ends: Points) -> Points:
    return ends[:, :1] + np.diff(ends) * STATIONS


def cells(
    normalisation: Normalisation, picture: Picture, z: Points
) -> tuple[np.ndarray, np.ndarray]:
    """The picture's element at each point. The nudge settles points that lie on a grid line."""
    nudged = z * (1 - 1e-6) + 1e-7 * (1j - 1)
    return picture.cells(*np.moveaxis(normalisation.outward(nudged), -1, 0))


def raster_of(
    normalisation: Normalisation, region: shapely.Polygon, picture: Picture, symmetric: bool
) -> Raster:
    """`region` is where the truss may go, in the search's own coordinates."""
    right, top = normalisation.extent / 2
    pixel = max(1 / PIXELS, (4 * right * top / MOST_PIXELS) ** 0.5)
    x, y = (
        pixel * np.arange(-n, n + 1) for n in (round(right / pixel) + 2, round(top / pixel) + 2)
    )
    elements = cells(normalisation, picture, x + 1j * y[:, None])
    solid = picture.solid[elements]
    solid &= (abs(x) < right) & (abs(y) < top)[:, None]
    if symmetric:
        solid |= solid[:, ::-1]
    holes, _ = ndimage.label(~solid)
    solid |= (np.bincount(holes.ravel()) * pixel**2 < SPECK)[holes] & (holes != holes[0, 0])
    distances = (pixel * ndimage.distance_transform_edt(image) for image in (solid, ~solid))
    inward, outward = distances
    fullness = solid.sum() * pixel**2 / region.area
    lines = skeletonize(solid)
    row, column = (index[:: 1 + lines.sum() // 400] for index in np.nonzero(lines))
    spine = x[column] + 1j * y[row]
    sx, sy, _ = np.moveaxis(picture.stress[:, *cells(normalisation, picture, spine)], -1, 0)
    # The root keeps a thick limb from hiding a thin one.
    forces = np.stack([-(sx + sy).min(axis=0), (sx + sy).max(axis=0)]).clip(0) * inward[row, column]
    trace = picture.stress[..., 0] + picture.stress[..., 1]
    signs = np.stack([trace.min(axis=0) < 0, trace.max(axis=0) > 0])[:, *elements] & solid
    if symmetric:
        signs |= signs[..., ::-1]
    return Raster(pixel, solid, inward, outward, lines, spine, np.sqrt(forces), signs, fullness)
