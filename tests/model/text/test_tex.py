import pytest

from dynamics import parse_model


@pytest.mark.parametrize(
    ("formula", "tex"),
    [
        ("y - x + 1", "y - x + 1"),
        ("-q x²/(α + x) y", r"-\frac{q\,{x}^{2}}{\alpha + x}\,y"),
        ("x*2*-y", r"x \cdot 2\,\left(-y\right)"),
        ("Iapp + g_K + mu1", r"\mathrm{Iapp} + g_{K} + \mu_{1}"),
        ("a_b_c", r"a_{\mathrm{b\_c}}"),
        ("|x|^(1/2) + 2e-3", r"{\left|x\right|}^{\frac{1}{2}} + 2{\times}10^{-3}"),
        ("x(t - tau)", r"x\left(t - \tau\right)"),
        ("if x < 1 then y else 0", r"\begin{cases} y & \text{if } x \lt 1 \\ 0 & \text{otherwise} \end{cases}"),
    ],
)
def test_formula_is_typeset_as_written(formula, tex):
    assert parse_model(f"x' = {formula}; y' = x").tex[0] == r"\dot{x} = " + tex


def test_named_parts_keep_their_names_and_order():
    model = parse_model("f(u) = u; x1'' = f(x1) - g; g = x1'; a = 2")
    assert model.tex == ("f(u) = u", r"\ddot{x}_{1} = f\left(x_{1}\right) - g", r"g = \dot{x}_{1}")


def test_parameters_have_symbols():
    parameters = parse_model("x' = alpha + mu1; y' = tau_w").parameters
    assert [(p.symbol, p.tex) for p in parameters] == [("α", r"\alpha"), ("μ₁", r"\mu_{1}"), ("τ_w", r"\tau_{w}")]
