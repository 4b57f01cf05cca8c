"""From densities that may be grey, blurred or noisy to a topology that stands on the case's grid.

The plan: smooth what is noisy; sample onto the grid; keep each bar out to half of its own peak, so
that a thin and faint one survives beside a thick one; fill pinholes; join every bearing to the
rest along the densest route; and drop what is then loose.
"""

import os
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from eso.errors import InputError
from eso.optimise.densities import read_densities
from eso.optimise.model import Floats, Image
from eso.optimise.paths import Paths
from eso.optimise.structure import ElasticModel

# The mean height of one-pixel spikes. A clean picture has a tenth of this, from its corners.
NOISY = 0.008
SMOOTHING = 0.8  # pixels: the standard deviation of one pass, which cuts noise to about a third
MAX_PASSES = 6
# On the scale from the background to full material, a fainter ridge than this is no bar.
FAINTEST = 0.2
REACH = 0.04  # of the member's smaller side: how far from an element its bar's peak may lie
PINHOLE = 2e-4  # of the member's area: a smaller hole is filled, as is one of up to two elements
MAX_GAP = 0.1  # of the member's smaller side: the most void that a joint may cross
LOPSIDED = 0.25  # of the material without a mirror image, beyond which the two sides differ
LOOSE = 0.03  # of the material: the user is warned if more is dropped
FEATURELESS = 0.95  # of the member: the user is warned if more is solid
STRETCHED = 1.25  # the proportions of the pixels, beyond which the user is warned


@dataclass(frozen=True)
class GivenTopology:
    solid: Image
    warnings: tuple[str, ...]


def given_topology(source: object, whole: ElasticModel, argument: str) -> GivenTopology:
    """`source` is an array or a file. It spans the grid's bounding box, or has its very shape."""
    name = (
        f"The {argument} {source}" if isinstance(source, str | os.PathLike) else f"The {argument}"
    )
    densities = read_densities(source, name)
    given = _cleaned(densities, whole, name)
    if given is None:
        raise InputError(
            f"{name} does not join every load and support. {_likely_cause(densities, whole)}"
        )
    return given


def _likely_cause(densities: Floats, whole: ElasticModel) -> str:
    causes = {
        "It would upside down: an array has row 0 at the bottom, and a picture its top at the "
        "top. Flip it.": densities[::-1],
        "Its negative would: material is 1 in an array, and dark in a picture.": 1 - densities,
        "It would if mirrored from left to right. Flip it.": densities[:, ::-1],
        "It would if transposed: an array is (rows, columns).": densities.T,
    }
    for cause, changed in causes.items():
        if changed.max() > 0 and _cleaned(changed, whole, "") is not None:
            return cause
    return "Crop it to the outline's bounding box, and check that it is of this case."


def _cleaned(densities: Floats, whole: ElasticModel, name: str) -> GivenTopology | None:
    grid, warnings = whole.grid, []
    is_on_grid = densities.shape == grid.mask.shape
    if is_on_grid and (exact := _as_it_is(densities, whole)) is not None:
        return GivenTopology(exact, ())
    density = _denoised(densities)
    if not is_on_grid:
        pixel = np.array([np.ptp(grid.ys), np.ptp(grid.xs)]) / densities.shape
        if pixel.max() > STRETCHED * pixel.min():
            warnings.append(
                f"{name} has other proportions than the member, and was stretched to fit. It "
                "should span the outline's bounding box, with no margin."
            )
        density = _sampled(_sampled(density, grid.ys).T, grid.xs).T
    if whole.symmetry is not None:
        mirrored = density[:, ::-1]
        if (density - mirrored > 0.5).sum() > LOPSIDED * (density > 0.5).sum():
            warnings.append(
                f"{name} is not symmetric, but the case is, so its mirror image was added to it. "
                "Set optimise.symmetric = false to take it as it is."
            )
            density = np.maximum(density, mirrored)
        else:
            density = (density + mirrored) / 2
    density = _stretched(density, grid.mask)
    bars = _without_hinges(_bars(density, whole), grid.mask)
    if (solid := _joined(bars, density, whole)) is None:
        return None
    if (loose := (bars & ~solid).sum() / bars.sum()) > LOOSE:
        warnings.append(
            f"{name} has {100 * loose:.0f} % of its material in pieces that touch no bearing, and "
            "they were dropped. If they are bars, close the gaps at their ends."
        )
    if solid.sum() > FEATURELESS * grid.mask.sum():
        warnings.append(f"{name} fills nearly the whole member, so it shows no load path.")
    return GivenTopology(solid, tuple(warnings))


def _as_it_is(densities: Floats, whole: ElasticModel) -> Image | None:
    """A black and white topology of this very grid that stands whole is left alone."""
    solid = densities == 1
    is_plain = (solid | (densities == 0)).all() and _spikes(densities) < NOISY
    if not is_plain or (whole.symmetry is not None and (solid != solid[:, ::-1]).any()):
        return None
    solid = solid & whole.grid.mask | whole.kept
    standing = Paths(whole).supported(solid)
    return standing if standing is not None and np.array_equal(standing, solid) else None


