"""The kind of an equilibrium of a delay equation, from its rightmost characteristic roots."""

from dataclasses import replace

import numpy as np

from dynamics.arrays import Complexes
from dynamics.kinds.delay.delayed import Delayed
from dynamics.kinds.delay.roots import Linearised
from dynamics.kinds.delay.theory import delayed_hopf_coefficients
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.roots import Root
from dynamics.methods.local.bogdanov_takens import normal_form_at
from dynamics.methods.local.folds import fold_at
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Equilibrium

_SHOWN = 12  # roots
_EXTRA_NODES = 14  # to resolve that many
_ON_AXIS = 1e-11  # a real part below this share of the root's modulus is zero
_ZERO_VALUE = 1e-14  # of χ at 0, over the square of the equilibrium's own rate
_ZERO_SLOPE = 1e-10  # of its slope there, over that rate
_SAME_ROOT = 1e-6  # relative, for the idle variable's own root
_TRIPLE_ZERO = 1e-8  # χ''(0)/2


def classify_delayed(delayed: Delayed, root: Root) -> Equilibrium:
    linear = delayed.linearised(root.at)
    roots = linear.rightmost_roots(_EXTRA_NODES)
    if delayed.system.domain.dimension == 1 and len(roots):
        roots = _without_idle(roots, linear.present[1, 1])
    base = Equilibrium(root.x, root.y, "degenerate", tuple(roots[:_SHOWN].tolist()), None, None)
    if not len(roots) or linear.rate == 0 or not linear.has_every_unstable(roots):
        return replace(base, reason="The characteristic roots could not be resolved, or decide nothing.")
    roots = _onto_axis(linear, roots, root.multiple)
    unstable, central = int((roots.real > 0).sum()), roots[roots.real == 0]
    splits_pair = len(roots) > _SHOWN and roots[_SHOWN].imag < 0
    base = replace(base, eigenvalues=tuple(roots[: _SHOWN + splits_pair].tolist()))
    if len(central):
        return _non_hyperbolic(delayed, base, central.tolist(), unstable)
    shape, number = ("focus", "complex") if roots[0].imag else ("node", "real")
    kind = f"stable {shape}" if not unstable else "saddle" if unstable % 2 else f"unstable {shape}"
    count = {0: "No characteristic root has", 1: "One characteristic root has"}.get(
        unstable, f"{unstable} characteristic roots have"
    )
    reason = f"{count} a positive real part, and the rightmost is {number}."
    return replace(base, kind=kind, attracts=not unstable, codimension=0, reason=reason)


def first_lyapunov(delayed: Delayed, point: Equilibrium, omega: float) -> float:
    return float(delayed_hopf_coefficients(_as_family(delayed), np.array([[point.x, point.y, omega, 0.0]])).l1[0])


def _without_idle(roots: Complexes, idle: float) -> Complexes:
    """The idle variable of a single equation has a root of its own."""
    place = int(np.abs(roots - idle).argmin())
    return np.delete(roots, place) if abs(roots[place] / idle - 1) < _SAME_ROOT else roots


def _onto_axis(linear: Linearised, roots: Complexes, is_multiple: bool) -> Complexes:
    """With exact zeros for the real parts that are within rounding."""
    (value,), (slope,) = np.abs(linear.characteristic(np.zeros(1, complex)))
    if is_multiple or value <= _ZERO_VALUE * linear.rate**2:
        roots[np.argsort(np.abs(roots))[: 2 if slope < _ZERO_SLOPE * linear.rate else 1]] = 0
    return np.where(np.abs(roots.real) <= _ON_AXIS * np.abs(roots), 1j * roots.imag, roots)


def _as_family(delayed: Delayed) -> Family:
    """The normal-form formulas take a family, which here has nothing to vary and nothing to report."""
    return Family(delayed.system, (), np.empty(0), np.empty(0), Ledger(np.inf)).with_dummy()


def _non_hyperbolic(delayed: Delayed, base: Equilibrium, central: list[complex], unstable: int) -> Equilibrium:
    family, point = _as_family(delayed), np.array([base.x, base.y, 0.0])
    others = f" {unstable} other roots have a positive real part." if unstable else ""
    if central == [0] and (fold := fold_at(family, point)) is not None and not fold.flat:
        reason = f"One characteristic root is zero, and the quadratic term on the centre manifold is not.{others}"
        return replace(base, kind="saddle-node", attracts=not unstable, codimension=1, reason=reason)
    form = normal_form_at(family, point) if central == [0, 0] else None
    if form is not None and form.a and abs(form.curvature) > _TRIPLE_ZERO:
        reason = f"Zero is a double root. On the centre manifold v' = {form.a:.6g} u^2 + ({form.b:.6g}) u v + …{others}"
        cusp = replace(base, kind="cusp", attracts=False, codimension=2 if form.b else None)
        return replace(cusp, coefficients={"a2": form.a, "b1": form.b}, reason=reason)
    is_one_pair = central[0] != 0 and central == [central[0], central[0].conjugate()]
    if is_one_pair and (l1 := first_lyapunov(delayed, base, central[0].imag)):
        reason = f"A pair of characteristic roots is imaginary, and the Lyapunov coefficient l1 = {l1:.6g}.{others}"
        focus = replace(base, kind="weak focus", attracts=l1 < 0 and not unstable, codimension=1)
        return replace(focus, coefficients={"l1": l1}, reason=reason)
    reason = f"Roots lie on the imaginary axis, and the leading terms of the normal form decide nothing.{others}"
    return replace(base, attracts=False if unstable else None, reason=reason)
