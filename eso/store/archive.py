"""A whole `ResultData`, bit for bit, as a NumPy archive: its tree, and a member for each array."""

import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import IO

import numpy as np

from eso.result import ResultData
from eso.store.tree import decode, encode

TREE = "tree.json"


def write_archive(result: ResultData, path: Path) -> None:
    arrays: list[np.ndarray] = []
    tree = json.dumps(encode(result, arrays), separators=(",", ":"))
    with zipfile.ZipFile(path, "w") as archive:
        with _member(archive, TREE) as file:
            file.write(tree.encode())
        for number, array in enumerate(arrays):
            with _member(archive, f"{number}.npy") as file:
                np.lib.format.write_array(file, array, allow_pickle=False)


def read_archive(path: Path | IO[bytes]) -> ResultData:
    with zipfile.ZipFile(path) as archive:

        def array(number: int) -> np.ndarray:
            with archive.open(f"{number}.npy") as file:
                return np.lib.format.read_array(file, allow_pickle=False)

        return _with_cage(decode(json.loads(archive.read(TREE)), ResultData, array))


def _with_cage(result: ResultData) -> ResultData:
    """Version 0.1.0 saved no cage, but it follows from the bars that were saved."""
    design = result.design
    if design is None or design.cage:
        return result
    from eso.reinforcement.former import former_cage

    inside = result.case.geometry.thickness - 2 * design.cover
    cage, rows = former_cage(design.runs, design.web, design.secondary, design.schedule, inside)
    return replace(result, design=replace(design, cage=cage, schedule=rows))


def _member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    entry = zipfile.ZipInfo(name)  # dated 1980, so that equal results give equal files
    entry.compress_type = zipfile.ZIP_DEFLATED
    return archive.open(entry, "w", force_zip64=True)
