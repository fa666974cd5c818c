"""Formulas on the page."""

from collections.abc import Sequence

from dash import dcc, html
from dash.development.base_component import Component

from components.dashboard.controls import remark
from components.page.formulas import mathml_terms

_MOST_LINES = 24


def formula(tex: str) -> Component:
    """It breaks between terms, and shrinks until its widest term fits."""
    terms = mathml_terms(tex)
    if not terms:
        return remark("(a formula too large to typeset)")
    # Only MathML that was made from a parsed expression gets here, and none of a user's text.
    typeset = dcc.Markdown(f"<div>{''.join(term.mathml for term in terms)}</div>", dangerously_allow_html=True)
    ems = [term.ems for term in terms]
    return html.Div(typeset, className="formula", style={"--widest": max(ems), "--whole": sum(ems)})


def equations(lines: Sequence[str]) -> list[Component]:
    shown = [formula(line) for line in lines[:_MOST_LINES]]
    if len(lines) > _MOST_LINES:
        shown.append(remark(f"and {len(lines) - _MOST_LINES} more definitions"))
    return shown
