import copy
import io
import pickle
import re
import struct
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
import sympy
from matplotlib.figure import Figure
from matplotlib.text import Text

import dynamics
from dynamics.figures import branch_diagram, paper, publishing, wording
from dynamics.figures.atlas import MOST_CARDS, Ring
from dynamics.figures.text import as_code

WU = dynamics.load_model("fear-saturating")
PAPERS = ["fear-saturating", "fear-effort", "beddington-deangelis", "predator-yield", "delayed-ratio"]


def in_mu(model):
    bt = min(
        (one for one in dynamics.compute_diagram(model, quick=True).points if one.unfolding), key=lambda one: one.p
    )
    return dynamics.compute_diagram(model, unfolding=bt.unfolding, seconds=60)


def saved(result, format, **options):
    result.save(file := io.BytesIO(), format=format, **options)
    return file.getvalue()


def plate_of(result, width=84, **options):
    return publishing.plate_of(result, publishing.Options(seconds=60, **options), width)


def texts_of(result, width=84, **options):
    """Each with its size and its box, in shares of the figure."""
    with paper.house_style():
        figure = paper.lay_out(plate_of(result, width, **options), width * paper.POINTS_A_MM)
        figure.canvas.draw()
        texts = [text for text in figure.findobj(Text) if text.get_text().strip() and text.get_visible()]
        boxes = [text.get_window_extent().transformed(figure.transFigure.inverted()) for text in texts]
    return [(text.get_text(), text.get_fontsize(), box) for text, box in zip(texts, boxes, strict=True)]


@pytest.mark.parametrize("width", [50, 84, 174])
def test_a_figure_has_the_width_that_was_asked_in_every_format(width):
    portrait, points = dynamics.compute_portrait(WU), width * 72 / 25.4
    assert float(re.search(rb'<svg[^>]* width="([\d.]+)pt"', saved(portrait, "svg", width=width))[1]) == pytest.approx(
        points
    )
    pdf = saved(portrait, "pdf", width=width)
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(points)
    assert b"/Type3" not in pdf and b"/Image" not in pdf.replace(b"/ImageB /ImageC /ImageI", b"")
    assert struct.unpack(">I", saved(portrait, "png", width=width)[16:20])[0] == pytest.approx(
        width / 25.4 * 600, abs=1
    )


@pytest.mark.parametrize(
    ("result", "width", "options"),
    [
        (lambda: dynamics.compute_portrait(WU, orbits=[(2, 2)]), 50, {"basins": True}),
        (lambda: dynamics.compute_portrait(WU, view=(1e-3, 20, 1e-3, 5)), 84, {"log": "xy"}),
        (lambda: dynamics.compute_portrait(WU, orbits=[(2, 2)]), 84, {"kind": "series"}),
        (lambda: dynamics.compute_portrait(dynamics.load_model("delayed-ratio")), 84, {"kind": "roots"}),
        (lambda: dynamics.compute_branches(WU, range=(18.5, 20.5)), 84, {}),
        (lambda: dynamics.compute_diagram(dynamics.load_model("beddington-deangelis")), 84, {}),
        (lambda: in_mu(dynamics.load_model("fear-effort")), 60, {}),
        (lambda: in_mu(WU), 110, {"atlas": True}),
    ],
)
def test_all_type_is_at_least_7_pt_on_the_page_and_clear_of_other_type(result, width, options):
    texts = texts_of(result(), width, **options)
    for text, size, box in texts:
        assert size * (0.7 if re.search(r"[_^]\{", text) else 1) >= 7, text
        assert -1e-3 <= box.x0 < box.x1 <= 1.001 and -1e-3 <= box.y0 < box.y1 <= 1.001, text
    shrunk = {text: box.expanded(0.9, 0.6) for text, _, box in texts}
    assert [(one, other) for one, other in combinations(shrunk, 2) if shrunk[one].overlaps(shrunk[other])] == []


