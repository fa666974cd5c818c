"""What people copy from pages and papers, and the guesses that the reader owns up to."""

import pytest

from dynamics import parse_model
from dynamics.model.decoding import file_text
from tests.model.code.test_scripts import field_of

DAMPED = "x' = y; y' = -x - y/2"


def assert_same(model, typed):
    plain = parse_model(typed)
    assert (len(model.names), field_of(model)) == (len(plain.names), pytest.approx(field_of(plain)))


@pytest.mark.parametrize(
    "text",
    [
        r"{\displaystyle {\begin{aligned}{\frac {dx}{dt}}&=y,\\[6pt]"
        r"{\frac {dy}{dt}}&=-x-{\frac {y}{2}}.\end{aligned}}}",
        r"x ˙ = y , {\displaystyle {\begin{aligned}{\dot {x}}&=y\\{\dot {y}}&=-x-{y \over 2}\end{aligned}}}",
        r"{\displaystyle {d^{2}x \over dt^{2}}+{1 \over 2}{dx \over dt}+x=0}",
        r"\frac{{\rm d}x}{{\rm d}t} = \ell \\ {\frac {\mathrm {d} \ell }{\mathrm {d} t}} = -x - \ell/2",
        r"\dot{x} = \bar{g}_{\rm K} \\ \frac{d\bar{g}_{\rm K}}{dt} = -x - {\bar {g}}_{\text{K}}/2",
        "x^'=y\n(dy)/(dt)=-x-y/2",
        "{█(dx/dt=y@dy/dt=-〖x+y/2〗)┤",
        "x ̇=y\ny ̇=-x-y/2",
        "(x', y') = (y, -x - y/2)",
        "d/dt [x; y] = [y; -x] - 0.5 [0; y]",
        r"\begin{pmatrix} \dot x \\ \dot y \end{pmatrix} = \begin{pmatrix} 0 & 1 \\ -1 & -1/2 \end{pmatrix}"
        r" \begin{pmatrix} x \\ y \end{pmatrix}",
        "x' = f(x,y) = y\ny' = -x - y/2 =: g(x, y)",
        "dx/dt = x' = y\ny' = -x - y/2",
        "d[A]/dt = [AB]\nd[AB]/dt = -[A] - [AB]/2",
        "• x' = y\n• y' = -x - y/2",
        "1) x' = y\n2) y' = -x - y/2",
        "```\n* x' = y\n* y' = -x - y/2\n```",
        "dy(1) = y(2);\ndy(2) = -y(1) - y(2)/2;",
    ],
)
def test_a_notation_is_read_with_no_warning(text):
    model = parse_model(text)
    assert_same(model, DAMPED)
    assert model.warnings == ()


@pytest.mark.parametrize(
    ("text", "as_read", "other"),
    [
        ("x' = e x", "x' = exp(1) x", "x' = a x"),
        ("x' = 1 - kx*x", "x' = 1 - k x^2", "x' = 1 - a x"),
        ("E' = wEE E", "x' = w x^3", "x' = w x"),
        ("x' = y (1.4)\ny' = -x - 0.5*y (1.5)", "x' = 1.4 y; y' = -x - 0.75 y", DAMPED),
        ("1. x' = y\n2. y' = -x - y/2", "x' = y; y' = -x/2 - y/4", DAMPED),
        ("- x' = y\n- y' = -x - y/2", "x' = -y; y' = x + y/2", DAMPED),
        ("x' = E - x\nE = -60 mV", "x' = -60 a - x", "x' = a - x; a = -60"),
        ("dx1 = x(2);\ndx2 = -x(1) - 0.5*x(2);", "u' = 2x; v' = -2x", DAMPED),
        ("x' = 1 − xy2\ny' = -y", "x' = 1 - a; y' = -y", "x' = 1 - x y^2; y' = -y"),
        ("x' = k x; k = 10-3", "x' = k x; k = 7", "x' = k x; k = 0.001"),
        ("x' = y\ny' = -х - y/2", "x' = y; y' = -a - y/2", DAMPED),
        (r"\dot x = -k_ax", "x' = -a", "x' = -a x"),
        ("x' = exp(-kt)", "x' = exp(-a)", "x' = exp(-k t)"),
        ("dx/dτ = sin(τ)", "x' = sin(a)", "x' = sin(t)"),
        (r"\frac{dx}{d\tau} = \sin(\tau)", "x' = sin(a)", "x' = sin(t)"),
        ("x'[t] == E^x[t]", "x' = a^x", "x' = exp(x)"),
    ],
)
def test_a_guess_keeps_its_reading_and_offers_the_other(text, as_read, other):
    model = parse_model(text)
    (guess,) = model.reading.guesses
    assert_same(model, as_read)
    assert model.warnings == (guess.message,)
    rewritten = parse_model(guess.rewritten)
    assert_same(rewritten, other)
    assert rewritten.warnings == ()


@pytest.mark.parametrize(
    "text",
    [
        "x' = xy - bx; y' = -y",
        "N' = rN(1 - N/K)",
        "x' = e^-x + x e^{2x}",
        "x' = e x; e = 0.5",
        "x' = a*x*(1 - x) + sin (2)  # kx*x, e, (1.4)",
        "x' = b x; b = 2a; a = 1",
        "x' = V_max x/(K_m + x) - k1 x",
        "x1' = x2; x2' = -x1; x1(0) = 1",
        "-x' = y\ny' = x",
        "х' = у; у' = -х",
        "dx/dτ = -x",
        "x' = -x + cos(wt)",
    ],
)
def test_plain_text_has_no_warning(text):
    assert parse_model(text).warnings == ()


@pytest.mark.parametrize(
    ("line", "names", "words"),
    [
        ("o my.opt", ("a",), None),
        ("par1-3 b=2", ("a", "b"), None),
        ("param x(0)=3", ("a",), "no effect"),
        ("circular layout", ("a",), "is skipped"),
        ("@ total=2000000", ("a",), "cut to the limit"),
    ],
)
def test_lines_that_xppaut_lets_pass(line, names, words):
    model = parse_model(f"x'=y\ny'=-a*x\npar a=2\n{line}\ndone")
    assert model.names == names and (model.time or 0) <= 1e6
    assert [words in warning for warning in model.warnings] == [True] * bool(words)


def test_the_ending_of_a_file_says_that_it_is_xppaut():
    assert [field_of(parse_model(file_text(name, b"x'=2^3^2"))) for name in ("a.ODE", "a.txt")] == [[64], [512]]
