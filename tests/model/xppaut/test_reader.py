import math

import pytest

from dynamics import InputError, parse_model
from dynamics.model.decoding import decode
from tests.model.field import rates

FILE = """\
# Oscillateur à relaxation … a comment that ends in a backslash \\
% another comment
" {a=2} a line of the tutorial
PARAMS A=.5, Eps = 2e-1,
p ab=3 unused
number Two=2
!half=1/two
F(v)=V-v^3/AB
dV/dT = f(V) - w + \\
   drive
w'=eps*(v+a-HALF*W)  # slow
drive=if(v>0)then(1)else(0)*a
aux P.E.=besselj(0,t)
never=sin(t) ? what
bndry v-v'
i v=1.5
W(0)=-1
set fast {eps=1,v=2,xlo=-4}
@ xp=w,yp=v,xlo=-1,xhi=2,ylo=-3 yhi=3
@ total=40, parmin=0,parmax=2
d
anything may follow
"""


def assert_is_the_sample(model):
    assert (model.variables, model.names) == (("V", "w"), ("A", "Eps", "ab", "unused"))
    assert model.warnings == ("The time series does not offer P_E_, which could not be read.",)
    assert rates(model, 2, 3) == pytest.approx((2 - 8 / 3 - 3 + 0.5, 0.2 * (2 + 0.5 - 1.5)))
    assert (model.view, model.orbits, model.time, model.range) == ((-3, 3, -1, 2), ((1.5, -1),), 40, (0, 2))


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
def test_any_encoding_and_line_end_give_the_same_model(encoding, line_end):
    assert_is_the_sample(parse_model(decode(FILE.replace("\n", line_end).encode(encoding))))


def test_set_becomes_a_preset():
    (preset,) = parse_model(FILE).presets
    assert (preset.name, preset.values["Eps"], preset.values["A"]) == ("fast", "1", ".5")
    assert (preset.orbits, preset.view) == (((2, -1),), (-3, 3, -4, 2))


def test_parameter_names_ignore_case():
    assert rates(parse_model(FILE), 2, 3, {"EPS": 0})[1] == 0


def test_window_of_a_plot_against_time_is_not_the_view():
    assert parse_model("x'=y\ny'=-x\n@ xp=t,yp=x,xlo=0,xhi=9,ylo=-1,yhi=1").view is None


# The values are those that xppaut 6.11 gives.
@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("2^3^2", 64),
        ("-a^2", -4),
        ("a+1>2", 2),
        ("3<a^2", 0),
        ("1|0+1", 2),
        ("flr(-1.5)", -2),
        ("log(10)", math.log(10)),
    ],
)
def test_operators_rank_as_in_xppaut(formula, value):
    assert rates(parse_model(f"par a=2\nx'={formula}\ny'=0"), 0, 0)[0] == value


@pytest.mark.parametrize(
    ("lines", "value", "word"),
    [
        ("wiener n\nx'=1+n", 1, "noise"),
        ("x'=normal(2,1)", 2, "noise"),
        ("par a=1/3\nx'=a", 1, "1/3"),
        ("par a=3\nglobal 1 x-1 {a=0}\nx'=a", 3, "global"),
        ("x'=xy", 1, "xy"),
    ],
)
def test_what_is_left_out_is_announced(lines, value, word):
    model = parse_model(f"{lines}\ny'=0\ndone")
    assert rates(model, 5, 7)[0] == value
    assert word in model.warnings[0]


def test_delay():
    model = parse_model("par Tau=2\nx'=-DELAY(x,tau)\ny'=x\nx(0)=sin(t)")
    assert (model.delay, rates(model, 1, 1, delayed=(3, 0))) == ("Tau", (-3, 1))


@pytest.mark.parametrize(
    ("lines", "words", "line"),
    [
        ("\n".join(f"x{k}'=1" for k in range(50)), "51 variables", 51),
        ("x(t+1)=x", "difference", 2),
        ("x'=1\n@ meth=discrete", "difference", 1),
        ("x[1..5]'=1", "arrays", 2),
        ("table w w.tab\nx'=w(x)", "table", 3),
        ("x'=a\npar a=0,5", "comma", 3),
        ("x'=a\npar a=1,A=2", "twice", 3),
        ("x'=2x", "operator", 2),
    ],
)
def test_refusal_says_why(lines, words, line):
    with pytest.raises(InputError, match=words) as caught:
        parse_model(f"y'=x\n{lines}\ndone")
    assert caught.value.line == line


@pytest.mark.parametrize("formula", ["besselj(0,t)", "x+", "x*nowhere", "shift(x,1)"])
def test_an_aux_that_cannot_be_read_is_named_and_spoils_nothing(formula):
    model = parse_model(f"par a=1\nx'=y\ny'=-a*x\naux Bad={formula}\naux energy=x^2+y^2\naux twice=2*a\naux x=x")
    assert list(model.quantities) == ["energy"]
    assert model.warnings == ("The time series does not offer Bad, which could not be read.",)


def test_a_start_that_is_a_formula_is_not_lost_in_silence():
    (warning,) = parse_model("par a=1\nx'=y\ny'=-a*x\nx(0)=a/2\ny(0)=1").warnings
    assert "start of x is left out" in warning