@pytest.mark.filterwarnings("error")
def test_every_character_of_a_long_definition_is_in_the_font(caplog):
    texts = [text for text, _, _ in texts_of(in_mu(dynamics.load_model("fear-effort")), 60)]
    assert any("^{4}" in text for text in texts) and not any(text.endswith(("−", "+")) for text in texts)
    assert caplog.messages == []


def test_variables_are_italic_and_the_mu_figure_defines_its_axes():
    texts = [text for text, _, _ in texts_of(in_mu(WU), title=False, legend=False)]
    assert {r"$\mu_{1}$ / $10^{-4}$", r"$\mu_{2}$", r"$\mu_{2}$ = −0.112903 ($s$ − 4)"} <= set(texts)
    assert any(text.startswith(r"$\mu_{1}$ = 0.00287839 ($q$ − 20)") for text in texts)


@pytest.mark.parametrize(
    ("part", "words"), [("title", "Fear and saturating"), ("legend", "Bogdanov-Takens"), ("dot", "the chosen values")]
)
def test_the_title_the_legend_and_the_dot_are_optional(part, words):
    diagram = dynamics.compute_diagram(WU)
    assert [any(words in text for text, _, _ in texts_of(diagram, **{part: is_on})) for is_on in (True, False)] == [
        True,
        False,
    ]


def test_each_kind_of_point_has_a_marker_of_its_own():
    assert len(set(branch_diagram.SYMBOLS.values())) == len(branch_diagram.SYMBOLS)
    assert set(wording.KINDS) - set(branch_diagram.SYMBOLS) == {"NF", "CP", "GH", "NS", "BT3"}
    marks = plate_of(dynamics.compute_diagram(dynamics.load_model("cusp-codim3"))).sheet(400, 300).marks
    symbols = [mark.symbol for mark in marks if hasattr(mark, "symbol")]
    assert len(set(symbols)) == len(symbols) == 3


def test_a_users_text_is_not_read_as_tex():
    model = dynamics.parse_model("x' = -x; y' = -y")
    portrait = dynamics.compute_portrait(dynamics.Model(**vars(model) | {"title": r"$\nonsense{$ 5% \$"}))
    assert r"\$∖nonsense{\$ 5% ∖\$" in [text for text, _, _ in texts_of(portrait)]


@pytest.mark.parametrize("id", PAPERS)
def test_each_card_of_an_atlas_shows_what_it_is_named_for(id):
    cards = {card.label: card for card in plate_of(in_mu(dynamics.load_model(id)), 174, atlas=True).cards}

    def seen(label):
        portrait, frame = cards[label].portrait, cards[label].framing.frame(1, 1)
        points = [point.kind for point in portrait.equilibria if frame.holds(frame.pixels([point.x], [point.y]))[0]]
        paths = [
            path for path in (*portrait.cycles, *portrait.loops) if frame.holds(frame.pixels(path.x, path.y)).all()
        ]
        return sorted(points), [type(path).__name__ for path in paths]

    assert seen("BT")[0] == ["cusp"]
    assert seen("SN+")[0] == seen("SN−")[0] == ["saddle-node"]
    assert seen("H")[0] == ["saddle", "weak focus"]
    assert seen("HL")[1] == ["Loop"]
    regions = [seen(label) for label in cards if label.isdigit()]
    # Where the BT point leaves nothing, the card shows what lies further off, if anything does.
    assert sorted(len(points) for points, _ in regions)[:3] == ([2, 2, 2] if id == "fear-effort" else [0, 2, 2])
    for label, card in cards.items():
        points, paths = seen(label)
        assert card.caption.count("cycle") == paths.count("Cycle"), label
        assert ("saddle" in card.caption) == any("saddle" in kind for kind in points) or "close-up" not in card.note
        assert ("slanted" in card.note) == bool(card.framing.slope)
    assert "close-up" in cards["BT"].note
    assert id == "delayed-ratio" or seen("4")[1] == ["Cycle"]


