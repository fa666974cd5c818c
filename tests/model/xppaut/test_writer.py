import subprocess

import numpy as np
import pytest

from dynamics import compute_portrait, load_model, parse_model
from dynamics.figures.series import in_time
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.xppaut.writer import write_xppaut
from tests.model.field import rates
from tests.programs import required_program

AWKWARD = [
    "x'' = -D x' - d sin(x) + pi; D = 1/3; d = 2",
    "T' = -T^-2 * -y + max(T, y, 1) + longer_than_nine; y' = if T <= 1 then -|y| else 2^T^0.5; longer_than_nine = -1",
    "x' = " + " + ".join(f"sin({i}x - y)/{i}" for i in range(1, 150)) + "; y' = x - y",
    "x' = -x; y' = mod(x, 0.95) - ln(y)",
]
MODELS = {name: load_model(name) for name in catalogue_ids() if not load_model(name).delay}
MODELS |= {text[:20]: parse_model(text) for text in AWKWARD}


@pytest.fixture
def run_xppaut(tmp_path):
    xppaut = required_program("xppaut")

    def run(text):
        (tmp_path / "saved.ode").write_text(text, encoding="ascii")
        subprocess.run([xppaut, "saved.ode", "-silent"], cwd=tmp_path, capture_output=True, timeout=60, check=True)
        return np.loadtxt(tmp_path / "output.dat")[-1]

    return run


@pytest.mark.parametrize("name", MODELS)
def test_xppaut_runs_a_saved_model_to_the_same_orbit(name, run_xppaut):
    model = MODELS[name]
    start = (1.1, 0.9)[: len(model.variables)]
    (orbit,) = compute_portrait(model, view=(0, 2, 0, 2), orbits=[start], time=0.25).orbits
    expected = [values[-1] for values in in_time(model, orbit)[1].values()]
    assert run_xppaut(write_xppaut(model, start=start, time=0.25)) == pytest.approx([0.25, *expected], rel=1e-6)


@pytest.mark.parametrize("reset", ["x = y, y = x", "x = -1, y = x + y", "y = 2y, x = y"])
def test_xppaut_runs_saved_resets_and_reads_them_back(reset, run_xppaut):
    model = parse_model(f"x' = 1; y' = -y; when x >= 1: {reset}")
    saved = write_xppaut(model, start=(0, -3), time=1.5)
    first, second = (compute_portrait(one, orbits=[(0, -3)], time=1.5).orbits[0] for one in (model, parse_model(saved)))
    assert run_xppaut(saved)[1:3] == pytest.approx([first.x[-1], first.y[-1]], abs=1e-5)
    assert [second.x[-1], second.y[-1]] == pytest.approx([first.x[-1], first.y[-1]])


def test_xppaut_runs_a_saved_delay_equation(run_xppaut):
    # From the history x = 1, x' = -x(t - 1) gives x = 1 - t + (t - 1)²/2 on [1, 2], and y is its integral.
    saved = write_xppaut(parse_model("x' = -x(t - tau); y' = x"), {"tau": 1}, start=(1, 0), time=2)
    assert run_xppaut(saved) == pytest.approx([2, -1 / 2, 1 / 6], abs=1e-5)


def test_saved_file_keeps_values_view_and_start():
    model = load_model("fear-saturating")
    saved = parse_model(write_xppaut(model, {"q": "20 + 1/3"}, view=(0, 2, 0, 3), start=(1, 0.5)))
    assert (saved.view, saved.orbits) == ((0, 2, 0, 3), ((1, 0.5),))
    assert rates(saved, 0.3, 0.4) == rates(model, 0.3, 0.4, {"q": "61/3"})
