import math

import numpy as np
import pytest

from dynamics import compute_portrait, load_model
from tests.systems import image_box, portrait_of, random_affine, transformed

HUANG = {"delta": 0.38, "beta": "1/80", "h": 0.21}
WU = {"alpha": 1, "c": 2, "d": 1, "k": "1/6", "r": "49/3"}
YU = {"k": 0.2, "d": 0.05, "e": 0.024, "delta": 0.3, "beta": 2}
# Each box holds the cycles and the equilibria inside the quadrant.
SCENES = [
    ("predator-yield", HUANG, (0.03, 0.5, 0.5, 1.3)),
    ("fear-saturating", WU | {"q": 19.967, "s": 3.92}, (0.85, 1.25, 0.85, 1.25)),
    ("fear-effort", YU | {"lambda": 0.511257}, (0.005, 0.99, 0.005, 0.2)),
    ("cusp-codim3", {"mu1": -0.25, "mu2": -0.25, "mu3": -0.22}, (-1.3, 0.8, -1, 1)),
]


def radial(growth):
    return f"r = x^2 + y^2; x' = x*({growth}) - y; y' = y*({growth}) + x"


def radii(portrait):
    return [float(np.hypot(cycle.x, cycle.y).mean()) for cycle in portrait.cycles]


@pytest.mark.parametrize(("name", "values", "box"), SCENES)
@pytest.mark.parametrize("seed", range(4))
def test_a_portrait_survives_an_affine_map_and_a_reversal_of_time(name, values, box, seed):
    model, sign = load_model(name), (-1) ** seed
    matrix, shift = random_affine(np.random.default_rng(seed))
    before = compute_portrait(model, values)
    after = compute_portrait(transformed(model, matrix, shift, sign), values, view=image_box(box, matrix, shift))

    def inside(portrait, back):
        points = [(*back(np.array([point.x, point.y])), point.kind) for point in portrait.equilibria]
        return sorted(point for point in points if box[0] < point[0] < box[1] and box[2] < point[1] < box[3])

    originals, images = inside(before, lambda z: z), inside(after, lambda z: np.linalg.solve(matrix, z - shift))
    assert len(images) == len(originals)
    for (x, y, kind), image in zip(originals, images, strict=True):
        flipped = kind if sign > 0 or kind == "saddle" else kind[2:] if kind.startswith("un") else f"un{kind}"
        assert image == (pytest.approx(x, abs=1e-9), pytest.approx(y, abs=1e-9), flipped)
    assert len(after.cycles) == len(before.cycles) > 0
    for cycle, image in zip(*(sorted(p.cycles, key=lambda c: c.period) for p in (before, after)), strict=True):
        assert image.stable == (cycle.stable == (sign > 0))
        assert image.period == pytest.approx(cycle.period, rel=1e-7)
        assert image.log_multiplier == pytest.approx(sign * cycle.log_multiplier, rel=1e-5)


@pytest.mark.parametrize("rate", [1e-4, 1.0, 50.0])
def test_period_and_multiplier_are_exact(rate):
    (cycle,) = portrait_of(radial(f"{rate}*(1 - r)")).cycles
    assert [cycle.period, cycle.log_multiplier] == pytest.approx([2 * math.pi, -4 * math.pi * rate], rel=1e-8)


def test_two_cycles_a_thousandth_apart():
    found = portrait_of(radial("(1 - r)*(1.002001 - r)"))
    assert radii(found) == pytest.approx([1, 1.001], abs=1e-7)
    assert [cycle.stable for cycle in found.cycles] == [True, False]


def test_a_double_cycle_is_one_semistable_cycle():
    (cycle,) = portrait_of(radial("(1 - r)^2")).cycles
    assert (cycle.semistable, cycle.stable) == (True, False)


def test_a_cycle_a_ten_thousandth_of_the_view():
    assert radii(portrait_of(radial("1e-7 - r"))) == pytest.approx([math.sqrt(1e-7)], rel=1e-4)


@pytest.mark.parametrize("text", ["x' = x*(1 - y); y' = y*(x - 1)", "x' = y; y' = x - x^3", "x' = -y^3; y' = x^3"])
def test_closed_orbits_round_a_centre_are_no_cycles(text):
    found = portrait_of(text)
    assert found.closed_families
    assert (found.cycles, found.warnings) == ((), ())


def test_invariant_lines_give_no_cycles():
    assert not portrait_of("x' = sin(x); y' = sin(y)", (-36, -20, -36, -20)).cycles


def test_a_relaxation_cycle_that_leaves_the_view():
    (cycle,) = portrait_of("x' = y; y' = 100*(1 - x^2)*y - x", (-3, 3, -3, 3)).cycles
    assert cycle.period == pytest.approx(162.837071, rel=1e-7)


@pytest.mark.parametrize(
    "values",
    [
        {"k": 0.1563, "lambda": 0.5638, "delta": 0.3017, "beta": 2.13398813, "d": 0.05157, "e": 0.02778},
        {"k": 0.2701, "lambda": 0.8119, "delta": 1.876, "beta": 0.7409, "d": 0.0863635162, "e": 0.02007},
    ],
)
def test_a_pair_behind_a_steep_return_map(values):
    assert sorted(cycle.stable for cycle in compute_portrait(load_model("fear-effort"), values).cycles) == [False, True]


def test_a_cycle_round_an_unlisted_equilibrium_gets_a_warning():
    found = portrait_of("x' = y; y' = x - x^3 + 0.1*y*(1.2 - x^2)", (0.5, 3, -2, 2))
    assert len(found.cycles) == 1
    assert not found.warnings  # the saddle and the other focus cancel
    found = portrait_of("x' = y; y' = x - x^3 + 0.1*y*(1.2 - x^2)", (-0.5, 3, -2, 2))
    assert "indices" in found.warnings[0]


def test_loops_are_drawn_where_they_exist_and_chains_are_not_taken_for_them():
    assert [loop.kind for loop in portrait_of("x' = y; y' = x - x^3").loops] == ["homoclinic"] * 2
    assert not portrait_of("x' = y; y' = x - x^3 + 1e-6*y").loops
    assert [loop.kind for loop in portrait_of("x' = y; y' = -sin(x)", (-4.5, 4.5, -3, 3)).loops] == ["heteroclinic"] * 2
