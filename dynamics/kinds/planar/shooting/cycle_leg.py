"""Cycles and their folds, for the curve follower."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dynamics.arrays import Floats
from dynamics.kinds.planar.shooting.cycle_chart import CycleChart, chart_at, cycle_chart
from dynamics.kinds.planar.shooting.cycle_problem import LOG_MULTIPLIER, PERIOD, PLACE, extents_along
from dynamics.kinds.planar.shooting.measures import size_measures
from dynamics.lazy import cached_property
from dynamics.methods.continuation.arc import FIRST, LAST, Arc, trace
from dynamics.methods.continuation.problem import NO_LEAD
from dynamics.results.ends import End

_FIRST_STEP, _STEP_AFTER_FAILURE, _LEAST_NEXT_STEP = 0.03, 0.005, 0.002
_NEAR_SADDLE = 0.01  # in the cycle's frame
_CLEAR_CHANGE = 1e-8  # of the product of two changes in the logarithm of the period

# Growth is measured at a place that moves, so the parameters give the way on unless they stand still, as they do
# at a fold and in a canard explosion. These are shares of the unit tangent.
_BRANCH_MOVES, _FOLD_MOVES = 1e-3, 1e-5
_MOSTLY_PARAMETERS = 0.5
_HINT = 1e-9  # the weight that the parameters keep in a heading that is all growth, so that their sign can lead
_CLEAR_OF_FOLD = 0.1  # of the largest log multiplier on the arc


@dataclass(frozen=True)
class CycleLeg:
    chart: CycleChart
    growth: float  # the heading: of the cycle, and of each parameter as a share of its span
    movement: Floats
    step: float = _FIRST_STEP
    lead: int = NO_LEAD
    period_trend: float = 0.0  # the last change in the logarithm of the period

    @classmethod
    def growing(cls, chart: CycleChart) -> "CycleLeg":
        return cls(chart, 1.0, np.zeros(len(chart.parameters)))

    @classmethod
    def moving(cls, chart: CycleChart, parameter: int) -> "CycleLeg":
        return cls(chart, 0.0, np.eye(len(chart.parameters))[parameter])

    @property
    def unknowns(self) -> Floats:
        return self.chart.unknowns

    @property
    def start_features(self) -> Floats:
        return np.array([*self.chart.outline.extent, *self.chart.parameters])

    @cached_property
    def measures(self) -> Mapping[End, float]:
        return {
            **size_measures(self.chart.family, self.chart.frame),
            End.GRAZES_SADDLE: self.chart.closeness / _NEAR_SADDLE,
        }

    def trace(self) -> Arc | None:
        chart = self.chart
        rules = chart.rules(self.step)._replace(lead=self.lead)
        growth = self.growth * chart.outward * rules.scale[PLACE]
        heading = np.array([0.0, 0.0, growth, *self.movement * chart.family.span])
        arc = trace(chart.problem, chart.unknowns, heading, rules)
        # Beside a saddle only the period changes, so it alone tells which way the cycle goes.
        if arc is not None and len(arc) > 1 and chart.closeness < _NEAR_SADDLE:
            turns_back = self.period_trend * _period_trend(arc, FIRST) < -_CLEAR_CHANGE
            return trace(chart.problem, chart.unknowns, -heading, rules) if turns_back else arc
        return arc

    def after(self, arc: Arc) -> "CycleLeg | None":
        family = self.chart.family
        chart = chart_at(family, self.chart.problem, arc.points[LAST])
        if chart is None:
            return None
        tangent = arc.tangents[LAST] / arc.rules.scale
        movement = family.parameters_of(tangent)
        fastest = int(np.abs(movement).argmax())
        speed = abs(movement[fastest])
        if len(movement) == 1:
            log_multipliers = np.abs(arc.monitors[:, LOG_MULTIPLIER])
            is_moving = speed > _BRANCH_MOVES and log_multipliers[LAST] > _CLEAR_OF_FOLD * log_multipliers.max()
        else:
            is_moving = speed > _FOLD_MOVES
        by_parameters = speed > _MOSTLY_PARAMETERS
        return CycleLeg(
            chart,
            growth=0.0 if by_parameters else tangent[PLACE] * self.chart.outward,
            movement=movement if by_parameters else _HINT * movement,
            step=max(arc.next_step, _LEAST_NEXT_STEP),
            lead=PLACE + 1 + fastest if is_moving else NO_LEAD,
            period_trend=_period_trend(arc, len(arc) - 2),
        )

    def retried(self, failures: int) -> "CycleLeg":
        chart = self.chart
        return replace(
            self, chart=cycle_chart(chart.family, chart.outline, chart.parameters, failures), step=_STEP_AFTER_FAILURE
        )

    def turned(self) -> "CycleLeg":
        return replace(self, growth=-self.growth, movement=-self.movement)

    def features(self, arc: Arc) -> Floats:
        return np.hstack([extents_along(arc.problem, arc.points), self.chart.family.parameters_of(arc.points)])


def _period_trend(arc: Arc, step: int) -> float:
    return math.log(arc.monitors[step + 1, PERIOD] / arc.monitors[step, PERIOD])
