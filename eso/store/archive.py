"""A whole `ResultData`, bit for bit, as a NumPy archive: its tree, and a member for each array."""

import json
import zipfile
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


def read_archive(path: Path) -> ResultData:
    with zipfile.ZipFile(path) as archive:

        def array(number: int) -> np.ndarray:
            with archive.open(f"{number}.npy") as file:
                return np.lib.format.read_array(file, allow_pickle=False)

        return decode(json.loads(archive.read(TREE)), ResultData, array)


def _member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    entry = zipfile.ZipInfo(name)  # dated 1980, so that equal results give equal files
    entry.compress_type = zipfile.ZIP_DEFLATED
    return archive.open(entry, "w", force_zip64=True)
