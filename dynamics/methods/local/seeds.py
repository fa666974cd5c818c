"""The equilibria at many values of one parameter, from which the branches start."""

from collections.abc import Iterator

import numpy as np

from dynamics import budgets
from dynamics.arrays import Flags, Floats
from dynamics.methods.continuation.coverage import Coverage
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.isolate import Cells, Verdict
from dynamics.methods.equilibria.pair_search import isolate_in_domain, pair_roots, roots_in_cells
from dynamics.methods.equilibria.roots import distinct
from dynamics.methods.local.defining import Pair, distance_to_factors
from dynamics.model.derivative import with_jacobian
from dynamics.model.elimination import easier_pair
from dynamics.model.expression import X, Y
from dynamics.model.structure import pole_factors
from dynamics.results.doubts import Trouble

_QUICK_SHARE = 0.1  # of a portrait's budget, which is enough for all but the hardest fields
_AT_POLE = 1e-9  # in scales
_PARAMETER_REGISTER = 2  # it follows x and y
_MULTIPLE_IN_A_ROW = 2  # a root that is multiple at so many values is so all along


class Seeds:
    """A seed is a row (x, y, parameter)."""

    def __init__(self, family: Family, pair: Pair, values: Floats) -> None:
        self._family, self._pair = family, pair
        tape = family.system.tape(with_jacobian(easier_pair(pair)), (X, Y, *family.free))
        self._left_open: list[tuple[float, Cells]] = []
        simple = []
        for value in values.tolist():
            if family.ledger.out_of_time():
                break
            tape.registers[_PARAMETER_REGISTER] = value
            cells = isolate_in_domain(family.system, tape, int(_QUICK_SHARE * budgets.ROOT_BOXES))
            roots = [(x, y, value) for x, y, _, _, verdict in cells.tolist() if verdict == Verdict.SIMPLE]
            simple += roots
            if len(roots) < len(cells):
                self._left_open.append((value, cells[cells["verdict"] != Verdict.SIMPLE.value]))
        self.simple = np.array(simple).reshape(-1, 3)

    def harder(self, coverage: Coverage) -> Iterator[Floats]:
        """Seeds from the cells that the quick search left open, unless the branches so far account for them."""
        family, multiple, is_hopeless = self._family, 0, False
        for value, cells in self._left_open:
            places = np.column_stack([cells["x"], cells["y"], np.full(len(cells), value)])
            is_unfinished = cells["verdict"] == Verdict.UNFINISHED.value
            cells = cells[is_unfinished | (coverage.lacks(places) & ~is_at_pole(family, places))]
            if multiple >= _MULTIPLE_IN_A_ROW:
                cells = cells[cells["verdict"] != Verdict.UNRESOLVED.value]
            if not len(cells) or family.ledger.out_of_time():
                continue
            system, ledger = family.at([value]), family.ledger_at([value])
            if is_unfinished.any() and not is_hopeless:
                found = pair_roots(system, self._pair, ledger)
                is_hopeless = found.may_be_curve  # even with the whole budget, and that has been reported
            else:
                found = roots_in_cells(system, self._pair, cells, ledger.draft() if is_hopeless else ledger)
            roots = distinct(family.domain, found.roots)
            multiple += any(root.multiple for root in roots)
            if multiple == _MULTIPLE_IN_A_ROW:
                family.ledger.report(Trouble.MULTIPLE_ROOT)
            yield np.array([(root.x, root.y, value) for root in roots if not root.multiple]).reshape(-1, 3)


def is_at_pole(family: Family, points: Floats) -> Flags:
    return distance_to_factors(family, pole_factors(family.system.rates), points) < _AT_POLE
