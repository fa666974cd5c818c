"""Scripts in five languages. Each must give the field that its own language would compute."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dynamics import InputError, parse_model
from dynamics.model.expression import TIME, X, Y, evaluate, symbol
from dynamics.model.values import parameter_values
from tests.model.code.printing import DIALECTS, TREES, VALUES, value_of
from tests.model.field import rates

seeded = settings(max_examples=80, derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("language", DIALECTS)
@seeded
@given(TREES, TREES)
def test_a_random_model_reads_back_the_same(language, first, second):
    model = parse_model(DIALECTS[language].whole(first, second))
    assert (model.reading.notation, model.orbits, model.time, model.warnings) == (language, ((1, 2),), 9, ())
    assert parameter_values(model).items() <= VALUES.items()
    for read in (model, typed := parse_model(model.reading.typed)):
        assert rates(read, VALUES["x"], VALUES["y"]) == pytest.approx([value_of(first), value_of(second)], abs=1e-12)
    assert typed.warnings == ()


EXAMPLES = [dialect.whole(("*", "a", "x"), ("sin", ("-", "y", "kx"))) for dialect in DIALECTS.values()]
PIECES = sorted({*(piece for text in EXAMPLES for piece in re.findall(r"\w+|\W", text)), *"'\"@:%#\\~&|<>"})
PIECES += ["if ", "else", "for ", "return", "end", "...", "->", "lambda ", "1e999", "-1", "[]", "()", "{}", "global "]


@settings(seeded, max_examples=500)
@given(
    st.sampled_from(EXAMPLES),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 3), st.sampled_from(PIECES)), max_size=3),
)
def test_a_damaged_script_gives_a_model_or_a_placed_error(text, changes):
    pieces = re.findall(r"\w+|\W", text)
    for share, count, piece in changes:
        place = int(share * len(pieces))
        pieces[place : place + count] = [piece]
    try:
        assert parse_model("".join(pieces)).variables
    except InputError as error:
        assert error.line >= 1


def field_of(model, x=0.7, y=1.9, t=0.3):
    values = {symbol(name): value for name, value in parameter_values(model).items()} | {X: x, Y: y, TIME: t}
    return [evaluate(rate, values) for rate in model.rates[: len(model.variables)]]


@pytest.mark.parametrize(
    ("script", "typed"),
    [
        # Python
        ("def f(y, t, k=2): return -k*y", "y' = -k y; k = 2"),
        ("def f(x, y):\n  return y, -x", "x' = y; y' = -x"),
        ("def h(u, n): return u**n\ndef f(t, z): return [h(z[1], 2), h(z[0], 3)]", "z0' = z1^2; z1' = z0^3"),
        ("def f(t, y):\n  if y[0] > 1:\n    return [0, 1]\n  return [y[1], 2]", "y0' = y1; y1' = 2"),
        ("def f(t, y):\n  d = np.zeros(2)\n  if 0 < t < 1: d[0] += y[1]\n  return d", "y0' = y1; y1' = 0"),
        ("def f(t, y):\n  d = [0] * 2\n  d[1] = y[0] // 0.5 + y[1] % 1\n  return d", "y0' = 0; y1' = 1.9"),
        (
            "%matplotlib inline\ndef f(y, t): return [y[1], -k]\nk = 1\nodeint(f, [0, 0], t)\nk = 5\nprint k",
            "y0' = y1; y1' = -k",
        ),
        (
            "def f(t, y, k): return k*y\ndef main():\n  for k in (4, 5):\n    solve_ivp(f, [0, 1], [1], args=(k,))",
            "y' = k y; k = 4",
        ),
        ("def f(t, y): return y[1], t\nodeint(f, [0, 0], ts, tfirst=True)", "y0' = y1; y1' = t"),
        (
            "class M:\n  def __init__(self, k=1): self.k = k\n  def f(self, t, y): return self.k*y\nm = M(7)",
            "y' = k y; k = 7",
        ),
        ("p = {'k': 3}\ndef f(t, y, p): return p['k']*np.e**y", "y' = k exp(y); k = 3"),
        ("def f(t, s): return np.array([[0, 1], [-2, 0]]) @ s", "s0' = s1; s1' = -2 s0"),
        ("dx, dt, pi = 2, 4, 3\ndef f(t, y): return dx/dt + pi*np.pi", "y' = a/b + c pi; a = 2; b = 4; c = 3"),
        # MATLAB
        ("f = @(t, y) [-y(1)^2; 2^-y(2)*3];", "y1' = -y1^2; y2' = 3 * 2^(-y2)"),
        ("f = @(t, y) y^2^3 + 1./y.^2;", "y' = y^6 + 1/y^2"),
        ("k = 2; f = @(t, y) k*y; k = 9;\node45(f, [0 1], 1)", "y' = k y; k = 2"),
        ("function r = f(t, y)\nr = y;\nr(1) = y(2);\nr(2) = -y(1);\nend", "y1' = y2; y2' = -y1"),
        (
            "function main\nglobal k\nk = 4;\node45('f', [0 1], 1);\nfunction d = f(t, y)\nglobal k\nd = k*y;",
            "y' = k y; k = 4",
        ),
        ("f = @(t, x) [0 1; -1 -2]*x + [0; sin(t)];\node23(f, 0:0.1:9, [1 0]')", "x1' = x2; x2' = -x1 - 2 x2 + sin(t)"),
        ("function d = f(t, y)\nif t < 1 & y > 0\n d = y;\nelse\n d = 0;\nend\nend", "y' = y"),
        # Julia
        ("f(u, p, t) = 2u^2 + 1/2u + 2^3u + (1 + u)u", "u' = 2 u^2 + 1/(2u) + 2^(3u) + (1 + u) u"),
        (
            "function f!(du, u, p, t)\n  (; k) = p\n  du .= k .* [u[2], log(2, u[1])]\nend\np = (k = 3,)",
            "u1' = k u2; u2' = k log2(u1); k = 3",
        ),
        ("f(u, p, t) = [0 1; -1 -2] * u", "u1' = u2; u2' = -u1 - 2 u2"),
        ("f(u, p, t) = 1 < u < 2 ? 5 : -7 % 4", "u' = -3"),
        # R
        (
            "f <- function(t, y, p) list(c(-y[1]^2, p[['k']] * y[2] %% 1), extra = 1)\np <- c(k = 2)",
            "y1' = -y1^2; y2' = 0.9 k; k = 2",
        ),
        ("f <- function(t, y, p) {\n  c <- 2\n  d <- if (y > 1) 0\n  else c *\n    y\n  list(d)\n}", "y' = c y; c = 2"),
        # Mathematica
        ("h[u_] := u^2\nNDSolve[{x''[s] + h[x[s]] == s, x[0] == 1}, x, {s, 0, 9}]", "x'' = t - x^2"),
        ("eq = {x'[t] == 1/2 k x[t]};\nk = 4;\nNDSolve[eq, x, {t, 0, 1}]", "x' = k x/2; k = 4"),
        (
            "Manipulate[StreamPlot[{y, -k Log[2, x]}, {x, 0, 1}, {y, 0, 1}], {{k, 2}, 0, 3}]",
            "x' = y; y' = -k log2(x); k = 2",
        ),
    ],
)
def test_a_script_means_what_its_language_says(script, typed):
    model, plain = parse_model(script), parse_model(typed)
    assert (model.variables, model.warnings) == (plain.variables, ())
    assert sorted(parameter_values(model).values()) == sorted(parameter_values(plain).values())
    assert field_of(model) == pytest.approx(field_of(plain))


@pytest.mark.parametrize(
    ("script", "line", "words"),
    [
        ("def f(t, y):\n  d = np.zeros(2)\n  for i in range(2):\n    d[i] = y[i]\n  return d", 3, "a loop"),
        ("def f(t, y):\n  return [-v for v in y]", 2, "a loop"),
        ("def f(t, y):\n  return y^2", 2, "no power in Python"),
        ("def f(t, y):\n  return interp(t) - y", 2, "interp is not in this text"),
        ("def f(t, y):\n  return np.random.normal() - y", 2, "noise"),
        ("def f(t, y):\n  return f(t, y)", 2, "too deeply"),
        ("def f(t, y):\n  return [y[2], y[0]]", 1, "2 rates for 3 variables"),
        ("def f(t, y):\n  return (y +", 2, "not valid Python"),
        ("import os\nos.system('false')", 1, "no function was found"),
        ("function d = f(t, y)\nd = 0;\nwhile d < y\n d = d + 1;\nend\nend", 3, "a loop"),
        ("function d = f(t, y)\nd = A \\ y;\nend", 2, "operator"),
        ("function f!(du, u, p, t)\n  du[1] = 0\n  mul!(du, p, u)\nend", 3, "mul!"),
        ("f <- function(t, y, p) {\n  list(sapply(y, sin))\n}", 2, "sapply"),
        ("NDSolve[{x'[t] == 1,\n WhenEvent[x[t] > 1, x[t] -> 0]}, x, {t, 0, 1}]", 2, "WhenEvent"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_line(script, line, words):
    with pytest.raises(InputError, match=words) as refusal:
        parse_model(script)
    assert refusal.value.line == line


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("k = data.mean()\ndef f(t, y): return k*y", "No value could be read for k"),
        ("k = 1\nfor i in range(3): k += 1\ndef f(t, y): return k*y", "No value could be read for k"),
        ("p = dict(k=1)\np.update(k=2)\ndef f(t, y): return p['k']*y", "No value could be read for k"),
        ("def f(t, y): return y\ndef g(t, y): return -y", "several systems. This is f"),
        ("f = @(t, y) y; g = @(t, y) -y;\node45(g, [0 1], 1);\node45(f, [0 1], 1);", "several systems"),
        ("def f(t, y): return y\nsolve_ivp(f, [0, 1], [1], events=hit)", "events"),
    ],
)
def test_what_is_left_out_is_announced(script, words):
    (warning,) = parse_model(script).warnings
    assert words in warning


def test_a_script_is_never_run(tmp_path):
    mark = tmp_path / "mark"
    parse_model(f"open({str(mark)!r}, 'w')\ndef f(t, y):\n  open({str(mark)!r}, 'w')\n  return -y")
    assert not mark.exists()


DOUBLING = "def g0(u): return u*u\n" + "".join(
    f"def g{k + 1}(u): return g{k}(u) + g{k}(u) + g{k}(u) + g{k}(u)\n" for k in range(10)
)


@pytest.mark.parametrize(
    "script",
    [
        DOUBLING + "def f(t, y): return g10(y)",
        "def f(t, y):\n" + "  if y > 1:\n    if y > 2: return 1\n" * 40 + "  return y",
        "function d = f(t, y)\n" + "%{\n" * 12_000,
        "function f!(du, u, p, t)\n" + "a b\n" * 9_000,
        "def f(t, y): return " + "-" * 30_000 + "y",
        "f = @(t, y) " + "(" * 15_000 + "y" + ")" * 15_000,
        "f <- function(t, y, p) " + "(" * 20_000,
        "def f(t, y): return np.zeros((400, 400))",
    ],
    ids=range(8),
)
def test_what_would_take_too_long_is_refused(script):
    with pytest.raises(InputError, match=r"limit|too deeply"):
        parse_model(script)