@pytest.mark.parametrize("id", PAPERS)
def test_the_printed_definition_gives_mu_to_five_digits_of_the_window(id):
    diagram = in_mu(dynamics.load_model(id))
    unfolding, sides = diagram.unfolding, np.diff(diagram.window)[::2]
    formulas = [as_code(note).split(" = ") for note in plate_of(diagram, legend=False).notes]
    for mu in ((0.0, 0.0), diagram.window[::2], diagram.window[1::2]):
        known = dict(zip(diagram.plane, unfolding.from_mu(*mu), strict=True))
        for name, formula in formulas:  # in the order printed, so each name is defined before it is used
            numbers = re.sub(r"\b[a-zA-Z]\w*", lambda match, known=known: f"({float(known[match[0]])!r})", formula)
            known[name] = float(sympy.sympify(numbers))
        assert (abs(np.subtract((known["mu1"], known["mu2"]), mu)) < 2e-5 * sides).all()


def test_an_atlas_needs_no_bt_point_and_no_catalogue():
    model = dynamics.parse_model("x' = 1e4 (a + b x/1e4 - (x/1e4)^3); y' = -y; a = 0; b = 0")
    cards = plate_of(dynamics.compute_diagram(model, window=(-1, 1, -1, 2)), 174, atlas=True).cards
    frames = [(card.framing.frame(1, 1), card.portrait.equilibria) for card in cards]
    assert sorted(
        sum(frame.holds(frame.pixels([one.x], [one.y]))[0] for one in points) for frame, points in frames
    ) == [1, 3]


def test_a_ring_has_a_cell_for_every_card():
    for count in range(1, MOST_CARDS + 1):
        ring = Ring.for_cards(count)
        cells = ring.cells
        assert len(set(cells)) == len(cells) >= count
        assert not any(row in ring.plane_rows and 0 < column < ring.columns - 1 for row, column in cells)


def test_a_result_is_drawn_into_the_users_axes_in_their_coordinates():
    model = dynamics.parse_model("u' = u - v - u (u^2 + v^2); v' = u + v - v (u^2 + v^2)")
    axes = Figure().add_subplot()
    assert dynamics.compute_portrait(model, view=(-2, 2, -1.5, 1.5)).plot(axes) is axes
    (cycle,) = [line for line in axes.lines if line.get_label() == "stable cycle"]
    assert np.nanmax(abs(np.hypot(*cycle.get_data()) - 1)) < 1e-6
    assert (axes.get_xlim(), axes.get_xlabel()) == ((-2, 2), "$u$")


def test_in_a_notebook_each_result_shows_as_its_picture():
    model = dynamics.load_model("brusselator")
    for compute in (dynamics.compute_portrait, dynamics.compute_branches, dynamics.compute_diagram):
        assert compute(model)._repr_png_().startswith(b"\x89PNG")


def test_a_copy_of_a_result_draws_the_same():
    portrait = dynamics.compute_portrait(WU)
    for other in (pickle.loads(pickle.dumps(portrait)), copy.deepcopy(portrait)):
        assert saved(other, "svg", basins=True) == saved(portrait, "svg", basins=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "jpg"}, "svg, png, pdf"),
        ({"width": 20}, "from 50"),
        ({"hide": ["arrows"]}, "arrows"),
        ({"kind": "series"}, "needs an orbit"),
        ({"log": "x"}, "positive"),
    ],
)
def test_a_bad_option_is_named(options, cause):
    portrait = dynamics.compute_portrait(dynamics.load_model("linear"), view=(-2, -1, -1, 1))
    with pytest.raises(dynamics.InputError, match=cause):
        saved(portrait, **{"format": "svg"} | options)


def test_matplotlib_loads_only_for_a_figure():
    code = "import sys, components.application as a; a.create_app(); print('matplotlib' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
