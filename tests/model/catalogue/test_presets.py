"""Open every preset, and check what its caption says, as recorded in its `claims`.

equilibria: the kinds in view, from left to right. Then cycles (their stability, from the narrowest) and loops are
checked too, and must be absent unless listed. attracts, codimension: of the first equilibrium in view.
period (to 2%), turns: of the narrowest cycle. ends: how each orbit ends, or the point where it does.
responses: those to forcing, but for unstable subharmonics. attractors, pseudo_equilibria: their kinds.
points, curves: kinds that the plane must show. branch_points: all the kinds in the one-parameter diagram.
"""

import re

import numpy as np
import pytest

import dynamics
from dynamics.methods.drawing.nouns import noun_of
from dynamics.model.catalogue import catalogue_ids
from dynamics.model.values import parameter_values

MODELS = [dynamics.load_model(id) for id in catalogue_ids()]
PORTRAIT_CLAIMS = {"equilibria", "cycles", "loops", "attracts", "codimension", "period", "turns", "ends"}
PORTRAIT_CLAIMS |= {"responses", "attractors", "pseudo_equilibria"}
DIAGRAM_CLAIMS = {"points", "curves", "branch_points"}


def claiming(keys):
    return [
        pytest.param(model, preset, id=f"{model.id}: {preset.name}")
        for model in MODELS
        for preset in model.presets
        if keys & set(preset.claims)
    ]


def in_view(view, x, y=None):
    y = view[2] if y is None else y
    return bool(np.all((view[0] <= x) & (x <= view[1]) & (view[2] <= y) & (y <= view[3])))


@pytest.mark.parametrize(("model", "preset"), claiming(PORTRAIT_CLAIMS))
def test_portrait_shows_what_the_caption_says(model, preset):
    claims, view = preset.claims, preset.view or model.view
    portrait = dynamics.compute_portrait(model, preset.values, view=view, orbits=preset.orbits, time=preset.time)
    seen = sorted((e for e in portrait.equilibria if in_view(view, e.x, e.y)), key=lambda e: (round(e.x, 9), e.y))
    cycles = sorted(portrait.cycles, key=lambda cycle: (round(np.ptp(cycle.x), 6), cycle.stable))
    if "equilibria" in claims:
        assert [equilibrium.kind for equilibrium in seen] == claims["equilibria"]
        assert ["stable" if cycle.stable else "unstable" for cycle in cycles] == claims.get("cycles", [])
        assert sorted({loop.kind for loop in portrait.loops}) == claims.get("loops", [])
    if "responses" in claims:
        nouns = [noun_of(cycle) for cycle in cycles if cycle.stable or len(cycle.strobe.x) == 1]
        assert sorted(nouns) == sorted(claims["responses"])
        assert [attractor.kind for attractor in portrait.aperiodic_attractors] == claims.get("attractors", [])
        assert all(in_view(view, cycle.strobe.x, cycle.strobe.y) for cycle in cycles)
        cycles = []
    assert [point.kind for point in portrait.pseudo_equilibria] == claims.get("pseudo_equilibria", [])
    for name in {"attracts", "codimension"} & set(claims):
        assert getattr(seen[0], name) == claims[name]
    if "period" in claims:
        assert cycles[0].period == pytest.approx(claims["period"], rel=0.02)
    if "turns" in claims:
        angles = np.unwrap(np.arctan2(cycles[-1].y - seen[-1].y, cycles[-1].x - seen[-1].x))
        assert abs(angles[-1] - angles[0]) / (2 * np.pi) == pytest.approx(claims["turns"], abs=0.01)
    for orbit, end in zip(portrait.orbits, claims["ends"], strict=True) if "ends" in claims else ():
        if isinstance(end, str):
            assert orbit.end == end
        else:
            assert [orbit.x[-1], orbit.y[-1]] == pytest.approx(end, abs=1e-3)

    # A cycle is either framed, and wide enough to see, or surrounds the whole view.
    for cycle in (cycle for cycle in cycles if cycle.winding == (1, 0)):
        assert in_view(view, 0, cycle.y)
    for cycle in (cycle for cycle in cycles if not any(cycle.winding)):
        width = np.ptp(cycle.x) / (view[1] - view[0])
        assert width > 10 or (width > 0.05 and in_view(view, cycle.x, cycle.y))
        if preset.slant and width < 10:
            slope, low, high = preset.slant
            assert in_view((*view[:2], low, high), cycle.x, cycle.y - slope * cycle.x)


@pytest.mark.parametrize(("model", "preset"), claiming({"points", "curves"}))
def test_plane_shows_what_the_caption_says(model, preset):
    diagram = dynamics.compute_diagram(model, preset.values, plane=preset.plane, window=preset.window, seconds=60)
    assert set(preset.claims["points"]) <= {point.kind for point in diagram.points}
    assert set(preset.claims["curves"]) <= {curve.kind for curve in diagram.curves if not curve.asymptotic}


@pytest.mark.parametrize("model", [model for model in MODELS if model.plane], ids=lambda model: model.id)
def test_no_plane_opens_with_a_curve_that_was_lost(model):
    planes = {(None, None): None} | {(one.plane, one.window): one.values for one in model.presets if one.window}
    for (plane, window), values in planes.items():
        diagram = dynamics.compute_diagram(model, values, plane=plane, window=window, seconds=60)
        assert not [doubt for doubt in diagram.doubts if re.search("lost|budget|not-|unexplained", doubt.code)]


@pytest.mark.parametrize(("model", "preset"), claiming({"branch_points"}))
def test_branches_show_what_the_caption_says(model, preset):
    branches = dynamics.compute_branches(model, preset.values, vary=preset.vary or model.vary, range=preset.range)
    assert [point.kind for point in branches.points] == preset.claims["branch_points"]


@pytest.mark.parametrize("model", MODELS, ids=catalogue_ids())
def test_presets_are_complete_and_framed(model):
    assert len({preset.name for preset in model.presets}) == len(model.presets) > 0
    for preset in model.presets:
        assert preset.caption and preset.claims and set(preset.claims) <= PORTRAIT_CLAIMS | DIAGRAM_CLAIMS
        assert preset.note or not preset.variant
        assert all(in_view(preset.view or model.view, *start) for start in preset.orbits), preset.name
        values, window = parameter_values(model, preset.values), preset.window or model.window
        assert in_view(window, *(values[name] for name in preset.plane or model.plane)), preset.name
        low, high = preset.range or model.range
        assert low <= values[preset.vary or model.vary] <= high, preset.name


def test_every_figure_of_the_papers_has_a_preset():
    found = {re.match(r"\w+ Fig\. [\d.]+", p.figure)[0] for model in MODELS for p in model.presets if p.figure}
    figures = {
        "Wu": "2 4 5 6 7 8",
        "Yu": "1 2 3 4 5 6 7 8",
        "Lee": "4.1 4.2 4.3",
        "Huang": "1 2 3 4 5",
        "Dai": "1 2 3 4",
    }
    assert found == {f"{author} Fig. {number}" for author, numbers in figures.items() for number in numbers.split()}
