"""Cycles and their folds, for the curve follower."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.shooting.chart import CRAWL, Trend, features_along
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart, chart_at, cycle_chart
from dynamics.lazy import cached_property
from dynamics.methods.continuation.arc import LAST, Arc
from dynamics.results.ends import End

_FIRST_STEP, _STEP_AFTER_FAILURE, _LEAST_NEXT_STEP = 0.03, 0.005, 0.002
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
        return self.chart.trace(self.chart.rules(self.step), self.trend)

    def after(self, arc: Arc) -> "CycleLeg | None":
        chart = chart_at(self.chart.family, arc.problem, arc.points[LAST])
        if chart is None:
            return None
        return CycleLeg(chart, self.chart.trend_at_end(arc), max(arc.next_step, _LEAST_NEXT_STEP))

    def retried(self, failures: int) -> "CycleLeg":
        old = self.chart
        return CycleLeg(cycle_chart(old.family, old.outline, old.parameters, failures), self.trend, _STEP_AFTER_FAILURE)

    def turned(self) -> "CycleLeg":
        return replace(self, trend=self.trend.turned())

    def features(self, arc: Arc) -> Floats:
        return features_along(self.chart.family, arc.problem, arc.points)
