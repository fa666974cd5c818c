"""A result must not hang on the last bit of a parameter, on the BLAS kernel, or on the machine's load."""

import itertools
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from dynamics import compute_diagram, compute_portrait, load_model, parse_model
from dynamics.model.values import parameter_values
from dynamics.results import deadline

PAPERS = ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield", "delayed-ratio"]


def loop_beside_bt(name, ulps=0):
    """The curves of the (μ1, μ2) view, and −μ1/μ2² where the loop is smallest and hardest to solve for."""
    model = load_model(name)
    values = {key: value + ulps * np.spacing(value) * bool(value) for key, value in parameter_values(model).items()}
    unfolding = next(p.unfolding for p in compute_diagram(model, values, quick=True).points if p.unfolding)
    found = compute_diagram(model, values, unfolding=unfolding, seconds=60)
    curves = [curve for curve in found.curves if not curve.asymptotic]
    loop = min((curve for curve in curves if curve.kind == "HL"), key=lambda curve: np.abs(curve.p2).min())
    distances = unfolding.sign * unfolding.reach * np.array([0.02, 0.04, 0.08])
    ratios = [-loop.snap(-49 / 25 * mu2**2, mu2, hold=1)[0] / mu2**2 for mu2 in distances]
    return sorted([curve.kind, *sorted(curve.ends)] for curve in curves), list(found.warnings), ratios


def assert_same(found, expected):
    assert found[:2] == expected[:2]
    assert found[2] == pytest.approx(expected[2], rel=2e-5)


@pytest.mark.parametrize("name", PAPERS)
def test_moving_every_parameter_by_an_ulp_changes_nothing(name):
    expected = loop_beside_bt(name)
    for ulps in (-1, 1, 2):
        assert_same(loop_beside_bt(name, ulps), expected)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="These kernels are those of x86")
@pytest.mark.parametrize("blas", ["Nehalem", "Sandybridge"])
def test_another_blas_kernel_changes_nothing(blas):
    script = f"import json, {__name__} as test; print(json.dumps(test.loop_beside_bt('beddington-deangelis')))"
    options = {"cwd": Path(__file__).parents[2], "env": os.environ | {"OPENBLAS_CORETYPE": blas}}
    assert_same(
        tuple(json.loads(subprocess.check_output([sys.executable, "-c", script], **options))),
        loop_beside_bt("beddington-deangelis"),
    )


def test_a_slow_machine_chooses_the_same_view(monkeypatch):
    text = "x' = y; y' = 3 (1 - x^2) y - x"
    quick = compute_portrait(parse_model(text))
    clock = itertools.count(step=10.0)
    monkeypatch.setattr(deadline._clock, "now", lambda: next(clock))
    slow = compute_portrait(parse_model(f"{text} # not the cached model"), seconds=1e9)
    assert (slow.view, len(slow.cycles), slow.warnings) == (quick.view, 1, ())


def test_a_view_that_ran_out_of_time_is_not_kept():
    model = parse_model("x' = y; y' = 2 (1 - x^2) y - x")
    assert [doubt.code for doubt in compute_portrait(model, seconds=-1).doubts] == ["time-limit"]
    found = compute_portrait(model)
    assert found.view[3] > found.cycles[0].y.max()
