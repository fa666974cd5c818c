"""The kind of an equilibrium of a delay equation, from its rightmost characteristic roots."""

from dataclasses import replace

import numpy as np

from dynamics.bifurcation.engine.family import Family
from dynamics.bifurcation.local.bogdanov_takens import bt_coefficients
from dynamics.bifurcation.local.coefficients import fold_at, hopf_at
from dynamics.deadline import Deadline
from dynamics.delay.history import Delayed
from dynamics.delay.roots import MAX_NODES, characteristic, nodes_needed, rightmost_roots
from dynamics.portrait.equilibria.classify import Site
from dynamics.portrait.equilibria.multiple_roots import Root
from dynamics.portrait.results import Equilibrium

_SHOWN = 12
_ON_AXIS = 1e-11  # a real part below this share of the root's modulus is zero


def classify_delayed(delayed: Delayed, root: Root, clearance: float) -> Site:
    present, lagged = delayed.matrices(root[:2])
    roots = rightmost_roots(present, lagged, delayed.tau, extra_nodes=14)
    base = Equilibrium(root.x, root.y, "degenerate", tuple(roots[:_SHOWN].tolist()), None, None)
    size = float(np.abs(np.linalg.eigvals(np.nan_to_num(np.abs(present) + np.abs(lagged)))).max())
    if not len(roots) or size == 0 or nodes_needed(present, lagged, delayed.tau) > MAX_NODES:
        return Site(
            replace(base, reason="The characteristic roots could not be resolved, or decide nothing."), clearance
        )
    value, slope = np.abs(characteristic(present, lagged, delayed.tau, np.zeros(1, complex)))[:, 0]
    zeros = 0 if not root.multiple and value > 1e-14 * size**2 else 2 if slope < 1e-10 * size else 1
    roots[np.argsort(np.abs(roots))[:zeros]] = 0
    roots = np.where(np.abs(roots.real) <= _ON_AXIS * np.abs(roots), 1j * roots.imag, roots)
    unstable, central = int((roots.real > 0).sum()), roots[roots.real == 0]
    shown = roots[: _SHOWN + (len(roots) > _SHOWN and roots[_SHOWN].imag < 0)]
    base = replace(base, eigenvalues=tuple(shown.tolist()))
    if len(central):
        return Site(_non_hyperbolic(delayed, base, central.tolist(), unstable), clearance)
    shape = "focus" if roots[0].imag else "node"
    kind = f"stable {shape}" if not unstable else "saddle" if unstable % 2 else f"unstable {shape}"
    count = {0: "No characteristic root has", 1: "One characteristic root has"}.get(
        unstable, f"{unstable} characteristic roots have"
    )
    reason = f"{count} a positive real part, and the rightmost is {'complex' if roots[0].imag else 'real'}."
    return Site(replace(base, kind=kind, attracts=not unstable, codimension=0, reason=reason), clearance)


def as_family(delayed: Delayed) -> Family:
    """The normal-form formulas take a family, which here has nothing to vary."""
    return Family(delayed.system, (), np.empty(0), np.empty(0), Deadline()).with_dummy()


def _non_hyperbolic(delayed: Delayed, base: Equilibrium, central: list[complex], unstable: int) -> Equilibrium:
    family, point = as_family(delayed), np.array([base.x, base.y, 0.0])
    others = f" {unstable} other roots have a positive real part." if unstable else ""
    if central == [0] and (fold := fold_at(family, point)) is not None and not fold.flat:
        reason = f"One characteristic root is zero, and the quadratic term on the centre manifold is not.{others}"
        return replace(base, kind="saddle-node", attracts=not unstable, codimension=1, reason=reason)
    if (
        central == [0, 0]
        and (found := bt_coefficients(family, point)) is not None
        and found[0]
        and abs(found[3]) > 1e-8
    ):
        reason = (
            f"Zero is a double root. On the centre manifold v' = {found[0]:.6g} u^2 + ({found[1]:.6g}) u v + …{others}"
        )
        coefficients = {"a2": found[0], "b1": found[1]}
        return replace(
            base,
            kind="cusp",
            attracts=False,
            codimension=2 if found[1] else None,
            coefficients=coefficients,
            reason=reason,
        )
    if (
        len(central) == 2
        and central[0]
        and (l1 := float(hopf_at(family, np.insert(point, 2, central[0].imag)[None])[1][0]))
    ):
        reason = f"A pair of characteristic roots is imaginary, and the Lyapunov coefficient l1 = {l1:.6g}.{others}"
        return replace(
            base,
            kind="weak focus",
            attracts=l1 < 0 and not unstable,
            codimension=1,
            coefficients={"l1": l1},
            reason=reason,
        )
    reason = f"Roots lie on the imaginary axis, and the leading terms of the normal form decide nothing.{others}"
    return replace(base, attracts=False if unstable else None, reason=reason)
