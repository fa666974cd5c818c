"""The simplest pictures, judged by what is drawn."""

import numpy as np
import pytest

import dynamics
from dynamics.figures import publishing
from dynamics.figures.framed import Framed
from dynamics.figures.framing import Framing, path_framing
from dynamics.figures.style import Line, Markers
from dynamics.methods.lines import nearest_on

VAN_DER_POL = "x' = y; y' = mu (1 - x^2) y - x; mu = 1"


def sheet_of(result, size=(460, 520), **options):
    return publishing.plate_of(result, publishing.Options(**options), 84).sheet(*size)


def lines_of(sheet, *colours):
    return [mark for mark in sheet.marks if isinstance(mark, Line) and mark.colour in colours]


def gap(spot, lines):
    """In pixels."""
    runs = [line.points[run] for line in lines for run in np.ma.clump_unmasked(np.ma.masked_invalid(line.points))]
    point = np.array([spot.real, spot.imag])
    return min(nearest_on(np.column_stack([run.real, run.imag]), point).distance for run in runs)


def last_point(line):
    return line.points[np.isfinite(line.points)][-1]


@pytest.mark.parametrize(
    ("id", "values", "start"),
    [
        ("van-der-pol", {}, (0.1, 0)),
        ("van-der-pol", {"mu": 0.05}, (0.1, 0)),  # some forty turns
        ("brusselator", {"b": 2.05}, (1.01, 2.05)),
        ("linear", {"a": 0.18}, (1.5, 1)),
        ("delayed-logistic", {}, (0.9,)),
        ("delayed-ratio", {}, (0.2, 0.14)),
        ("forced-duffing", {}, (1.3, 0.6)),
        ("driven-pendulum", {}, (-3, 3.3)),
        ("dry-friction", {}, (-1, -0.5)),
    ],
)
def test_an_orbit_is_in_full_ink_until_it_meets_its_attractor(id, values, start):
    portrait = dynamics.compute_portrait(dynamics.load_model(id), values, orbits=[start], seconds=60)
    sheet = sheet_of(portrait)
    (ink,) = lines_of(sheet, "ink")
    assert (ink.name, ink.opacity) == ("orbit", 1) and ink.width >= 0.8
    sinks = [sheet.frame.pixels([point.x], [point.y])[0] for point in portrait.equilibria if point.attracts]
    cycles = [line for line in lines_of(sheet, "purple") if line.name.startswith("stable")]
    end = last_point(ink)
    assert min([*(abs(end - sink) - 3 for sink in sinks), *([gap(end, cycles)] if cycles else [])]) < 3


def test_running_on_is_for_the_picture_alone():
    model = dynamics.load_model("van-der-pol")
    (orbit,) = dynamics.compute_portrait(model, {"mu": 0.05}, orbits=[(0.1, 0)]).orbits
    assert orbit.t[-1] == 80 < orbit.onward.t[-1]


def test_an_orbit_that_is_given_too_little_time_ends_in_an_arrow():
    sheet = sheet_of(dynamics.compute_portrait(dynamics.load_model("van-der-pol"), orbits=[(0.1, 0)], time=4))
    end = last_point(*lines_of(sheet, "ink"))
    arrows = [mark for mark in sheet.marks if isinstance(mark, Markers) and mark.symbol == "arrow"]
    assert min(abs(mark.points - end).min() for mark in arrows) < 0.2


@pytest.mark.parametrize("id", ["rosenzweig-macarthur", "bogdanov-takens", "predator-yield"])
def test_a_fading_separatrix_is_in_one_piece(id):
    portrait = dynamics.compute_portrait(dynamics.load_model(id))
    sheet = sheet_of(portrait)
    lines = lines_of(sheet, "red", "blue")
    assert len({line.opacity for line in lines}) > 1
    for one in portrait.separatrices:
        spots = sheet.frame.pixels(one.x, one.y)
        assert max((gap(spot, lines) for spot in spots[sheet.frame.holds(spots)][::5]), default=0) < 0.3


def test_a_time_series_opens_on_a_few_periods_unless_a_time_is_chosen():
    model = dynamics.load_model("van-der-pol")
    portrait = dynamics.compute_portrait(model, orbits=[(0.1, 0)])
    assert 4 < sheet_of(portrait, kind="series").frame.box[1] / portrait.cycles[0].period < 8
    assert sheet_of(dynamics.compute_portrait(model, orbits=[(0.1, 0)], time=200), kind="series").frame.box[1] == 200


@pytest.mark.parametrize(
    ("text", "centre", "amplitude"),
    [
        (VAN_DER_POL, 0, 2),
        ("x' = y; y' = (mu - 0.25) (1 - x^2) y - x; mu = 1", 0.25, 2),
        ("x' = y; y' = mu (1 - y^2) y - x; mu = 1", 0, 2 / 3**0.5),
        ("x' = y; y' = mu (1 - (x/300)^2) y - x; mu = 1", 0, 600),
    ],
)
@pytest.mark.parametrize("span", [(-1, 2), (-0.5, 1.3)])
def test_a_family_of_closed_orbits_is_neutral_has_no_fold_and_sets_no_frame(text, centre, amplitude, span):
    branches = dynamics.compute_branches(dynamics.parse_model(text), vary="mu", range=span)
    (hopf,) = branches.points
    assert (hopf.kind, hopf.coefficients["l1"], branches.warnings) == ("H", 0, ())
    assert hopf.p[0] == pytest.approx(centre, rel=1e-14, abs=0)
    assert [family.p for family in branches.closed_families] == [hopf.p[0]]
    assert sorted((one.stable, one.p.min(), one.p.max()) for one in branches.cycles) == [
        (False, span[0], pytest.approx(centre, abs=1e-14)),
        (True, pytest.approx(centre, abs=1e-14), span[1]),
    ]
    # By averaging, the limit cycles leave the family at this amplitude.
    assert [one.x_max.min() for one in branches.cycles] == pytest.approx([amplitude] * 2, rel=2e-3)
    assert sheet_of(branches).frame.box[3] < 1.5 * amplitude


