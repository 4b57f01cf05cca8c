"""Write a scene in the formats that were asked for."""

from collections.abc import Sequence
from pathlib import Path

from eso.report.draw.scene import Scene
from eso.report.draw.svg import svg_file
from eso.report.options import DPI


def save(
    scene: Scene, folder: Path, name: str, title: str, formats: Sequence[str], dpi: float = DPI
) -> list[Path]:
    paths = [folder / f"{name}.{suffix}" for suffix in dict.fromkeys(formats)]
    for path in paths:
        if path.suffix == ".svg":
            path.write_bytes(svg_file(scene, title))
            continue
        from eso.report.draw import paint

        if path.suffix == ".png":
            paint.write_png(path, scene, title, dpi)
        elif path.suffix == ".pdf":
            paint.write_pdf(path, scene, title)
        elif path.suffix == ".eps":
            paint.write_eps(path, scene)
        elif path.suffix in (".tiff", ".tif"):
            paint.write_tiff(path, scene, dpi)
        else:
            raise ValueError(f"A figure cannot be written as {path.suffix}.")
    return paths
