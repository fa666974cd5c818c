"""The computations that a link asks for, cached, and under one time limit between them."""

import math
import time
from collections.abc import Callable, Collection
from typing import Any

import dynamics
from components.cache import Result, ResultCache
from components.link import Link
from components.query import QueryLike
from dynamics.entry.rescaling import PLAIN
from dynamics.entry.whole_orbits import WholeOrbits, compute_whole_orbits
from dynamics.model.domain import can_search_all
from dynamics.model.model import Box
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Branches, Diagram
from dynamics.results.formulas import Formulas
from dynamics.results.portrait import Portrait

# Apart, so that a drag's stream of portraits cannot push out the diagram that a whole room is looking at.
PORTRAITS = ResultCache(max_bytes=16_000_000, max_entries=200)
DIAGRAMS = ResultCache(max_bytes=24_000_000, max_entries=100)
LEAST_SECONDS = 0.3
# A result that the clock cut short may be whole on a quieter server. It is kept for the clicks that follow it.
CUT_SHORT_LIFETIME = 60


class Job(Link):
    """One request. With `fresh`, nothing is taken from the caches of other requests."""

    def __init__(self, query: QueryLike, *, fresh: bool = False) -> None:
        super().__init__(query)
        self._own_cache = ResultCache(DIAGRAMS.max_bytes, DIAGRAMS.max_entries) if fresh else None
        self._end = time.monotonic() + DEFAULT_SECONDS

    def about(self, query: QueryLike) -> "Job":
        """Another link, within the same request and its time."""
        other = Job(query)
        other._own_cache, other._end = self._own_cache, self._end
        return other

    def seconds_left(self) -> float:
        return max(LEAST_SECONDS, round(self._end - time.monotonic(), 1))

    def run(
        self,
        cache: ResultCache,
        function: Callable[..., Result],
        *arguments: Any,
        ignoring: Collection[str] = (),
        identity: object = None,
        **options: Any,
    ) -> Result:
        """Calls `function(model, parameters, *arguments, **options)`.

        The result must not depend on the parameters in `ignoring`. `identity` stands for bulky arguments in the key.
        """

        def compute() -> Result:
            return function(self.model, self.parameters, *arguments, seconds=self.seconds_left(), **options)

        values = [value for name, value in self.values.items() if name not in ignoring]
        cache = self._own_cache or cache
        source = (self.text("model"), self.equations, self.model.quadrant, self.shape)
        key = (function.__name__, source, values, identity or arguments, options)
        return cache.get(key, compute, lambda: math.inf if time.monotonic() < self._end - 0.1 else CUT_SHORT_LIFETIME)

    def portrait(self, view: Box | None = None) -> Portrait:
        """Another `view` than the link's does not change where it searches."""
        return self.run(
            PORTRAITS,
            dynamics.compute_portrait,
            view=view or self.box("view"),
            search=self.portrait_search,
            orbits=self.orbits,
            time=self.time,
            at=self.at,
        )

    def whole_orbits(self) -> WholeOrbits:
        return self.run(PORTRAITS, compute_whole_orbits, orbits=self.orbits, time=self.time)

    def branches(self, log: str = "") -> Branches:
        from dynamics.entry.branches import branches_on_axis  # a command loads only what its job needs

        span = self.interval("range")
        varied = self.varied((self.vary,)) if self.vary and span else ()
        return self.run(
            DIAGRAMS, branches_on_axis, ignoring=varied, vary=self.vary, range=span, view=self.search, log=log
        )

    def diagram(self, **options: Any) -> Diagram:
        from dynamics.entry.diagram import diagram_on_axes

        options = {"window": self.box("window"), "quick": False, "axes": PLAIN, "order": self.order} | options
        varied = self.varied(self.plane) if self.plane and (options["window"] or "unfolding" in options) else ()
        return self.run(DIAGRAMS, diagram_on_axes, ignoring=varied, plane=self.plane, view=self.search, **options)

    def formulas(self) -> Formulas:
        """Unlike a diagram, they depend on how a value is written: 1/3 is exact."""
        window = self.box("window")
        varied = self.varied(self.plane) if self.plane and window else ()
        texts = {name: text for name, text in self.parameters.items() if name not in varied}
        options = {"plane": self.plane, "window": window, "view": self.search}
        return self.run(DIAGRAMS, dynamics.compute_formulas, ignoring=varied, identity=texts, **options)

    def varied(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """A diagram ignores the values of the parameters on its axes, unless they choose the box to search."""
        return names if self.model.id is not None or self.search or can_search_all(self.model) else ()
