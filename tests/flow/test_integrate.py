import math

import numpy as np
import pytest

from dynamics.flow.events import NO_SECTIONS, NO_TARGETS, Section, Stop, as_sections
from dynamics.flow.ordinary import integrate
from dynamics.flow.polyline import polyline
from dynamics.flow.steps import sample_steps
from tests.systems import system_of

HOPF = "r = x^2 + y^2; x' = x*(1 - r) - y; y' = y*(1 - r) + x"


def run(system, start, sections=NO_SECTIONS, **limits):
    return integrate(system.flow, *map(float, start), system.limits(**limits), sections, NO_TARGETS, True)


def hopf_orbit(t):
    return np.array([np.cos(t), np.sin(t)]) / np.sqrt(1 + 99 * np.exp(-2 * t))


def test_error_falls_with_the_eighth_power_of_the_step():
    system, counts, errors = system_of("x' = y; y' = -x"), [], []
    for tolerance in (1e-6, 1e-8, 1e-10, 1e-12):
        end, steps = run(system, (1, 0), time=200.0, tolerance=tolerance)
        counts.append(len(steps))
        errors.append(math.hypot(end.x - math.cos(200), end.y + math.sin(200)))
    assert -np.polyfit(np.log(counts), np.log(errors), 1)[0] == pytest.approx(8, abs=0.5)


def test_dense_output_is_as_good_as_the_steps():
    x, y, _, t = sample_steps(run(system_of(HOPF), (0.1, 0), time=20.0, tolerance=1e-11)[1], 7)
    assert np.abs([x, y] - hopf_orbit(t)).max() < 1e-9


def test_backward_time_retraces_the_orbit():
    end, _ = run(system_of(HOPF), hopf_orbit(3.0), time=-3.0, tolerance=1e-12)
    assert [end.x, end.y] == pytest.approx([0.1, 0], abs=1e-10)


def test_a_section_gives_the_period_and_the_integral_of_the_divergence():
    end, _ = run(system_of(HOPF), (1, 0), as_sections([Section(0, 0, 0, 1, 1, 0, 0, 9)]), tolerance=1e-12)
    assert end.stop == Stop.CROSSED
    assert [end.t, end.place, end.divergence] == pytest.approx([2 * math.pi, 1, -4 * math.pi], rel=1e-10)


def test_a_stiff_problem_takes_few_steps_and_is_right():
    end, steps = run(system_of("x' = 1; y' = -1e7*(y - cos(x)) - sin(x)"), (0, 3), time=50.0, tolerance=1e-10)
    assert (end.stop, end.y) == (Stop.TIME_UP, pytest.approx(math.cos(50), abs=1e-8))
    assert len(steps) < 1000


def test_a_passage_beside_an_invariant_axis_keeps_its_relative_precision():
    end, _ = run(system_of("x' = x*y; y' = 1"), (1, -20), time=40.0, tolerance=1e-11)  # down to 1e-87 and back
    assert end.x == pytest.approx(1, rel=1e-7)


@pytest.mark.parametrize(
    ("text", "status", "time"),
    [
        ("x' = x^2; y' = -y", Stop.ESCAPE, 1),
        ("x' = exp(x); y' = -y", Stop.ESCAPE, math.exp(-1)),
        ("x' = -1/x; y' = -y", Stop.SINGULAR, 0.5),
        ("x' = -sign(x); y' = -1", Stop.BUDGET, 1),
    ],
)
def test_an_orbit_that_cannot_go_on_says_why(text, status, time):
    end, _ = run(system_of(text), (1, 1), time=5.0, far=1e100)
    assert (end.stop, end.t) == (status, pytest.approx(time, rel=1e-3))


def test_extinction_is_located():
    end, _ = run(system_of("x' = -x - 1; y' = -y", quadrant=True), (1, 1), time=5.0, tolerance=1e-11)
    assert (end.stop, end.t, end.y) == (Stop.EXTINCTION, pytest.approx(math.log(2)), pytest.approx(0.5))


@pytest.mark.parametrize("width", [2.0, 1e-3, 1e-7])
def test_a_polyline_is_smooth_at_any_zoom(width):
    _, steps = run(system_of("x' = y; y' = -x"), (1, 0), time=6.0, tolerance=1e-13)
    _, x, y = polyline(steps, (-0.6 - width, -0.6 + width, -0.8 - width, -0.8 + width), 5000)
    chords = np.diff(x + 1j * y)
    nearest = np.argmin(np.abs(x[:-1] + 1j * y[:-1] + chords / 2 + 0.6 + 0.8j) - np.abs(chords) / 2)
    assert np.abs(chords[nearest]) ** 2 / 8 < 1e-3 * width  # the sag of a chord of the unit circle
    assert len(x) < 600
