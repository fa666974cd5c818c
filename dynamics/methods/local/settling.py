"""Doubts that the finished diagram has answered, and those that it raises."""

import numpy as np

from dynamics.methods.continuation.arc import FIRST, LAST
from dynamics.methods.continuation.copies import lies_on
from dynamics.methods.continuation.family import Family
from dynamics.results.diagrams import CURVE_ACCURACY, Curve, SpecialPoint
from dynamics.results.doubts import Trouble
from dynamics.results.ends import End
from dynamics.results.ledger import Concern

CURVE_TROUBLES = {End.LOST: Trouble.CURVE_LOST, End.OVER_BUDGET: Trouble.CURVE_BUDGET}
_AT_START = 0.01  # of the window: a curve that was followed so near a start is the one that failed there
_AT_POINT = 1e-6  # of the range, for what may be one event
# A cycle can be born, or lost, all at once where an equilibrium meets a border.
_OF_CYCLES = (Trouble.BRANCH_LOST, Trouble.BRANCH_BUDGET, Trouble.UNEXPLAINED_CHANGE)
_AT_BORDER = 3e-3  # of the range
_CONNECTIONS = ("HL", "HET")


def settle_at_points(family: Family, points: list[SpecialPoint]) -> None:
    """Along one parameter."""

    def is_located(concern: Concern, kinds: tuple[str, ...] | list[str]) -> bool:
        place = concern.parameters or ()
        return any(point.kind in kinds and family.apart(point.p, place) < _AT_POINT for point in points)

    family.ledger.settle([Trouble.POINT_NOT_LOCATED], lambda concern: is_located(concern, _kinds_of(concern)))
    family.ledger.settle([Trouble.UNRESOLVED_CYCLE], lambda concern: is_located(concern, _CONNECTIONS))
    borders = [point.p for point in points if point.kind == "BE"]
    family.ledger.settle(
        _OF_CYCLES, lambda one: any(family.apart(p, one.parameters or ()) < _AT_BORDER for p in borders)
    )


def settle_on_curves(family: Family, curves: list[Curve]) -> None:
    """In a plane, where whatever was sought on a line only had to start its curve."""

    def is_on_curve(concern: Concern, kinds: tuple[str, ...] | list[str], slack: float) -> bool:
        alike = (curve for curve in curves if curve.kind in kinds)
        return lies_on(alike, np.array(concern.parameters), family.span, slack)

    ledger = family.ledger
    ledger.settle([Trouble.CURVE_NOT_STARTED], lambda concern: is_on_curve(concern, _kinds_of(concern), _AT_START))
    ledger.settle([Trouble.POINT_NOT_LOCATED], lambda concern: is_on_curve(concern, _kinds_of(concern), _AT_START))
    ledger.settle([Trouble.UNRESOLVED_CYCLE], lambda concern: is_on_curve(concern, _CONNECTIONS, CURVE_ACCURACY))
    ledger.settle(_OF_CYCLES, lambda concern: is_on_curve(concern, ("BE",), _AT_BORDER))


def report_lost_ends(family: Family, curves: list[Curve]) -> None:
    for curve in curves:
        for side in (FIRST, LAST):
            if trouble := CURVE_TROUBLES.get(curve.ends[side]):
                family.report(trouble, (curve.p1[side], curve.p2[side]), curve.kind)


def _kinds_of(concern: Concern) -> list[str]:
    return concern.subject.split(" or ")
