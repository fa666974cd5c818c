"""The regions of a diagram, each named by what orbits do there, and by its equilibria and cycles."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dynamics.arrays import Floats
from dynamics.entry.choice import kind_of
from dynamics.entry.diagram import diagram_on_axes
from dynamics.entry.rescaling import PLAIN, Rescaling
from dynamics.entry.setting import Numbers, doubts_in, plane_for
from dynamics.methods.continuation.family import spread
from dynamics.methods.drawing.census import Census
from dynamics.methods.drawing.outcomes import Outcome, Way, by_ways_out, phrases_for
from dynamics.methods.drawing.ways_out import WaysOut
from dynamics.methods.local.exits import exits
from dynamics.methods.local.node_focus import is_linear, node_focus_curves, with_node_or_focus
from dynamics.methods.regions import RegionSurvey
from dynamics.model.domain import can_search_all
from dynamics.model.model import Model
from dynamics.model.shapes.angles import own_periods
from dynamics.model.shapes.totals import bounds_of
from dynamics.model.values import Parameters, parameter_values
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Curve, Diagram, Pair, Regions, Unfolding
from dynamics.results.ledger import Ledger

_FOUR_REGIONS = (0.5, -0.5, -1.4, -3.0)  # μ1 over μ2² in the normal form's four regions
_BESIDE_BT = 0.15  # that μ2, as a share of the unfolding's reach


def compute_regions(
    model: Model,
    parameters: Parameters,
    diagram: Diagram,
    *,
    view: Sequence[float] | None = None,
    axes: Rescaling = PLAIN,
    unfolding: Unfolding | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Regions:
    """The regions that meet at the BT point of `unfolding` come first, so that every view numbers them alike."""
    ledger = Ledger(seconds, len(model.variables))
    where = _Plane(model, parameters, diagram, view, axes, ledger)
    curves = [curve for curve in where.curves(seconds) if not curve.asymptotic and curve.kind != "SNIC"]
    curves = [axes.curve(curve, to_parameters=False) for curve in curves] if axes else curves
    family = where.family
    with np.errstate(all="ignore"):
        borders = node_focus_curves(family) if where.is_linear else []
        edges = exits(family, kind_of(family.system).diagrams())
        survey = RegionSurvey(where.model, family, curves + borders, edges, where.census_at)
        first = (np.array(axes.from_parameters(*at)) for at in _round_bt_point(diagram, unfolding))
        grid, legend = survey.named_grid([where.census_at(at, ledger.draft()) for at in first])
    regions = Regions(survey.p1, survey.p2, grid, legend, tuple(borders), doubts=doubts_in(family))
    return axes.regions(regions) if axes else regions


def regions_at(
    model: Model,
    parameters: Parameters,
    diagram: Diagram,
    regions: Regions,
    at: Pair,
    *,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> list[int]:
    """The places in the legend of those whose equilibria and cycles a point of the diagram has.

    It is judged by its own portrait, and not by the grid, so it is right in the thinnest sliver. There is none on a
    bifurcation, and several may differ by outcome.
    """
    where = _Plane(model, parameters, diagram, view, PLAIN, Ledger(seconds))
    with np.errstate(all="ignore"):
        census = where.census_at(np.array(at))
    if census is None:
        return []
    outcomes = set(phrases_for(where.model, census.outcomes))
    possible = census.certain, census.having_seen([Outcome(Way.IRREGULAR)])
    descriptions = {one.described(where.family.domain) for one in possible}
    alike = {place: set(one.outcomes) for place, one in enumerate(regions.legend) if one.description in descriptions}
    same = [place for place in alike if outcomes == alike[place]]
    return same or [place for place in alike if outcomes <= alike[place]] or list(alike)


class _Plane:
    """The portraits of a diagram's plane, as its regions count them."""

    def __init__(
        self, model: Model, parameters: Parameters, diagram: Diagram, view: Numbers, axes: Rescaling, ledger: Ledger
    ) -> None:
        self._values, self._diagram, self._axes = parameter_values(model, parameters), diagram, axes
        rolled = _rolled_up(model, self._values, diagram)
        self.model, self._is_rolled = rolled or model, rolled is not None
        view = None if rolled else view
        plane = plane_for(self.model, parameters, diagram.plane, diagram.window, view, diagram.unfolding, ledger)
        self.family = axes.family(plane)
        self.is_linear = is_linear(self.family) and not self.family.system.is_timed
        self._portraits = kind_of(self.family.system).portraits()

    def curves(self, seconds: float) -> tuple[Curve, ...]:
        """A box that is narrower than two turns may lack some of those on the circle."""
        diagram = self._diagram
        if not self._is_rolled:
            return diagram.curves
        same: dict[str, Any] = {"plane": diagram.plane, "window": diagram.window, "unfolding": diagram.unfolding}
        return diagram_on_axes(self.model, self._values, view=None, axes=self._axes, seconds=seconds, **same).curves

    def census_at(self, at: Floats, ledger: Ledger | None = None) -> Census | None:
        system, ledger = self.family.at(at), ledger or self.family.ledger_at(at)
        census = self._portraits.census(system, self._portraits.meetings(system, ledger), ledger)
        if census is None:
            return None
        at_edges = WaysOut()
        at_edges.note_edges(system, bounds_of(self.model, self._values))
        census = census.having_seen(by_ways_out(at_edges))
        return with_node_or_focus(self.family, census, at) if self.is_linear else census


def _rolled_up(model: Model, values: Mapping[str, float], diagram: Diagram) -> Model | None:
    """A periodic field that is drawn flat, on its circles. None for any other, or if the period moves in the plane.

    Flat, it is searched in a box, and an equilibrium that leaves the box would part two regions that are alike.
    """
    if can_search_all(model) or model.delay or model.resets:
        return None
    periods = {own_periods(model, {**values, **dict(zip(diagram.plane, at, strict=True))}) for at in _corners(diagram)}
    rolled = replace(model, periods=periods.pop())
    return rolled if not periods and can_search_all(rolled) else None


def _corners(diagram: Diagram) -> list[Pair]:
    """Two points of the window, in the model's parameters, that differ in both."""
    left, right, bottom, top = diagram.window
    points = list(zip(spread(left, right, 2).tolist(), spread(bottom, top, 2).tolist(), strict=True))
    return [diagram.unfolding.from_mu(*at) for at in points] if diagram.unfolding else points


def _round_bt_point(diagram: Diagram, unfolding: Unfolding | None) -> list[Pair]:
    if unfolding is None:
        return []
    mu2 = unfolding.sign * _BESIDE_BT * unfolding.reach
    places = [(share * mu2**2, mu2) for share in _FOUR_REGIONS]
    return places if diagram.unfolding else [unfolding.from_mu(*at) for at in places]
