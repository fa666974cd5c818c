"""The parts of numba, scipy and contourpy that the project uses although they are not promised to stay.

When one of these fails after an upgrade, its name says what to look at. pyproject.toml has the upper bounds.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
import pytest
from dash import dcc, html
from numba.core import event
from plotly.io.json import to_json_plotly
from scipy.integrate import DOP853

from components.serialize import to_json
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS
from dynamics.flow.integrator import follow_orbit
from dynamics.flow.ordinary import integrate
from dynamics.kernel import compiled_interface, inner_kernel, kernel
from tests.systems import portrait_of, system_of

COUNT_COMPILATIONS = """
import json
import numpy as np
from dash import dcc, html
from plotly.io.json import to_json_plotly
from components.serialize import to_json
from numba.core import event
from dynamics.flow.series import shifted_series
with event.install_recorder("numba:compile") as recorder:
    print(shifted_series(np.array([0.0, 0.0, 1.0]), 1.0), len(recorder.buffer) > 0)
"""


def test_numba_caching_classes_take_our_locator(tmp_path):
    options = {"cwd": Path(__file__).parents[1], "env": os.environ | {"SEPARATRIX_CACHE": str(tmp_path)}, "text": True}
    runs = [subprocess.check_output([sys.executable, "-c", COUNT_COMPILATIONS], **options) for _ in range(2)]
    assert runs == ["[1. 2. 1.] True\n", "[1. 2. 1.] False\n"]
    assert list(tmp_path.glob("*/*.nbc"))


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

    caller._cache.disable()
    assert caller(Box(np.zeros(3))) == 5


def test_numba_call_conv_calls_a_compiled_function_by_its_address():
    @kernel
    def caller(flow, limits, sections, targets):
        return follow_orbit(flow, 1.0, 0.0, limits, sections, targets, True)

    caller._cache.disable()
    system = system_of("x' = y; y' = -x")
    arguments = system.limits(time=2.0), NO_SECTIONS, NO_TARGETS
    (end, steps), (direct_end, direct_steps) = (
        caller(system.flow, *arguments),
        integrate(system.flow, 1.0, 0.0, *arguments, True),
    )
    assert end == direct_end
    assert (steps == direct_steps).all()


def test_scipy_dop853_class_attributes_hold_the_tableau():
    shapes = {name: np.shape(getattr(DOP853, name)) for name in ("A", "B", "A_EXTRA", "E3", "E5", "D")}
    assert shapes == {"A": (12, 12), "B": (12,), "A_EXTRA": (3, 16), "E3": (13,), "E5": (13,), "D": (4, 16)}
    nodes = DOP853.A.sum(axis=1)
    assert [DOP853.B @ nodes**power for power in range(8)] == pytest.approx([1 / (power + 1) for power in range(8)])


def test_contourpy_serial_contour_generator_takes_our_arguments():
    circle = portrait_of("x' = x^2 + y^2 - 1; y' = 1").nullclines[0]
    assert np.hypot(circle.x, circle.y) == pytest.approx(1, abs=1e-9)
    assert np.ptp(circle.x) == pytest.approx(2, abs=1e-3)


def test_a_dash_component_is_written_as_dash_writes_it():
    slider = dcc.Slider(0, 1, marks=None, id={"slider": "a"})
    page = html.Div([html.Button("x", title="y", **{"aria-label": "z", "data-sets": "{}"}), slider], hidden=False)
    assert json.loads(to_json(page)) == json.loads(to_json_plotly(page))
