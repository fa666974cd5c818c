"""Multipliers, their tests and Lyapunov exponents, on chains of matrices whose answers are built in."""

import cmath
import math

import numpy as np
import pytest
from scipy.linalg import block_diag

from dynamics.methods.cycles.multipliers import Multipliers, log_stretches, multipliers_of_chain


def turn(modulus, angle):
    return modulus * np.array([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])


def chain(blocks, links, seed=0):
    """So many matrices, each of which is the blocks' matrix in other coordinates at either end."""
    rng, own = np.random.default_rng(seed), block_diag(*blocks)
    bases = [np.eye(len(own)) + 0.3 * rng.normal(size=own.shape) for _ in range(links)]
    return np.array([bases[(k + 1) % links] @ own @ np.linalg.inv(bases[k]) for k in range(links)])


def multipliers(*values):
    return Multipliers.of_values(np.array(values, complex), 0.0)


@pytest.mark.parametrize("links", [1, 3, 41, 301])
def test_every_multiplier_is_right_however_far_they_spread(links):
    matrices = chain([20.0, -1.01, turn(0.9, 0.3), 0.05], links)
    exact = links * np.log([20, 1.01, 0.9, 0.9, 0.05])
    found = multipliers_of_chain(matrices, 5, exact.sum())
    assert found.exponents == pytest.approx(exact, abs=1e-8)
    angles = [0, math.pi, 0.3 * links, 0.3 * links, 0]
    assert np.cos(found.logs.imag) == pytest.approx(np.cos(angles), abs=1e-8)
    assert found.reversed().exponents == pytest.approx(-exact[::-1], abs=1e-8)


@pytest.mark.parametrize(("larger", "smaller"), [(50.0, -0.02), (-50.0, 0.02), (-50.0, -1.0), (50.0, 1.0)])
def test_the_smaller_of_two_keeps_its_sign_beside_a_huge_one(larger, smaller):
    found = multipliers_of_chain(chain([larger, smaller], 15), 2, 15 * math.log(abs(larger * smaller)))
    assert found.values == pytest.approx([larger**15, smaller**15], rel=1e-9)


def test_a_map_onto_a_surface_has_one_multiplier_fewer():
    found = multipliers_of_chain(chain([turn(1.2, 1.0), 0.0], 2), 2, 4 * math.log(1.2))
    assert found.values == pytest.approx([cmath.rect(1.44, 2), cmath.rect(1.44, -2)])
    assert multipliers_of_chain(np.zeros((1, 1, 1)), 0, 0.0).values == [0]


@np.errstate(all="ignore")
def test_multipliers_that_cannot_be_computed_are_not_a_number():
    assert np.isnan(multipliers_of_chain(np.full((2, 3, 3), np.inf), 3, 0.0).exponents).all()


@pytest.mark.parametrize("others", [(), (0.3,), (1e200, -1e-100), tuple(np.linspace(0.5, 0.9, 40))])
@pytest.mark.parametrize(("critical", "changes"), [([1], "fold"), ([-1], "flip"), ([1j, -1j], "torus")])
def test_each_test_changes_sign_at_its_own_bifurcation_alone(critical, changes, others):
    before, after = (multipliers(*np.multiply(critical, size), *others).tests() for size in (0.9999, 1.0001))
    changed = [name for name in ("fold", "flip", "torus") if getattr(before, name) * getattr(after, name) < 0]
    assert changed == [changes]
    assert 1e-9 < abs(getattr(before, changes)) < 1e-3


def test_a_neutral_saddle_is_told_from_a_torus():
    assert multipliers(2, 0.5, 0.1j, -0.1j).tests().pair < 0 < multipliers(3, 1j, -1j, 0.1).tests().pair


def test_a_crossing_is_named_by_its_multiplier():
    found = multipliers(1.002, -1.001, cmath.rect(1, 2), cmath.rect(1, -2))
    assert [found.bifurcation(rank, branches_cross=False) for rank in range(3)] == ["LPC", "PD", "TR"]
    assert found.bifurcation(0, branches_cross=True) == "BPC"


def test_lyapunov_exponents_are_the_mean_stretches():
    logs = log_stretches(chain([2.0, turn(1.0, 1.0), -0.1], 4000), 4)
    assert logs.mean(axis=0) == pytest.approx(np.log([2, 1, 1, 0.1]), abs=2e-3)
    assert logs.sum() == pytest.approx(4000 * math.log(0.2))


def test_a_tangent_that_is_squeezed_to_nothing_starts_afresh():
    logs = log_stretches(np.array([np.zeros((2, 2)), 3 * np.eye(2)]), 1)
    assert logs[:, 0].tolist() == pytest.approx([-math.inf, math.log(3)])
