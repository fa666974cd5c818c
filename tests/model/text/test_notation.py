import math

import pytest

from dynamics import parse_model
from dynamics.model.expression import X, constant
from tests.model.field import rates

x, y = 0.7, 1.9

LOTKA_VOLTERRA = [
    "x' = a*x - x*y; y' = x*y - b*y; a=3; b=2",
    "dx/dt = 3x - x y\ndy/dt = xy - 2y",
    "d/dt x = x(3 - y), d/dt y = y[x - 2].",
    "∂x/∂t = 3x − xy\n∂y/∂t = xy – 2y",
    "dx(t)/dt = 3x(t) - x(t)y(t)\ny'(t) = y(t)(x(t) - 2)",
    "ẋ = α·x − x×y\nẏ = x·y − β·y\nα = 3, β = 2",
    "x\u0307 = alpha x - xy; y˙ = xy - βy; α=3 beta=2",
    "𝑥′ = 3𝑥 − 𝑥𝑦,   (1.1)\n𝑦′ = 𝑥𝑦 − 2𝑦",
    "\ufeffx’ = x*(3-y)\r\n\r\ny′ = y*(x-2)\r\n",
    "x' = x*(3-y)\ry'\u00a0=\ty*(x-2)",
    r"\dot{x} = \frac{6x}{2} - xy \\ \dot{y} = y\left(x - \lambda\right); \lambda = 2",
    r"\begin{align} \frac{\mathrm{d}x}{\mathrm{d}t} &= 3\,x - x\cdot y, \label{a}\\ \dot y &= xy-\frac42y \end{align}",
    r"$$\left\{\begin{array}{ll} x^{\prime} = \mu_{1}x - xy \\[2mm] y' = (x-k_\text{off})y \end{array}\right.$$"
    "\nwhere μ₁ = 3 and k_off = 2",
    r"\begin{cases}\dot{N}_1 = 3N_1 - N_1N_2 \\ \dot{N_2} = N_{1} N_{2} - 2 N_2\end{cases}",
    "ẋ₁ = 3x₁ − x₁x₂; ẋ₂ = x1 x2 − 2x_2",
    "S' = gamma*S - S*I; I' = beta*S*I/N - lambda*E*I; gamma=3; beta=2; N=2; lambda=1; E=2",
    "x' = grow(x) - eaten; y' = eaten - 2*y; eaten = meet(y, x); meet(x, y) = x y; grow(u) = 3*u",
    "prey' = 3 prey - prey predator  # births\npredator' = preypredator - 2predator // deaths",
    "x' = 3x -\n  x y\ny' = (x y\n  - y)\n  - y",
    "dxdt = 3x - xy; dydt = xy - 2y",
    "u_t = 3u - uv; v_t = uv - 2v",
    "dx/ds = 3x - x.*y; dy/ds = xy - 2y",
    "{x'[t] == 3 x[t] - x[t] y[t], y'[t] == y[t] (x[t] - 2)}",
    r"v' = m_\infty(v) - g_L(v - 0)w; w' = vw - 2w; m∞(u) = 3u; g_L = 1",
    "a ẋ = 6x - 2xy\np y' = xy - 2y\na = 2\np = 1",
    "xdot = 3x - xy; ydot = xy - 2y",
    "2 x' = 6x - 2xy; y' + 2y = xy",
    "εx' = 1.5x - 0.5xy; y' = -x' + 3x - 2y; ε = 1/2",
    "x' = ex - xy; y' = xy - pi y; e := 3; π = 2",
]


