import numpy as np

from dynamics import compute_portrait, load_model, parse_model
from dynamics.entry.basins import compute_basins
from dynamics.flow.outline import Outline
from tests.systems import SQUARE


def kinds(basins):
    return np.array([*(fate.kind for fate in basins.fates), "outside"])[basins.grid]


def test_edges_are_the_unstable_cycles():
    text = "r = x^2 + y^2; g = 0.002*(r - 0.25)*(r - 1)*(r - 2.25); x' = x*g - y; y' = y*g + x"
    basins = compute_basins(parse_model(text), view=SQUARE, size=60)
    radius = np.hypot(*np.meshgrid(basins.x, basins.y))
    assert (kinds(basins) == np.select([radius < 0.5, radius < 1.5], ["equilibrium", "cycle"], "escape")).all()


def test_edges_are_the_stable_separatrices():
    basins = compute_basins(parse_model("u = x - y^2; x' = u - u^3 - 2*y^2; y' = -y"), view=SQUARE, size=90)
    x, y = np.meshgrid(basins.x, basins.y)
    assert (basins.grid == (x > y**2))[np.abs(x - y**2) > 1e-9].all()


def test_a_population_model_shows_extinction_outside_its_unstable_cycle():
    model, values = load_model("beddington-deangelis"), {"a": 0.8, "b": 0.4, "D": 0.2, "e": 1, "h": 0.1836}
    view = (-0.05, 0.6, -0.05, 0.5)
    basins, (cycle,) = compute_basins(model, values, view=view, size=40), compute_portrait(model, values).cycles
    outline = Outline(np.array([cycle.x, cycle.y]))
    for (row, column), kind in np.ndenumerate(kinds(basins)):
        start = basins.x[column], basins.y[row]
        assert kind == ("outside" if min(start) < 0 else "equilibrium" if outline.encloses(*start) else "extinction")


def test_closed_orbits_are_undecided_and_said_to_be():
    basins = compute_basins(parse_model("x' = y; y' = -x"), view=SQUARE, size=16)
    assert set(kinds(basins).ravel()) == {"undecided"}
    assert "undecided" in basins.warnings[0]


def test_an_orbit_that_rests_outside_a_bounded_search_is_not_undecided():
    basins = compute_basins(parse_model("x' = x - x^3; y' = -y"), view=(-1.5, 0.5, -1, 1), size=20)
    beyond = np.array(["outside" in fate.description for fate in basins.fates])[basins.grid]
    assert (beyond == (basins.x > 0)).all() and not basins.warnings
