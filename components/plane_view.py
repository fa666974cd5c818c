"""The parameter plane in one of its three coordinate systems."""

from dataclasses import dataclass, replace
from typing import Any

from components import wording
from components.job import Job
from dynamics.model.model import Box
from dynamics.results.diagrams import Diagram, Number, Pair, SpecialPoint

COORDINATES = ("parameters", "offsets", "mu")


@dataclass(frozen=True)
class PlaneView:
    """The axes show the diagram's own coordinates, parameters or (μ1, μ2), less `shift`."""

    diagram: Diagram
    coordinates: str
    bt_points: tuple[SpecialPoint, ...]  # in the model's parameters
    centre: SpecialPoint | None  # the one of them that offsets and (μ1, μ2) refer to
    note: str = ""

    @property
    def shift(self) -> Pair:
        return (self.centre.p[0], self.centre.p[1]) if self.centre and self.coordinates == "offsets" else (0.0, 0.0)

    @property
    def box(self) -> Box:
        window = self.diagram.window
        left, bottom = self.to_axes(window[0], window[2])
        right, top = self.to_axes(window[1], window[3])
        return left, right, bottom, top

    def to_axes(self, first: Number, second: Number) -> tuple[Number, Number]:
        return first - self.shift[0], second - self.shift[1]

    def to_parameters(self, first: float, second: float) -> Pair:
        unfolding = self.diagram.unfolding
        return unfolding.from_mu(first, second) if unfolding else (first, second)

    def from_parameters(self, first: float, second: float) -> Pair:
        unfolding = self.diagram.unfolding
        return unfolding.to_mu(first, second) if unfolding else (first, second)

    def titles(self, symbols: tuple[str, str]) -> tuple[str, str]:
        if self.coordinates == "mu":
            return "μ₁", "μ₂"
        if self.coordinates == "offsets":
            return f"Δ{symbols[0]}", f"Δ{symbols[1]}"
        return symbols

    def remark(self, symbols: tuple[str, str]) -> str:
        if self.coordinates == "parameters" or self.centre is None:
            is_empty = not (self.diagram.curves or self.diagram.points)
            return self.note or "No bifurcation curve was found in this window." * is_empty
        place = f"the BT point ({', '.join(symbols)}) = {wording.coordinates(*self.centre.p, digits=8)}"
        if self.diagram.unfolding is None:
            return f"Offsets from {place}."
        sign = "+" if self.diagram.unfolding.sign > 0 else "−"
        return f"Near {place} the flow is like u′ = v, v′ = μ₁ + μ₂v + u² {sign} uv."

    def mapping(self) -> dict[str, Any]:
        """What the browser needs to place the dot with the same map as the curves."""
        return {"coordinates": self.coordinates, "shift": self.shift, "unfolding": self.diagram.unfolding}


def bt_view(job: Job) -> PlaneView:
    """The quick diagram in the model's parameters, with the BT point that the link names as its centre."""
    diagram = job.diagram(quick=True)
    # The user may have zoomed or panned away from it.
    points = _bt_points(diagram) or _bt_points(job.diagram(quick=True, window=None))
    return PlaneView(diagram, "parameters", points, _nearest(points, job.point("bt"), diagram.window))


def plane_view(job: Job, *, quick: bool = False) -> PlaneView:
    coordinates = job.choice("coords", COORDINATES)
    if coordinates == "parameters":
        diagram = job.diagram(quick=quick)
        return PlaneView(diagram, coordinates, _bt_points(diagram), None)
    view = bt_view(job)
    if view.centre and view.centre.unfolding and coordinates == "mu":
        diagram = job.diagram(quick=quick, unfolding=view.centre.unfolding, window=job.box("muwindow"))
        return replace(view, diagram=diagram, coordinates=coordinates)
    view = replace(view, diagram=job.diagram(quick=quick))
    if view.centre and coordinates == "offsets":
        return replace(view, coordinates=coordinates)
    reason = "The normal form does not apply at this BT point" if view.centre else "There is no BT point in this window"
    return replace(view, note=f"{reason}, so the axes show the parameters.")


def _bt_points(diagram: Diagram) -> tuple[SpecialPoint, ...]:
    return tuple(point for point in diagram.points if point.kind == "BT")


def _nearest(points: tuple[SpecialPoint, ...], to: Pair | None, window: Box) -> SpecialPoint | None:
    if to is None:
        return min(points, key=lambda point: point.p, default=None)
    width, height = window[1] - window[0], window[3] - window[2]
    return min(points, key=lambda at: abs(complex((at.p[0] - to[0]) / width, (at.p[1] - to[1]) / height)), default=None)
