"""Reading another optimiser's result: an array or a picture, as densities from 0 to 1."""

import os
import warnings
from pathlib import Path

import numpy as np

from eso.errors import InputError
from eso.optimise.model import Floats

# Noise may take a density this far outside 0 to 1. Further out, the values have another scale.
OVERSHOOT = 1.0
MIN_SIDE = 2
# A picture is first reduced to about this many pixels along its longer side.
MAX_SIDE = 3000
# The share of a picture's pixels that may be lighter than its white, or darker than its black.
OUTLIERS = 0.01


def read_densities(source: object, name: str) -> Floats:
    """(rows, columns) with row 0 at the bottom. `name` stands for the source in messages."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise InputError(
                f"{name} is not a file. Give a .npy array, or a picture such as a PNG."
            )
        source = _array(path, name) if _is_numpy(path, name) else _picture(path, name)
    return _checked(source, name)


def _is_numpy(path: Path, name: str) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(6) == np.lib.format.MAGIC_PREFIX
    except OSError as error:
        raise InputError(f"{name} cannot be read: {error.strerror}.") from error


def _array(path: Path, name: str) -> np.ndarray:
    try:
        return np.array(np.load(path, mmap_mode="r", allow_pickle=False))
    except Exception as error:  # a damaged header is parsed as Python, and can raise anything
        raise InputError(
            f"{name} is damaged, or is not an array of numbers. Save it again with numpy.save."
        ) from error


def _picture(path: Path, name: str) -> Floats:
    """Dark is solid, and what is transparent is void."""
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path) as opened:
            if opened.format == "EPS":  # Pillow would run Ghostscript on it
                raise ValueError(opened.format)
            picture = ImageOps.exif_transpose(opened)
            if picture.has_transparency_data and not picture.mode.startswith("I"):
                paper = Image.new("RGBA", picture.size, "white")
                picture = Image.alpha_composite(paper, picture.convert("RGBA"))
            is_deep = picture.mode.startswith(("I", "F"))
            grey = (picture if is_deep else picture.convert("L")).convert("F")
            lightness = np.asarray(grey.reduce(-(-max(grey.size) // MAX_SIDE)), np.float64)
    except Exception as error:  # each of Pillow's readers has errors of its own
        raise InputError(
            f"{name} is not a .npy array or a picture that can be read. Save it with numpy.save, "
            "or as PNG, JPEG or TIFF."
        ) from error
    black, white = np.quantile(lightness, [OUTLIERS, 1 - OUTLIERS])
    if not black < white:
        raise InputError(f"{name} is of one shade all over. Draw the material dark on light.")
    return np.clip((white - lightness[::-1]) / (white - black), 0, 1)


def _checked(source: object, name: str) -> Floats:
    wanted = "Give densities from 0 to 1 as an array (rows, columns), with row 0 at the bottom."
    try:
        values = np.squeeze(np.ma.filled(source, 0))  # type: ignore[call-overload]
    except ValueError:
        raise InputError(f"{name} has rows of unequal length. {wanted}") from None
    if values.dtype.kind not in "biuf":
        raise InputError(f"{name} does not hold real numbers. {wanted}")
    if values.ndim != 2 or min(values.shape) < MIN_SIDE:
        raise InputError(f"{name} has the shape {values.shape}. {wanted}")
    # Other programs often mark what is outside the member as not a number.
    values = np.where(np.isnan(values), 0.0, values.astype(np.float64))
    if values.min() < -OVERSHOOT or values.max() > 1 + OVERSHOOT:
        raise InputError(f"{name} runs from {values.min():g} to {values.max():g}. {wanted}")
    if values.max() <= 0:
        raise InputError(f"{name} holds no material. {wanted}")
    return values
