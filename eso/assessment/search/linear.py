"""A linear programme that can be solved again, from where it stopped, with other costs."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from extract.truss import Floats


class Linear:
    """Least `cost @ x` with `low <= matrix @ x <= high`."""

    def __init__(self, matrix: Any, low: Floats, high: Floats) -> None:
        self.highs = highspy.Highs()
        for option, value in (("output_flag", False), ("presolve", "off"), ("solver", "simplex")):
            self.highs.setOptionValue(option, value)
        matrix = sparse.csr_array(matrix)
        self.columns = np.arange(matrix.shape[1], dtype=np.int32)
        self.highs.addVars(
            len(self.columns), np.zeros(len(self.columns)), np.zeros(len(self.columns))
        )
        self.highs.addRows(
            len(low), low, high, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )

    def solve(self, cost: Floats, least: Floats, most: Floats) -> Floats | None:
        """The best `x` between its bounds, or None if there is none."""
        self.highs.changeColsCost(len(self.columns), self.columns, cost)
        self.highs.changeColsBounds(len(self.columns), self.columns, least, most)
        self.highs.run()
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self.highs.getSolution().col_value)
