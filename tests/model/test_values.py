import math

import pytest

from dynamics import InputError, load_model, parse_model
from dynamics.model.values import constant_value, parameter_values


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("49/3", 49 / 3),
        (" −1e-3 ", -0.001),
        ("0.1 + 0.2", 0.3),
        ("2π", 2 * math.pi),
        ("7/2-2*sqrt(3)", 0.035898384862245412945),
        ("2 − √3", 0.26794919243112270647),
        ("exp(-10^100)", 0),
    ],
)
def test_constant_is_rounded_once(text, value):
    assert constant_value(text) == value


@pytest.mark.parametrize(
    "text", ["", "abc", "1,5", "nan", "inf", "1e999", "1/0", "log(0)", "9^9^9^9", "1_0", "1;2", "-"]
)
def test_bad_value_names_the_parameter(text):
    with pytest.raises(InputError, match="delta") as caught:
        parameter_values(load_model("predator-yield"), {"delta": text})
    assert caught.value.key == "p.delta"


def test_values_come_in_the_models_order_under_its_names():
    values = parameter_values(parse_model("x' = mu1; y' = k; k = 1/4; b = 2"), {"μ₁": "3", "b": 5})
    assert list(values.items()) == [("k", 0.25), ("b", 5.0), ("mu1", 3.0)]


@pytest.mark.parametrize(
    ("given", "words"), [({"tau": -1}, "negative"), ({"z": 1}, "no parameter"), ({"h": math.nan}, "finite")]
)
def test_unusable_values_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        parameter_values(load_model("delayed-ratio"), given)
