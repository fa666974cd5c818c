"""Everything in a plane that needs orbits."""

from functools import cache, partial

from dynamics.flow.outline import Outline
from dynamics.kinds.kind import GlobalCurves
from dynamics.kinds.planar.diagrams.cycle_finder import CycleFinder, cycles_of
from dynamics.kinds.planar.diagrams.cycle_fold_curves import CycleFoldCurves
from dynamics.kinds.planar.diagrams.loop_curves import add_connection, start_beside_bt
from dynamics.kinds.planar.diagrams.snic import snic_curves
from dynamics.kinds.planar.shooting.loop_leg import ConnectionLeg
from dynamics.methods.continuation.family import Family, spread
from dynamics.methods.local.bt_loops import LoopCurves
from dynamics.methods.local.curves import LocalCurves
from dynamics.methods.local.scan_lines import GAP_SAMPLES, LINES, Line


def all_global_curves(family: Family, lines: list[Line], local: LocalCurves) -> GlobalCurves:
    connections: dict[str, LoopCurves[ConnectionLeg]] = {
        "HL": LoopCurves(family, "HL", local.points_of("BT")),
        "HET": LoopCurves(family, "HET", []),
    }
    connections["HL"].add_from_bt_points(partial(start_beside_bt, family))
    finders = _search(family, lines)
    for line, finder in zip(lines, finders, strict=True):
        for connection in finder.connections:
            add_connection(connections[connection.kind], line, connection)

    folds = CycleFoldCurves(family, local.points_of("GH"), connections["HL"])
    folds.add_from_gh_points()
    for line, finder in zip(lines, finders, strict=True):
        for fold in finder.folds:
            folds.add_fold(line, fold)
    folds.add_from_neutral_loops()
    curves = [*snic_curves(family, local), *connections["HL"].curves, *connections["HET"].curves, *folds.curves]
    return GlobalCurves(curves, [loop.point for loop in folds.neutral])


def _search(family: Family, lines: list[Line]) -> list[CycleFinder]:
    """Whole portraits are taken where the lines cross, so each serves two."""

    @cache
    def cycles_at(*parameters: float) -> list[Outline]:
        return [] if family.ledger.out_of_time() else cycles_of(family.at(parameters), family.ledger_at(parameters))

    finders = [CycleFinder(line.family, line.equilibria) for line in lines]
    for finder in finders:
        finder.from_hopf_points()
        for value in spread(finder.family.low[0], finder.family.high[0], LINES)[::2].tolist():
            finder.from_cycles(cycles_at(*finder.family.in_diagram([value]).tolist()), value)
        finder.from_connections(GAP_SAMPLES)
        finder.report_what_is_left()
    return finders
