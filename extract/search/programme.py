"""Linear programmes, built from arrays and solved by HiGHS.

Every row is elastic: it may be broken at a price, so a programme always has a solution, and the
breach says how far the truss is from being admissible.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from extract.truss import Floats, Ints

DIFFERENCE = 1e-7  # step of the forward differences; the variables are of order 1
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",  # it costs more than it saves on programmes this small
    "solver": "simplex",
    "simplex_scale_strategy": 0,
    "primal_feasibility_tolerance": 1e-10,
    "simplex_iteration_limit": 50_000,  # the largest programmes need a tenth of this
}
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4


class SolverError(RuntimeError):
    """HiGHS gave up on a programme. That says nothing of the truss: every programme is feasible."""


class OutOfEffort(SolverError):
    """The search has spent what it was allowed."""


class Solver:
    """One instance of HiGHS, and a count of its work that does not depend on the machine."""

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self.highs.setOptionValue(name, value)
        self.effort = 0.0  # roughly in milliseconds
        self.limit = np.inf  # of the effort, after which nothing more is solved
        self.failures = 0

    def run(self, strategy: int = DUAL_SIMPLEX) -> Floats:
        if self.effort > self.limit:
            raise OutOfEffort
        self.highs.setOptionValue("simplex_strategy", strategy)
        self.highs.run()
        pivots = self.highs.getInfoValue("simplex_iteration_count")[1]
        self.effort += 2.0 + pivots * (0.005 + 1.5e-6 * self.highs.getNumNz())
        if self.highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.failures += 1
            raise SolverError(self.highs.modelStatusToString(self.highs.getModelStatus()))
        return np.array(self.highs.getSolution().col_value)


@dataclass(frozen=True)
class Solution:
    values: Floats  # of every variable
    breach: float  # sum of price times breach over the hard rows
    gain: float  # by how much the cost and the breach fall from their present values


class Programme:
    """Variables cost `up` for each unit above their origin, and `down` for each unit below."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.now, self.origin, self.low, self.high, self.up, self.down = np.zeros((6, 0))
        self._same: list[tuple[Ints, Ints, float]] = []
        self._terms: list[tuple[Ints, Ints, Floats]] = []
        self._rows: list[Floats] = []
        self._names: list[str] = []  # of each entry of `_rows`
        self._name = ""
        self._count = 0
        self._loaded = False

    def variables(
        self, now: Floats, low: Any = -np.inf, high: Any = np.inf, origin: Any = 0.0
    ) -> Ints:
        """Add variables with these present values. `low` and `high` count from the origin."""
        first = len(self.now)
        new = np.zeros((6, *now.shape))
        new[0], new[1], new[2], new[3] = now, origin, low, high
        old = (self.now, self.origin, self.low, self.high, self.up, self.down)
        table = np.concatenate([old, new.reshape(6, -1)], axis=1)
        self.now, self.origin, self.low, self.high, self.up, self.down = table
        return np.arange(first, len(self.now)).reshape(now.shape)

    def same(self, first: Ints, second: Ints, sign: float = 1.0) -> None:
        """Make each of `second` move by `sign` times its partner in `first`."""
        self._same.append((first.ravel(), second.ravel(), sign))

    def name_rows(self, name: str) -> None:
        """Say which constraint the next rows belong to."""
        self._name = name

    def rows(
        self,
        value: Floats,
        terms: tuple[Ints, Ints, Floats],
        price: float,
        equal: bool = False,
        hard: bool = True,
    ) -> None:
        """Ask that quantities with these present values be at least, or exactly, zero.

        `terms` lists the row, the variable and the derivative of each of their dependences.
        """
        self._terms.append((terms[0] + self._count, terms[1], terms[2]))
        rows = np.empty((4, len(value)))
        rows[0], rows[1], rows[2], rows[3] = value, price, equal, hard
        self._rows.append(rows)
        self._names.append(self._name)
        self._count += len(value)

    def linear(self, index: Ints, slope: Any, offset: Any, price: float, **kind: bool) -> None:
        """Rows of the form sum(slope × variable) + offset. `index` is (rows, terms)."""
        if len(index):
            slope = slope + np.zeros(index.shape)
            value = (slope * self.now[index]).sum(axis=1) + offset
            self._dense(value, index, slope, price, kind)

    def require(
        self, rule: Callable[[Floats], Floats], index: Ints, price: float, **kind: bool
    ) -> None:
        """Rows from a function of (terms, ..., rows) values, linearised where they are now."""
        if len(index):
            terms = index.shape[1]
            steps = DIFFERENCE * np.eye(terms, terms + 1, 1)
            values = rule(self.now[index.T][:, None, :] + steps[:, :, None])
            self._dense(values[0], index, (values[1:] - values[0]).T / DIFFERENCE, price, kind)

    def _dense(
        self, value: Floats, index: Ints, slope: Floats, price: float, kind: dict[str, bool]
    ) -> None:
        row = np.repeat(np.arange(len(index)), index.shape[1])
        self.rows(value, (row, index.ravel(), slope.ravel()), price, **kind)

    def breaches(self) -> Floats:
        """Price times breach of each row, at the present values."""
        value, price, equal, _ = np.concatenate(self._rows, axis=1)
        return price * np.where(equal > 0, abs(value), np.maximum(-value, 0))

    @property
    def breach(self) -> float:
        """Of the hard rows, at the present values."""
        return float(self.breaches() @ np.concatenate([rows[3] for rows in self._rows]))

    def broken(self) -> dict[str, float]:
        """The breach of each constraint that has one, at the present values."""
        found: dict[str, float] = {}
        starts = np.cumsum([rows.shape[1] for rows in self._rows])[:-1]
        parts = np.split(self.breaches(), starts)
        for name, part in zip(self._names, parts, strict=True):
            if name and part.sum() > 1e-7:
                found[name] = found.get(name, 0.0) + float(part.sum())
        return found

    def worst_row(self) -> tuple[str, Ints]:
        """The name and the variables, in the order given, of the hard row that is broken most."""
        hard = np.concatenate([rows[3] for rows in self._rows])
        names = np.repeat(self._names, [rows.shape[1] for rows in self._rows])
        row, index, _ = map(np.concatenate, zip(*self._terms, strict=True))
        worst = (self.breaches() * hard).argmax()
        return str(names[worst]), index[row == worst]

    def solve(self) -> Solution:
        """Solve. After a change of `up` and `down` alone, solving again starts from the last."""
        strategy = PRIMAL_SIMPLEX if self._loaded else DUAL_SIMPLEX
        if not self._loaded:
            self._load()
        size, plus = len(self.now), self._sign > 0
        up = np.bincount(self._leader, np.where(plus, self.up, self.down), size)
        down = np.bincount(self._leader, np.where(plus, self.down, self.up), size)
        cost = np.concatenate([up[self._rising], down[self._falling], self._prices], dtype=float)
        self.solver.highs.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)
        columns = self.solver.run(strategy)
        rise, fall, slack = np.split(columns, np.cumsum([len(self._rising), len(self._falling)]))
        change = np.zeros(size)
        change[self._rising] += rise
        change[self._falling] -= fall
        offset = self.now - self.origin
        present = np.where(offset > 0, self.up, -self.down) @ offset + self.breaches().sum()
        return Solution(
            values=self.origin + self._sign * change[self._leader],
            breach=float(slack @ (self._prices * self._hard)),
            gain=float(present - cost @ columns),
        )

    def rebound(self) -> None:
        """Take up new `low` and `high` in the next solve. What was shut at first stays shut."""
        if self._loaded:
            rise, fall = self._fold()
            most = np.concatenate([rise[self._rising], fall[self._falling]])
            columns = np.arange(len(most), dtype=np.int32)
            self.solver.highs.changeColsBounds(len(most), columns, np.zeros(len(most)), most)

    def _fold(self) -> tuple[Floats, Floats]:
        """Give each variable its leader and sign. Returns how far the leaders may rise and fall."""
        self._leader, self._sign = np.arange(len(self.now)), np.ones(len(self.now))
        rise, fall = self.high.copy(), -self.low
        for first, second, sign in self._same:
            lead, follow = first[first <= second], second[first <= second]
            self._leader[follow], self._sign[follow] = lead, sign
            other_rise, other_fall = (self.high[follow], -self.low[follow])[:: int(sign)]
            rise[follow] = fall[follow] = 0
            pinned = (lead == follow) & (sign < 0)
            rise[lead] = np.where(pinned, 0, np.minimum(self.high[lead], other_rise))
            fall[lead] = np.where(pinned, 0, np.minimum(-self.low[lead], other_fall))
        return rise, fall

    def _load(self) -> None:
        """Hand HiGHS a column for each way that a variable may go, and for each breach."""
        rise, fall = self._fold()
        self._rising, self._falling = np.flatnonzero(rise > 0), np.flatnonzero(fall > 0)
        value, price, equal, hard = np.concatenate(self._rows, axis=1)
        row, index, slope = map(np.concatenate, zip(*self._terms, strict=True))
        count = len(value)
        floor = np.bincount(row, slope * (self.now - self.origin)[index], count) - value

        keys, where = np.unique(self._leader[index] * count + row, return_inverse=True)
        slope = np.bincount(where, slope * self._sign[index])
        kept = abs(slope) > 1e-9
        index, row, slope = keys[kept] // count, keys[kept] % count, slope[kept]
        ups, downs = rise[index] > 0, fall[index] > 0
        slacks = np.concatenate([np.arange(count), np.flatnonzero(equal)])
        self._prices, self._hard = price[slacks], hard[slacks]
        entries = np.bincount(index, minlength=len(rise))
        sizes = np.concatenate([entries[self._rising], entries[self._falling], 0 * slacks + 1])
        directions = np.where(np.arange(len(slacks)) < count, 1.0, -1.0)
        slopes = np.concatenate([slope[ups], -slope[downs], directions])
        zeros = np.zeros(len(sizes))
        self.solver.highs.passModel(
            *(len(sizes), count, len(slopes)),
            *(int(highspy.MatrixFormat.kColwise), int(highspy.ObjSense.kMinimize), 0.0),
            *(zeros, zeros),
            np.concatenate([rise[self._rising], fall[self._falling], np.full(len(slacks), np.inf)]),
            *(floor, np.where(equal > 0, floor, np.inf)),
            (np.cumsum(sizes) - sizes).astype(np.int32),
            np.concatenate([row[ups], row[downs], slacks]).astype(np.int32),
            slopes,
            zeros.astype(np.int32),
        )
        self._loaded = True
