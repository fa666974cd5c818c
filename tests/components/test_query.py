import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from components.query import MAX_UNPACKED_BYTES, pack, pairs_of, read_box, read_number, unpack, write_numbers
from dynamics import InputError

PAIRS = [("model", "m"), ("orbit", "1,2"), ("orbit", "3,4")]


@pytest.mark.parametrize(
    "query",
    [
        "model=m&orbit=1,2&orbit=3,4",
        "?model=m&orbit=1%2C2&orbit=3,4",
        "https://example.org/separatrix/?model=m&orbit=1,2&orbit=3,4",
        "https://example.org/#model=m&orbit=1,2&orbit=3,4",
        "/?model=m#orbit=1,2&orbit=3,4",
        {"model": "m", "orbit": ["1,2", "3,4"]},
        PAIRS,
    ],
)
def test_every_form_of_a_link_gives_the_same_pairs(query):
    assert pairs_of(query) == PAIRS


@settings(derandomize=True)
@given(st.floats(-1e100, 1e100))
def test_numbers_survive_a_link_exactly(value):
    assert read_number(write_numbers([value]), "time") == value


def test_a_box_takes_expressions():
    assert read_box("0, 1/2, -pi, sqrt(4)", "view") == pytest.approx((0, 0.5, -3.141592653589793, 2))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0,1,0", "xmin,xmax,ymin,ymax"),
        ("1,0,0,1", "minimum"),
        ("0,1,0,one", "“one”"),
        ("0,nan,0,1", "limit"),
        ("0,1e999,0,1", "limit"),
        ("1,1.000000000000001,0,1", "narrow"),
    ],
)
def test_a_bad_box_names_its_key_and_the_cause(text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_box(text, "view")
    assert caught.value.key == "view"


def test_packed_text_comes_back():
    text = "ẋ = α y  # a comment\n" * 500
    assert len(pack(text)) < 200
    assert unpack(pack(text)) == text


def test_a_released_packed_link_still_opens():
    assert unpack("eNqrULettK5Ut9WtAAARNAMT") == "x'=y;y'=-x"


@pytest.mark.parametrize("packed", [pack("x' = y; y' = -x" * 9)[:-6], "", "é", "not base64!"])
def test_a_damaged_packed_link_says_so(packed):
    with pytest.raises(InputError, match="damaged"):
        unpack(packed)


def test_unpacking_is_bounded():
    with pytest.raises(InputError, match="limit"):
        unpack(pack(" " * (MAX_UNPACKED_BYTES + 1)))
