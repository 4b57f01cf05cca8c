"""Whether the inner loops are vectorised, read from the machine code."""

import platform
import re

import numba
import numpy as np

from benchmarks.speed.report import Report
from eso.optimise import filters
from fem import measures
from fem.fronts.downdate import _apply
from fem.fronts.elimination import eliminate
from fem.jit import OPTIONS


def vectorised(report: Report) -> None:
    report.heading("Vector multiplications in each kernel's machine code")
    if platform.machine() not in ("x86_64", "AMD64"):
        report.note("This section reads x86 machine code only.")
        return
    row, image = numba.typeof(np.empty(1)), numba.typeof(np.empty((1, 1)))
    whole, real, stack = numba.int64, numba.float64, numba.float64[:, :, ::1]
    flags = numba.boolean[:, ::1]
    kernels = {
        "elimination of a front": (eliminate, (row, whole, whole, row, row)),
        "downdate of a front": (_apply, (row, whole, whole, row, whole, whole)),
        "von Mises stress": (measures.raise_to_von_mises, (row, row, row, image, flags, image)),
        "sensitivity": (measures.add_mutual_work, (row, row, row, row, image, real, image)),
        "filter": (filters._average, (stack, row, row, real, stack, row, image, stack)),
    }
    for name, (kernel, signature) in kernels.items():
        # Code from the cache cannot be inspected, so compile it afresh.
        code = numba.njit(signature, **OPTIONS)(kernel.py_func).inspect_asm(signature)
        wide = re.findall(r"v(?:mul|fn?m(?:add|sub)\d+)pd\b.*%([yz]mm)", code)
        report.figure(name, len(wide), max(wide, default=""), minimum=1)
