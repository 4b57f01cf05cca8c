"""Colours. Those that must be told apart also differ in lightness or in line style."""

import numpy as np

INK = "#1a1d21"
MUTED = "#565d66"
RULE = "#dfe2e6"
PAPER = "#ffffff"
CONCRETE = "#f6f6f4"
TOPOLOGY = "#dddedc"  # behind a truss
SOLID = "#30343a"  # a topology on its own
TENSION = "#a3151f"
COMPRESSION = "#2a72b5"
PALE_COMPRESSION = "#74a9d8"
REVERSING = "#6a3d9a"
STIRRUP = "#174f86"
TRIM = "#2b7a52"
MESH = "#9299a2"
FAILED = "#e0001b"

DASHED = (4.0, 2.0)
DASH_DOT = (5.0, 1.5, 1.0, 1.5)
DOTTED = (1.0, 1.6)

# From light to dark, so that a map keeps its order in greyscale.
REDS = ("#fee8d6", "#fdb07a", "#e8593a", "#a3151f", "#4d0410")
BLUES = ("#e4eff9", "#a9cde6", "#559fcd", "#1c62a8", "#082c5e")
SERIES = ("#1a1d21", "#2a72b5", "#c4501b", "#2b8a5c", "#6a3d9a", "#8a7410", "#b0327a", "#56707f")


def _channels(colour: str) -> list[int]:
    return list(bytes.fromhex(colour[1:]))


def shades(ramp: tuple[str, ...], count: int) -> list[str]:
    """Evenly spaced colours along a ramp."""
    stops = np.array([_channels(colour) for colour in ramp])
    along = np.linspace(0, len(ramp) - 1, count)
    mixed = np.stack([np.interp(along, range(len(ramp)), channel) for channel in stops.T], axis=1)
    return [f"#{bytes(row.tolist()).hex()}" for row in mixed.round().astype(int)]


def grey(colour: str) -> str:
    """The grey of the same lightness, by the weights of ITU-R BT.601."""
    level = round(float(np.dot(_channels(colour), (0.299, 0.587, 0.114))))
    return "#" + f"{level:02x}" * 3