@pytest.mark.parametrize("text", LOTKA_VOLTERRA)
def test_one_system_in_many_notations(text):
    assert rates(parse_model(text), x, y) == pytest.approx((3 * x - x * y, x * y - 2 * y), rel=1e-14)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2", -(x**2)),
        ("2^3^2", 512),
        ("x**-2", x**-2),
        ("x²y⁻¹", x**2 / y),
        ("xy^2", x * y**2),
        ("x^2y", x**2 * y),
        ("x/y/2*3", x / y / 2 * 3),
        ("x*-y - -1", 1 - x * y),
        ("1/2 x + ½y", (x + y) / 2),
        ("x/(1 + x) y", x / (1 + x) * y),
        ("(x + 1)(y - 1)", (x + 1) * (y - 1)),
        ("2e-3x + 2e^1 - x", 0.002 * x + 2 * math.e - x),
        ("e^-x + e^{2y} + 2πx", math.exp(-x) + math.exp(2 * y) + 2 * math.pi * x),
        ("xe^{-x} + xye^y", x * math.exp(-x) + x * y * math.exp(y)),
        ("np.sin(x) + abs y + x.^2", math.sin(x) + y + x**2),
        (r"2\begin{cases} 1, & x>=1 \\ y & \text{if } x \ge 0, \\ 0 & \text{otherwise}\end{cases}", 2 * y),
        ("sin x cos 2y", math.sin(x) * math.cos(2 * y)),
        ("ysin(x) + sinx", (y + 1) * math.sin(x)),
        (r"\sin^2 x + sin(y)^2 + cos²(x)", 1 + math.sin(y) ** 2),
        (r"√x + \sqrt{y} + \sqrt[3]{-x} + \sqrt[4]{y}", x**0.5 + y**0.5 - x ** (1 / 3) + y**0.25),
        (r"ln(x) + \log_{10}(y) + Exp(x)", math.log(x) + math.log10(y) + math.exp(x)),
        (r"x|x - y| + \left|1 - |y|\right|", x * (y - x) + y - 1),
        ("min(x, y, 1) + max(0,1) + mod(-x, 1) + ceil(x)", x + 1 + (1 - x) + 1),
        ("heav(0) + heav(-x) + sign(0) + sgn(-y)", 0),
        ("if x > 1 then 5 else 2 + y", 2 + y),
        ("if(x < 1)then(5)else(2) + y", 5 + y),
        ("if(0 < x <= 1 and y != 2, 3, 4) + (x >= 1 or y == 1.9)", 4),
        ("atan2(y, -x) + atan2(-x, -y) + atan2(x, y)", math.atan2(y, -x) + math.atan2(-x, -y) + math.atan2(x, y)),
        ("asinh(-x) + arccosh(y) + atanh(x)", math.asinh(-x) + math.acosh(y) + math.atanh(x)),
        ("sech(x) + cot(y) + erfc(x)", 1 / math.cosh(x) + 1 / math.tan(y) + math.erfc(x)),
    ],
)
def test_formula(formula, value):
    model = parse_model(f"x' = {formula}\ny' = x")
    assert (model.names, model.warnings) == ((), ())
    assert rates(model, x, y)[0] == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "x'' + 0.2x' + 3x = 0",
        "ẍ = -0.2ẋ - 3x",
        "d²x/dt² + 0.2 dx/dt = -3x",
        r"\frac{d^2\theta}{dt^2} + 0.2\dot\theta + 3\theta = 0",
        "mx'' + cx' + kx = 0; m = 2; c = 0.4; k = 6",
        "0 = 5u″ + u′ + 15u",
    ],
)
def test_second_order_equation(text):
    assert rates(parse_model(text), x, y) == pytest.approx((y, -0.2 * y - 3 * x))


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("x' = Ax + By; y' = bxy", ("A", "B", "b")),
        ("x' = Iapp - x; y' = gK y", ("Iapp", "gK")),
        ("x' = eta - xi; y' = a i; e = 1; t = 2", ("e", "t", "eta", "xi", "a", "i")),
        ("x' = αβx + mux; y' = k_1x + μ₂", ("alpha", "beta", "mu", "k_1", "mu_2")),
        ("x' = a b; y' = x; b = 2a; c = sqrt(2)", ("c", "a")),
    ],
)
def test_free_names_become_parameters(text, names):
    assert parse_model(text).names == names


@pytest.mark.parametrize(("formula", "word"), [("abx", "abx"), ("x2", "x2"), ("sigmoid(2x)", "sigmoid")])
def test_doubtful_reading_is_announced(formula, word):
    assert word in parse_model(f"x' = {formula}; y' = x").warnings[0]


def test_variable_in_the_wrong_case_is_announced():
    assert "case matters" in parse_model("X' = y; Y' = -x").warnings[0]


def test_delay():
    model = parse_model("x' = x(t - τ) y; y' = delay(y, tau) - y(t)")
    assert (model.delay, rates(model, x, y, delayed=(5, 7))) == ("tau", (5 * y, 7 - y))


def test_delay_written_as_a_number_gets_a_slider():
    model = parse_model("x' = -x(t - 1.5)/tau; y' = x(t - 3/2)")
    assert (model.delay, model.parameters[-1].default) == ("tau1", "1.5")


def test_rational_constants_are_exact():
    assert parse_model("x' = (0.1 + 0.2 - 0.3) y + x; y' = 1/3*3 - 0.9").rates == (X, constant(0.1))


def test_starting_point_and_meaning():
    model = parse_model("x'' = -k x\nk = 4  # stiffness\nx(0) = 1, x'(0) = -2")
    assert (model.orbits, model.parameters[0].meaning) == (((1, -2),), "stiffness")


def test_same_text_gives_the_same_model():
    assert parse_model("x' = y; y' = -x") is parse_model("x' = y; y' = -x", quadrant=False)
    assert parse_model("x' = y; y' = -x", quadrant=True).quadrant
