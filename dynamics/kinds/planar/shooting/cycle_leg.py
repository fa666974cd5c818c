"""Cycles and their folds, for the curve follower."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.shooting.chart import CRAWL, Trend, features_along
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart, chart_at, cycle_chart
from dynamics.kinds.planar.shooting.problem import FOCUS
from dynamics.lazy import cached_property
from dynamics.methods.continuation.algebra import norm
from dynamics.methods.continuation.arc import LAST, Arc
from dynamics.methods.continuation.problem import Halt
from dynamics.results.ends import End

_FIRST_STEP = 0.03  # in the chart's scales
_STEP_AFTER_FAILURE = 0.005  # likewise
_LEAST_NEXT_STEP = 0.002  # likewise, so that one hard place does not slow the rest
_LEAP = 0.5  # of the cycle's size, in one step
_OUT_OF_FOCUS = 0.25  # of its next size: a smaller cycle is only growing out of its focus, however lopsidedly
_STEP_AFTER_LEAP = 0.4  # of the step that leapt
_DELICATE_STEP = 1e-3  # one that must be shorter calls for finer differences
_NEAR_SADDLE = 0.01  # in the cycle's frame


@dataclass(frozen=True)
class CycleLeg:
    chart: CycleChart
    trend: Trend
    step: float = _FIRST_STEP

    @classmethod
    def growing(cls, chart: CycleChart) -> "CycleLeg":
        return cls(chart, Trend(np.zeros(len(chart.parameters)), chart.frame.turning()))

    @classmethod
    def moving(cls, chart: CycleChart, parameter: int) -> "CycleLeg":
        return cls(chart, Trend(np.eye(len(chart.parameters))[parameter]))

    @property
    def unknowns(self) -> Floats:
        return self.chart.unknowns

    @cached_property
    def measures(self) -> Mapping[End, float]:
        chart, speeds = self.chart, self.chart.frame.speeds
        return chart.size_measures() | {
            End.GRAZES_SADDLE: chart.closeness / _NEAR_SADDLE,
            End.MEETS_EQUILIBRIUM: float(speeds.min() / speeds.max()) / CRAWL,
        }

    def trace(self) -> Arc | None:
        """A step can pass a loop and land on a cycle round other equilibria. The arc stops short of such a leap."""
        rules = self.chart.rules(self.step)
        while (arc := self.chart.trace(rules, self.trend)) is not None:
            leap = _first_leap(self.features(arc), self.chart)
            if leap is None:
                break
            step = norm(arc.points[leap + 1] - arc.points[leap], rules.scale) * _STEP_AFTER_LEAP
            if leap > 0 or step < rules.min_step:
                return replace(arc.through(slice(leap + 1)), halts=(Halt.NO_START, Halt.STRAINED), next_step=step)
            rules = rules._replace(step=step)
        return arc

    def after(self, arc: Arc) -> "CycleLeg | None":
        chart = chart_at(self.chart.family, arc.problem, arc.points[LAST])
        if chart is None:
            return None
        chart = chart.refined() if arc.next_step < _DELICATE_STEP else chart
        return CycleLeg(chart, self.chart.trend_at_end(arc), max(arc.next_step, _LEAST_NEXT_STEP))

    def retried(self, failures: int) -> "CycleLeg":
        old = self.chart
        return CycleLeg(cycle_chart(old.family, old.outline, old.parameters, failures), self.trend, _STEP_AFTER_FAILURE)

    def turned(self) -> "CycleLeg":
        return replace(self, trend=self.trend.turned())

    def features(self, arc: Arc) -> Floats:
        key = arc.points.tobytes()
        if key not in self._features:
            self._features[key] = features_along(self.chart.family, arc.problem, arc.points)
        return self._features[key]

    @cached_property
    def _features(self) -> dict[bytes, Floats]:
        return {}


def _first_leap(features: Floats, chart: CycleChart) -> int | None:
    """The first step in which the cycle grows or shrinks by much, and mostly on one side."""
    frame = chart.frame
    lows, highs = features[:, 0:4:2], features[:, 1:4:2]
    sizes = highs - lows + (frame.size if frame.laps else 0.0)  # a rotation may be flat
    lopsided = np.minimum(np.abs(np.diff(sizes, axis=0)), np.abs(np.diff(lows + highs, axis=0)))
    smaller, larger = np.minimum(sizes[1:], sizes[:-1]), np.maximum(sizes[1:], sizes[:-1])
    is_leap = lopsided > _LEAP * smaller
    if chart.problem.anchor == FOCUS:
        is_leap &= smaller > _OUT_OF_FOCUS * larger
    (leaps,) = np.nonzero(is_leap.any(axis=1))
    return int(leaps[0]) if len(leaps) else None