def _spikes(image: Floats) -> float:
    """How far, on average, a pixel stands above or below all four of its neighbours."""
    edged = np.pad(image, 1, mode="edge")
    round_it = np.array([edged[:-2, 1:-1], edged[2:, 1:-1], edged[1:-1, :-2], edged[1:-1, 2:]])
    return float(np.abs(image - np.clip(image, round_it.min(axis=0), round_it.max(axis=0))).mean())


def _denoised(image: Floats) -> Floats:
    for _ in range(MAX_PASSES):
        if _spikes(image) < NOISY:
            break
        image = ndimage.gaussian_filter(image, SMOOTHING, mode="nearest")
    return image


def _sampled(image: Floats, lines: Floats) -> Floats:
    """Rows that span the lines, as one row for each cell between them.

    Each is the mean over its cell, or over one pixel's height about its centre if that is more.
    So a fine picture is averaged, and a coarse one is interpolated.
    """
    count = len(image)
    edges = (lines - lines[0]) / np.ptp(lines) * count
    centres, half = (edges[:-1] + edges[1:]) / 2, np.maximum(np.diff(edges), 1.0) / 2
    starts = np.arange(count)
    overlap = np.minimum((centres + half)[:, None], starts + 1)
    overlap = np.maximum(overlap - np.maximum((centres - half)[:, None], starts), 0)
    return overlap @ image / overlap.sum(axis=1, keepdims=True)


def _stretched(density: Floats, mask: Image) -> Floats:
    """With the background at 0 and full material at 1: many optimisers keep a grey floor."""
    inside = density[mask]
    full = max(np.quantile(inside, 0.99), 1e-9)
    light = inside[inside < (inside.min() + full) / 2]
    background = np.quantile(light, 0.3) if light.size else 0.0
    # Without a real background, as in a solid member, the lightest cells are not void.
    background = background if background < full / 2 else 0.0
    return np.clip((density - background) / (full - background), 0, 1) * mask


def _smaller_side(whole: ElasticModel) -> float:
    """In elements."""
    return float(min(np.ptp(whole.grid.xs), np.ptp(whole.grid.ys)) / whole.element_size)


def _bars(density: Floats, whole: ElasticModel) -> Image:
    reach = max(1, round(REACH * _smaller_side(whole)))
    peak = ndimage.maximum_filter(density, 2 * reach + 1, mode="nearest")
    # A faint bar's peak is masked near a dense one, but it is still a ridge above its surroundings.
    is_ridge = density - ndimage.grey_opening(density, 2 * reach + 1, mode="nearest") > density / 2
    solid = ((density >= peak / 2) | is_ridge) & (density >= FAINTEST) | whole.kept
    holes, _ = ndimage.label(~solid)
    is_small = np.bincount(holes.ravel()) <= max(2, PINHOLE * whole.grid.mask.sum())
    return (solid | is_small[holes]) & whole.grid.mask


def _without_hinges(solid: Image, mask: Image) -> Image:
    """Where two elements meet only at a corner, the two beside them are filled."""
    rising, falling = solid[:-1, :-1] & solid[1:, 1:], solid[1:, :-1] & solid[:-1, 1:]
    count = solid[:-1, :-1] * 1 + solid[1:, 1:] + solid[1:, :-1] + solid[:-1, 1:]
    hinges = np.pad((rising | falling) & (count == 2), 1)
    return solid | mask & (hinges[:-1, :-1] | hinges[1:, 1:] | hinges[1:, :-1] | hinges[:-1, 1:])


def _joined(solid: Image, density: Floats, whole: ElasticModel) -> Image | None:
    """The part that stands, once short gaps to the bearings are bridged; None if one is long."""
    from skimage.graph import MCP

    paths = Paths(whole)
    while (standing := paths.supported(solid)) is None:
        pieces, _ = ndimage.label(solid)
        anchored = np.unique(pieces[whole.kept & solid])
        if len(anchored) < 2:
            return None
        main = pieces == anchored[np.bincount(pieces.ravel())[anchored].argmax()]
        others = np.isin(pieces, anchored) & ~main
        # A route costs the elements of void that it crosses. Negative costs cannot be crossed.
        void = np.where(solid, 0.0, 1 - np.minimum(density / FAINTEST, 0.9))
        routes = MCP(np.where(whole.grid.mask, void + 1e-6, -1.0), fully_connected=False)
        costs = np.where(others, routes.find_costs(np.argwhere(main))[0], np.inf)
        if costs.min() > max(2, MAX_GAP * _smaller_side(whole)):
            return None
        bridge = np.zeros_like(solid)
        route = routes.traceback(np.unravel_index(costs.argmin(), costs.shape))
        bridge[tuple(np.transpose(route))] = True
        solid = solid | ndimage.binary_dilation(bridge & ~solid) & whole.grid.mask
        if whole.symmetry is not None:
            solid = solid | solid[:, ::-1]
    return standing
