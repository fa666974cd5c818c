from xml.etree import ElementTree

import pytest

import dynamics
from components.page.formulas import mathml
from components.page.fragments import notes
from dynamics.model.catalogue import catalogue_ids

EVERY_CONSTRUCT = """
V_m'' = if(V_m < 1e-3 & V_m >= -2)then(abs(V_m)^(1/3))else(floor(g_Na) ceil(V_m')) + cbrt(α_1) log10(2 + heav(V_m))
"""


@pytest.mark.parametrize("model", [*map(dynamics.load_model, catalogue_ids()), dynamics.parse_model(EVERY_CONSTRUCT)])
def test_no_tex_is_left_unread(model):
    for line in (*model.tex, *(line for form in model.closed_forms for line in form.tex)):
        text = "".join(ElementTree.fromstring(mathml(line)).itertext())
        assert "=" in text
        assert not {"\\", "&"} & set(text)


def test_text_stays_text_in_formulas_and_warnings():
    assert "<img" not in mathml(r"\text{<img src=x>}")
    assert "&lt;img" in notes(("<img src=x>",))
