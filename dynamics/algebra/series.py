"""The series at a BT point, and their Padé forms, in TeX. Their coefficients are plain numbers."""

import math
from collections.abc import Sequence

from dynamics.arrays import Floats
from dynamics.methods.local.analytic_curves import resum
from dynamics.methods.local.resummation import Ratio
from dynamics.model.names import name_tex
from dynamics.results.diagrams import BTSeries, Unfolding

_DIGITS = 8  # of a coefficient, which is about its accuracy
_DIGITS_OF_POINT = 10  # at the least; it gets as many as keep μ1 true to the next
_DIGITS_OF_WINDOW = 4  # to which the window is resolved, however small it is
_ZEROS_TO_END = 3  # terms


def number_tex(value: float, digits: int = _DIGITS) -> str:
    mantissa, _, exponent = f"{value + 0.0:.{digits}g}".partition("e")
    return rf"{mantissa}{{\times}}10^{{{int(exponent)}}}" if exponent else mantissa


def series_lines(
    plane: Sequence[str], names: Sequence[str], unfolding: Unfolding, series: BTSeries | None
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The series and their Padé forms. With no series, the leading order. `names` are those of the parameters."""
    # A model may have parameters μ1 and μ2 of its own.
    prime = "'" if "mu1" in names or "mu2" in names else ""
    mu1, mu2 = name_tex(f"mu1{prime}"), name_tex(f"mu2{prime}")
    along, across = (name_tex(plane[place]) for place in (unfolding.along, 1 - unfolding.along))
    fold, at = (
        rf"{across}_{{\mathrm{{SN}}}}" if "_" not in across else rf"{{{across}}}_{{\mathrm{{SN}}}}",
        unfolding.origin,
    )
    along_digits, across_digits = (
        max(unfolding.digits_for(_DIGITS_OF_WINDOW)[1][place], _DIGITS_OF_POINT)
        for place in (unfolding.along, 1 - unfolding.along)
    )
    shift = _signed(-at[unfolding.along], along_digits)
    offset = rf"\left({along} {shift}\right)" if at[unfolding.along] else along
    definitions = (
        rf"{mu1} = {number_tex(unfolding.mu1_slope)}\,\left({across} - {fold}\right)",
        rf"{mu2} = {number_tex(unfolding.mu2_slope)}\,{offset}",
    )
    start = number_tex(at[1 - unfolding.along], across_digits)
    if series is None:
        tangent = rf"\text{{SN}}\colon\ {fold} = {start}{_sum(unfolding.fold[1:2], offset, 1)} + \dots"
        return (
            tangent,
            *definitions,
            rf"\text{{H}}\colon\ {mu1} = -{mu2}^2",
            rf"\text{{HL}}\colon\ {mu1} = -\frac{{49}}{{25}}\,{mu2}^2",
        ), ()
    forms = resum(series, unfolding)

    def expanded(terms: Sequence[float], form: Ratio, variable: str, sign: int, first: int) -> str:
        """A series that has ended within rounding is shown as it was resummed."""
        has_ended = len(form.below) == 1 and len(form.above) <= len(terms) - _ZEROS_TO_END
        signed = [sign * term for term in (form.above if has_ended else terms)]
        return _sum(signed, variable, first) + ("" if has_ended else r" + \dots")

    plain = (
        rf"\text{{SN}}\colon\ {fold} = {start}{expanded(series.fold, forms.fold, offset, 1, 0)}",
        rf"\text{{H}}\colon\ {mu1} ={expanded(series.hopf, forms.hopf, mu2, -1, 2)}",
        rf"\text{{HL}}\colon\ {mu1} ={expanded(series.loop, forms.loop, mu2, -1, 2)}",
    )
    ratios = (
        (rf"\text{{SN}}\colon\ {fold} \approx {start} +", forms.fold, offset),
        (rf"\text{{H}}\colon\ {mu1} \approx -{mu2}^2\,", forms.hopf, mu2),
        (rf"\text{{HL}}\colon\ {mu1} \approx -{mu2}^2\,", forms.loop, mu2),
    )
    resummed = (
        rf"{head} \frac{{{_polynomial(form.above, variable)}}}{{{_polynomial(form.below, variable)}}}"
        for head, form, variable in ratios
        if len(form.below) > 1
    )
    return (plain[0], *definitions, *plain[1:]), tuple(resummed)


def _signed(value: float, digits: int) -> str:
    return f"{'-' if value < 0 else '+'} {number_tex(abs(value), digits)}"


def _sum(terms: Sequence[float] | Floats, variable: str, first: int) -> str:
    """Each term with its sign, from this power on."""
    text = ""
    for power, term in enumerate(terms, first):
        if not term:
            continue
        size = number_tex(abs(term))
        if power:
            monomial = variable if power == 1 else f"{variable}^{{{power}}}"
            is_one = math.isclose(abs(term), 1, rel_tol=10**-_DIGITS)
            size = monomial if is_one else rf"{size}\,{monomial}"
        text += f" {'-' if term < 0 else '+'} {size}"
    return text


def _polynomial(terms: Floats, variable: str) -> str:
    return _sum(terms, variable, 0).removeprefix(" +").strip()
