"""The parts of numba, scipy and contourpy that the project uses although they are not promised to stay.

When one of these fails after an upgrade, its name says what to look at. pyproject.toml has the upper bounds.
compiling/test_cache.py tries the rest of what the project uses of numba.
"""

import json
from typing import NamedTuple, Protocol

import numba
import numpy as np
import pytest
from dash import dcc, html
from numba.core import event
from numba.core.compiler_machinery import _pass_registry
from plotly.io.json import to_json_plotly
from scipy.integrate import DOP853

from components.serialize import to_json
from dynamics.compiling import linking
from dynamics.flow import dop853
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.ordinary import integrate
from dynamics.kernel import compiled_interface, inner_kernel, kernel
from tests.systems import portrait_of, system_of


def test_numba_compile_event_is_sent_and_get_call_template_drops_literals():
    @inner_kernel
    def double(value):
        return 2 * value

    @inner_kernel
    def caller():
        return double(0) + double(1)

    with event.install_recorder("numba:compile") as recorder:
        caller.compile(())
    assert recorder.buffer
    assert len(double.signatures) == 1


@compiled_interface(allocates=False)
class Sized(Protocol):
    def size_plus(self, extra): ...


class Box(NamedTuple):
    items: np.ndarray

    def size_plus(self, extra):
        return len(self.items) + extra


def test_numba_overload_method_reaches_a_named_tuples_instance_class_without_nrt():
    @kernel
    def caller(box):
        return box.size_plus(2)

    assert caller(Box(np.zeros(3))) == 5


def test_numba_call_conv_calls_a_compiled_function_by_its_address():
    @kernel
    def caller(flow, limits, sections, targets):
        return follow_orbit(flow, 1.0, 0.0, limits, sections, targets, True)

    system = system_of("x' = y; y' = -x")
    arguments = system.limits(time=2.0), NO_SECTIONS, NO_TARGETS
    (end, steps), (direct_end, direct_steps) = (
        caller(system.flow, *arguments),
        integrate(system.flow, 1.0, 0.0, *arguments, True),
    )
    assert end == direct_end
    assert (steps == direct_steps).all()


def test_numba_finishes_no_machine_code_for_an_inner_kernel_and_has_the_passes_that_we_skip():
    @inner_kernel
    def double(value):
        return 2 * value

    @kernel
    def caller(value):
        return double(value)

    assert caller(2.0) == 4
    (inner,), (outer,) = double.overloads.values(), caller.overloads.values()
    assert (inner.library._is_finished, outer.library._is_finished) == (False, True)
    assert {*linking._IDLE_PASSES} <= {entry.pass_inst.name() for entry in _pass_registry._registry.values()}


def test_numba_still_serves_other_code_after_our_kernels():
    @kernel
    def ours(size):
        return np.zeros(size, np.int16)

    assert len(ours(2)) == 2
    assert numba.njit(lambda size: (np.zeros(size, np.int16) + 1).sum())(3) == 3


def test_scipy_dop853_coefficients_hold_the_tableau():
    end = dop853.END
    assert (dop853.WEIGHTS[:end, :end] == DOP853.A).all() and (dop853.WEIGHTS[end + 1 :] == DOP853.A_EXTRA).all()
    moments = [dop853.WEIGHTS[end] @ dop853.NODES**power for power in range(8)]
    assert moments == pytest.approx([1 / (power + 1) for power in range(8)])


def test_contourpy_serial_contour_generator_takes_our_arguments():
    circle = portrait_of("x' = x^2 + y^2 - 1; y' = 1").nullclines[0]
    assert np.hypot(circle.x, circle.y) == pytest.approx(1, abs=1e-9)
    assert np.ptp(circle.x) == pytest.approx(2, abs=1e-3)


def test_a_dash_component_is_written_as_dash_writes_it():
    slider = dcc.Slider(0, 1, marks=None, id={"slider": "a"})
    page = html.Div([html.Button("x", title="y", **{"aria-label": "z", "data-sets": "{}"}), slider], hidden=False)
    assert json.loads(to_json(page)) == json.loads(to_json_plotly(page))
