from itertools import combinations

import numpy as np
import pytest

import dynamics
from dynamics.entry.regions import compute_regions
from dynamics.figures.frame import Frame
from dynamics.figures.labels import Labels, half_size, half_size_of_lines
from dynamics.figures.plane import PlaneAxes, plane_sheet
from dynamics.figures.style import Style
from dynamics.figures.text import mathtext, plain
from dynamics.figures.ticks import ticks


def assert_apart_and_inside(labels, frame, scale):
    halves = [
        half_size_of_lines([label.text], scale) - 1e-9j if " " in label.text else half_size(label.text, scale)
        for label in labels
    ]
    for (one, half), (other, other_half) in combinations(zip(labels, halves, strict=True), 2):
        gap, needed = one.centre - other.centre, half + other_half
        assert abs(gap.real) >= needed.real or abs(gap.imag) >= needed.imag, (one, other)
    assert all(
        frame.holds([label.centre - half, label.centre + half]).all()
        for label, half in zip(labels, halves, strict=True)
    )


@pytest.mark.parametrize("spot", [0, 200 + 150j, 400 + 300j])
def test_twenty_labels_of_one_spot_all_find_room(spot):
    frame = Frame((0, 1, 0, 1), 400, 300)
    labels = Labels(frame, 1.0)
    for number in range(20):
        labels.beside(np.array([spot], complex), f"SNIC{number}", "ink")
    assert len(labels.placed) == 20 and len(labels.leaders) >= 16
    assert_apart_and_inside(labels.placed, frame, 1.0)


@pytest.mark.parametrize("id", ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield"])
def test_every_curve_point_and_region_keeps_its_label_through_zooms(id):
    model = dynamics.load_model(id)
    centre = next(point.p for point in dynamics.compute_diagram(model, quick=True).points if point.kind == "BT")
    for zoom in (1, 4, 32):
        window = [centre[side // 2] + (end - centre[side // 2]) / zoom for side, end in enumerate(model.window)]
        diagram = dynamics.compute_diagram(model, window=window, seconds=60)
        regions = compute_regions(model, None, diagram, seconds=60)
        wanted = {one.kind for one in (*diagram.points, *(curve for curve in diagram.curves if not curve.asymptotic))}
        for size, scale in (((440, 360), 1.0), ((400, 280), 1.45), ((290, 250), 1.0)):
            sheet = plane_sheet(
                PlaneAxes(diagram), size, Style(scale=scale), regions=regions, dot=centre, draws_dot=False
            )
            heads = {label.text.partition(":")[0] for label in sheet.labels.placed if not label.text.startswith("or ")}
            assert heads == wanted | set(map(str, range(1, len(regions.legend) + 1)))
            assert_apart_and_inside(sheet.labels.placed, sheet.frame, scale)


@pytest.mark.parametrize(
    ("low", "high", "title", "texts"),
    [
        (0, 3.9, "x", ["0", "1", "2", "3"]),
        (-5.2e-4, 1e-4, "x / 10⁻⁴", ["−4", "−2", "0"]),
        (0, 3e7, "x / 10⁷", ["0", "1", "2", "3"]),
        (1000, 1000.0005, "(x − 1000) / 10⁻⁴", ["0", "1", "2", "3", "4", "5"]),
        (-0.3, 0.11, "x", ["−0.3", "−0.2", "−0.1", "0", "0.1"]),
    ],
)
def test_ticks_are_short_and_their_title_says_what_they_count(low, high, title, texts):
    made = ticks(low, high, 4, "x", is_logarithmic=False)
    assert plain(made.title) == title
    assert [text for value, text in zip(made.values, made.texts, strict=True) if low <= value <= high] == texts


def test_powers_of_ten_are_typeset():
    made = ticks(1e-4, 1, 5, "x", is_logarithmic=True)
    assert mathtext(made.texts[made.values.index(1e-3)]) == "$10^{-3}$"
    assert mathtext("a = 2.5e−7, b = 1e12, c2e5") == "a = 2.5×$10^{-7}$, b = $10^{12}$, c2e5"
