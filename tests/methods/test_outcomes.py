"""A region's name and the sentence, against what plain orbits from a grid of starts do."""

import re
from itertools import product

import numpy as np
import pytest

import dynamics
from dynamics.entry.regions import compute_regions
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.shapes.totals import bounds_of
from dynamics.model.values import parameter_values

SHARES = (0.004, 0.13, 0.38, 0.67, 0.94)  # of the view
SKEW = (1, 0.93)  # so that no start lies on a line of symmetry
LONGER = 12  # than orbits usually run
NUDGE = 1e-3  # of the view
# For each thing that an orbit can be seen to do, the words for it in a region's name and in the sentence
WORDS = {
    "rests": ("steady|stable$|rest on", "settle( together)? at|come to rest|settles at"),
    "swings": (
        "oscillation|response|closed orbits|stable$",
        "oscillate|wind onto|swings|closed orbits|chaotic|fluctuate|nothing attracts",
    ),
    "turns": ("goes round|locked|drift", "goes round|lock|drift|run off|leave the part"),
    "is reset": ("resets", "reset|chaotic|wander"),
    "escapes": ("escape|resonant", "run off|without bound"),
}


def loss_of(model, places):
    names = [(model.species or model.symbols)[place] for place in places]
    if len(names) > 1:
        return "both die out", "both die out"
    return f"{names[0]} dies out", f"{names[0]} (dies out|reaches zero)|settle at .*\\b0\\b"


def starts_for(model, values, portrait):
    """A grid, and a start beside each equilibrium and cycle, whose basins may be too thin for it."""
    lows, sides = np.array(portrait.view[::2]), np.diff(portrait.view)[::2]
    count = len(model.variables)
    lows = np.maximum(lows, 0) if model.quadrant else lows
    starts = [lows[:count] + (sides * SKEW)[:count] * shares for shares in product(SHARES, repeat=count)]
    marks = [(one.x, one.y) for one in (*portrait.equilibria, *portrait.pseudo_equilibria)]
    marks += [(one.x[0], one.y[0]) for one in (cycle.strobe or cycle for cycle in portrait.cycles)]
    starts += [(mark + NUDGE * sides * SKEW)[:count] for mark in marks]
    return [tuple(one) for one in starts if all(bound.at(*one) >= 0 for bound in bounds_of(model, values))]


def behaviour(model, orbit, view):
    """From its points alone. None if it is still on its way."""
    count, sides = len(model.variables), np.diff(view)[::2]
    is_point = np.isfinite(orbit.x)
    t, states = orbit.t[is_point], np.array([orbit.x, orbit.y])[:count, is_point] / sides[:count, None]
    if orbit.end == "extinction":
        return loss_of(model, [int(states[:, -1].argmin())])
    if orbit.end == "escape" or (abs(states[:, -1]).max() > 50 and model.id != "damped-pendulum"):
        return WORDS["escapes"]
    if orbit.end not in ("time", "budget"):
        return None
    late = np.array([np.interp(np.linspace(0.7, 1, 6001) * t[-1], t, row) for row in states])
    before, last = np.ptp(late[:, :3000], axis=1).max(), np.ptp(late[:, 3000:], axis=1).max()
    if (np.diff(t[t > 0.7 * t[-1]]) == 0).any() and model.resets:
        return WORDS["is reset"]
    if np.isnan(orbit.x[np.argmax(orbit.t > 0.7 * t[-1]) :]).any() or (last > 3 and model.id == "damped-pendulum"):
        return WORDS["turns"]
    if last < 1e-3:
        lost = [
            place
            for place in range(count)
            if model.quadrant and late[place, -1] < min(2e-3, 0.9 * late[place, 0] + 1e-12)
        ]
        return loss_of(model, lost) if lost else WORDS["rests"]
    return WORDS["swings"] if abs(last / before - 1) < 0.03 else None


def seen_at(model, values):
    first = dynamics.compute_portrait(
        model, values, orbits=[np.mean(np.reshape(model.view, (2, 2)), axis=1)[: len(model.variables)]], seconds=60
    )
    usual = model.time or max(first.orbits[0].t[-1], 60 * max((one.period for one in first.cycles), default=1) / LONGER)
    starts = starts_for(model, parameter_values(model, values), first)
    orbits = [
        dynamics.compute_portrait(
            model, values, orbits=starts[batch : batch + 8], time=LONGER * max(usual, 40), seconds=60
        ).orbits
        for batch in range(0, len(starts), 8)
    ]
    return first.summary, {behaviour(model, orbit, model.view) for batch in orbits for orbit in batch} - {None}


@pytest.mark.parametrize("id", catalogue_ids())
def test_the_sentence_and_each_roomy_region_give_what_orbits_do(id):
    model = dynamics.load_model(id)
    diagram = dynamics.compute_diagram(model, seconds=60)
    regions = compute_regions(model, None, diagram, seconds=60)
    roomy = [region for region in regions.legend if region.window == diagram.window]
    assert roomy
    for region in [None, *roomy]:
        sentence, seen = seen_at(model, dict(zip(diagram.plane, region.at, strict=True)) if region else {})
        assert seen, region
        for in_name, in_sentence in seen:
            assert re.search(in_sentence, sentence), (region, in_name, sentence)
            assert not region or any(re.search(in_name, outcome) for outcome in region.outcomes), (region, in_name)
        for outcome in region.outcomes if region else ():
            assert any(re.search(in_name, outcome) for in_name, _ in seen), (region, outcome, seen)


def outcomes_of(id):
    model = dynamics.load_model(id)
    regions = compute_regions(model, None, dynamics.compute_diagram(model, seconds=60), seconds=60)
    return sorted(region.outcome for region in regions.legend)


@pytest.mark.parametrize(
    ("id", "outcomes"),
    [
        ("mathieu", ["resonant", "stable"]),
        ("phase-oscillators", ["drift", "locked 1:1"]),
        ("damped-pendulum", ["a steady state", "a steady state or θ goes round", "θ goes round"]),
        (
            "competition",
            [
                "first species dies out",
                "first species dies out or second species dies out",
                "second species dies out",
                "steady coexistence",
            ],
        ),
    ],
)
def test_a_plane_has_the_regions_of_the_textbook(id, outcomes):
    assert outcomes_of(id) == outcomes


@pytest.mark.parametrize(
    ("text", "quadrant", "escapes"),
    [
        ("x' = 0.001 x + y; y' = -2 x + 0.001 y", False, True),
        ("x' = y; y' = -x + 0.01 (x^2 - 1) y", False, True),  # from outside its unstable cycle
        ("x' = y; y' = -x - 0.01 (x^2 - 1) y", False, False),
        ("x' = y; y' = -x", False, False),
        ("x' = 1 - x y^2; y' = 1.1 (x y^2 - y)", True, True),  # Selkov's, along the x axis
    ],
)
def test_a_slow_escape_is_in_the_sentence(text, quadrant, escapes):
    assert (
        "run off to infinity" in dynamics.compute_portrait(dynamics.parse_model(text, quadrant=quadrant)).summary
    ) == escapes