@pytest.mark.parametrize(
    ("id", "where"),
    [
        ("forced-duffing", {}),
        ("dry-friction", {}),
        ("phase-oscillators", {}),
        ("phase-oscillators", {"vary": "omega", "range": (0, 2)}),
        ("cusp-codim3", {}),
        ("mackey-glass", {}),
        ("morris-lecar", {}),
    ],
)
def test_a_bifurcation_of_cycles_is_marked_where_its_branch_changes(id, where):
    model = dynamics.load_model(id)
    branches = dynamics.compute_branches(model, seconds=60, **where)
    for measure in ("x", "y", "period") if len(model.variables) > 1 else ("x", "period"):
        sheet = sheet_of(branches, measure=measure)
        marks = [mark for mark in sheet.marks if mark.name.startswith(("LPC", "PD"))]
        assert marks
        for spot in (spot for mark in marks for spot in mark.points):
            for dash in ("solid", "dashed"):
                assert gap(spot, [line for line in lines_of(sheet, "purple", "blue") if line.dash == dash]) < 1


def test_a_rotation_is_drawn_by_its_mean_speed():
    model = dynamics.parse_model("x' = I - sin(x); I = 1.5", circle="x")
    sheet = sheet_of(dynamics.compute_branches(model, vary="I", range=(0, 3)))
    (line,) = lines_of(sheet, "blue")
    drive, speed = sheet.frame.axes(line.points[np.isfinite(line.points)])
    assert speed[drive > 1.01] == pytest.approx(np.sqrt(drive[drive > 1.01] ** 2 - 1), rel=1e-4)
    assert "mean speed" in sheet.titles[1]


@pytest.mark.parametrize(("sign", "dash", "verb"), [(1, "dashed", "repels"), (-1, "solid", "attracts")])
def test_a_loop_is_solid_only_if_it_attracts(sign, dash, verb):
    takens = dynamics.parse_model(f"x' = y; y' = m + ({0.3 * sign}) y + x^2 + ({sign}) x y; m = -0.1")
    (loop,) = (
        one for one in dynamics.compute_branches(takens, vary="m", range=(-0.3, -0.05)).points if one.kind == "HL"
    )
    portrait = dynamics.compute_portrait(takens, {"m": loop.p[0]})
    assert [(line.name, line.dash) for line in lines_of(sheet_of(portrait), "purple")] == [
        (f"homoclinic loop, {verb}", dash)
    ]
    assert ("onto the loop" in portrait.summary) == (verb == "attracts")


@pytest.mark.parametrize("size", [(460, 520), (900, 300)])
def test_a_circle_is_round_in_a_polar_picture(size):
    model = dynamics.parse_model("r' = r (1 - r^2); theta' = 1", polar=True)
    (cycle,) = lines_of(sheet_of(dynamics.compute_portrait(model, view=(-2, 2, -1.5, 1.5)), size), "purple")
    points = cycle.points[np.isfinite(cycle.points)]
    assert np.ptp(points.real) == pytest.approx(np.ptp(points.imag), abs=1)


def test_an_epidemic_has_no_field_where_the_recovered_would_be_negative():
    sheet = sheet_of(dynamics.compute_portrait(dynamics.load_model("sirs")))
    for line in lines_of(sheet, "faint", "mist", "amber", "green", "blue", "red"):
        susceptible, infected = sheet.frame.axes(line.points)
        assert np.nanmax(susceptible + infected) < 1 + 0.02 * (line.colour == "faint") + 1e-9  # half an arrow


def test_the_legend_names_only_what_is_in_the_frame():
    model = dynamics.load_model("van-der-pol")
    # The cycle passes just outside, where lines are kept for a pan.
    names = [mark.name for mark in sheet_of(dynamics.compute_portrait(model, view=(1, 1.9, -0.1, 0.1))).marks]
    assert "stable cycle" not in names
    assert "stable cycle" in [mark.name for mark in sheet_of(dynamics.compute_portrait(model)).marks]


def test_a_close_up_speaks_of_what_it_holds():
    model = dynamics.load_model("fear-effort")
    portrait = dynamics.compute_portrait(model)
    source, _, sink = portrait.equilibria[:3]

    def sentence(framing):
        return Framed(model, portrait, framing.frame(460, 520)).sentence()

    assert sentence(path_framing(*portrait.cycles)) == portrait.summary
    assert sentence(Framing((source.x - 1e-3, source.x + 1e-3, source.y - 1e-4, source.y + 1e-4))) == (
        "In this close-up, an unstable focus: prey and predator leave the frame."
    )
    assert sentence(Framing((sink.x - 1e-3, sink.x + 1e-3, sink.y - 1e-4, sink.y + 1e-4))) == (
        "In this close-up, a stable focus: prey and predator settle together at (0.457, 0.132)."
    )


def test_a_seasonal_epidemic_shows_where_it_comes_to_rest():
    model = dynamics.parse_model("S' = -2 (1 + 0.3 cos(t)) S I; I' = 2 (1 + 0.3 cos(t)) S I - 0.4 I", quadrant=True)
    sheet = sheet_of(dynamics.compute_portrait(model))
    attracting = [line for line in lines_of(sheet, "ink") if line.name == "equilibria that attract"]
    below, above = sheet.frame.pixels(np.array([0.1, 0.3]), np.zeros(2))
    assert gap(below, attracting) < 1
    assert gap(above, attracting) > 20
