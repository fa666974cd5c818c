"""What the algebra gives. Each of `lines` is one equation in TeX, and `tex` is all of them together."""

from dataclasses import dataclass, field
from typing import Any, Literal

from dynamics.results.doubts import Doubtful

Form = Literal["solved", "parametric", "implicit"]


@dataclass(frozen=True, kw_only=True)
class Typeset:
    lines: tuple[str, ...]
    tex: str = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "tex", r",\quad ".join(self.lines))


@dataclass(frozen=True)
class EquilibriumFormula(Typeset):
    """One equilibrium, or all those that are roots of one equation. The other three are equations in TeX too.

    With one variable, `jacobian` gives the eigenvalue, and the last two are empty.
    """

    jacobian: str
    trace: str
    determinant: str
    # The graphs of formulas that vanish at its members; None for one that cannot be evaluated. Not data.
    defining: tuple[Any, ...] = field(default=(), repr=False, compare=False)


@dataclass(frozen=True)
class CurveFormula(Typeset):
    kind: str  # SN, TC, PF or H
    form: Form
    expression: str | None  # in Python's syntax, and zero on the curve. None if the state cannot be eliminated
    condition: str | None  # in TeX: where the formula is a curve of this kind
    equilibrium: int  # its place in Formulas.equilibria
    held: tuple[str, ...] = ()  # the parameters whose values are put into `expression`
    held_in_tex: tuple[str, ...] = ()


@dataclass(frozen=True)
class PointFormula(Typeset):
    kind: str  # BT or CP
    p: tuple[float, ...]
    x: float
    y: float
    a: float | None  # these two are of a BT point
    b: float | None
    exact: dict[str, str]  # in Python's syntax: of `p1`, `p2`, `x`, `y`, `a` and `b`, those that have a closed form
    series: tuple[str, ...] = ()  # in TeX: (μ1, μ2), and the three curves at a BT point
    resummed: tuple[str, ...] = ()  # the Padé forms of those


@dataclass(frozen=True)
class Formulas(Doubtful):
    plane: tuple[str, ...]  # shorter than two if the model has fewer parameters
    window: tuple[float, ...]
    equilibria: tuple[EquilibriumFormula, ...]
    formulas: tuple[CurveFormula, ...]
    points: tuple[PointFormula, ...]
    held: tuple[str, ...]  # the parameters whose current values had to be put in somewhere

    def _repr_latex_(self) -> str:
        rows = [(f"({place})", one.tex) for place, one in enumerate(self.equilibria, 1)]
        rows += [
            (rf"\mathrm{{{one.kind}}}", r",\quad ".join(filter(None, (one.tex, one.condition))))
            for one in self.formulas
        ]
        rows += [(rf"\mathrm{{{one.kind}}}", one.tex) for one in self.points]
        body = r" \\ ".join(rf"{name}\colon\quad & {tex}" for name, tex in rows)
        return "\n\n".join([rf"$$\begin{{aligned}}{body}\end{{aligned}}$$", *self.warnings])
