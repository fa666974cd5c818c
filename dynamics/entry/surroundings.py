"""Where in the phase plane the equilibria and the cycle lie that a Bogdanov-Takens point unfolds."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics.entry.arguments import plane_names
from dynamics.entry.setting import family_for
from dynamics.methods.continuation.family import Family
from dynamics.methods.equilibria.linear import Matrix
from dynamics.methods.equilibria.nearby import equilibrium_near
from dynamics.methods.local.unfolding import equilibria_beside
from dynamics.model.model import Model
from dynamics.model.values import Parameters
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.diagrams import Diagram, Pair, SpecialPoint, Unfolding
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Path

# In distances from the saddle to the focus. The loop reaches half as far again beyond the focus, and is as wide as
# the focus's own ellipses.
_BEHIND_SADDLE = 0.2
_BEYOND_FOCUS = 0.7  # likewise
_HALF_WIDTH = 0.6  # likewise
_BEYOND_WINDOW = 1.5  # times the unfolding's window
_TURN = np.linspace(0, 2 * np.pi, 33)
_AT_POINT = 1e-4  # of the unfolding's reach: so near the point, nothing gives a size
_USUAL_RADIUS = 0.3  # likewise: the size that is taken there


@dataclass(frozen=True)
class Surroundings:
    family: Family
    unfolding: Unfolding

    def reaches(self, mu1: float, mu2: float) -> bool:
        """Whether the normal form says anything about this place."""
        left, right, bottom, top = (_BEYOND_WINDOW * edge for edge in self.unfolding.window)
        return abs(mu1) <= max(-left, right) and abs(mu2) <= max(-bottom, top)

    @np.errstate(all="ignore")
    def outline(self, mu1: float, mu2: float) -> Path:
        """An oval round them. Between the fold and the Hopf curve it holds still, and beyond that it grows."""
        radius = max(abs(mu1) ** 0.5, abs(mu2))
        if radius < _AT_POINT * self.unfolding.reach:
            radius = _USUAL_RADIUS * self.unfolding.reach
        parameters = np.array(self.unfolding.from_mu(-(radius**2), mu2))
        point = SpecialPoint("BT", self.unfolding.origin, *self.unfolding.state, unfolding=self.unfolding)
        saddle, focus = equilibria_beside(self.family, point, parameters, radius)
        true_saddle, true_focus = (equilibrium_near(self.family.flow_at(parameters), *at) for at in (saddle, focus))
        distance = self.family.domain.distance
        error = max(distance(saddle, true_saddle.at), distance(focus, true_focus.at))
        if true_saddle.determinant * true_focus.determinant < 0 and error < distance(saddle, focus):
            saddle, focus = true_saddle.at, true_focus.at
        reach, jacobian = focus - saddle, self.family.at(parameters).jacobian_at(focus)
        across = np.nan_to_num(_HALF_WIDTH * jacobian @ reach / np.sqrt(abs(Matrix.of(jacobian).determinant)))
        along = -_BEHIND_SADDLE + (1 + _BEHIND_SADDLE + _BEYOND_FOCUS) * (1 - np.cos(_TURN)) / 2
        x, y = saddle[:, None] + reach[:, None] * along + across[:, None] * np.sin(_TURN)
        return Path(x, y)


def surroundings_of(
    model: Model,
    parameters: Parameters,
    plane: Sequence[str],
    unfolding: Unfolding,
    *,
    view: Sequence[float] | None = None,
    seconds: float = DEFAULT_SECONDS,
) -> Surroundings:
    family = family_for(model, parameters, plane_names(model, plane), None, view, Ledger(seconds))
    return Surroundings(family, unfolding)


def crossing_beside(diagram: Diagram, unfolding: Unfolding, kind: str, mu2: float) -> Pair | None:
    """Where the true curve of this kind nearest the BT point has this μ2, in the diagram's coordinates."""
    is_in_mu = diagram.unfolding is not None
    # A line of one μ2 is one on which a parameter is constant.
    held, value = (1, mu2) if is_in_mu else (unfolding.along, unfolding.from_mu(0.0, mu2)[unfolding.along])
    found: list[Pair] = []
    for curve in diagram.curves:
        if curve.kind == kind and not curve.asymptotic and curve.snap is not None:
            line = curve.line()
            for step in np.flatnonzero(np.diff(line[:, held] > value)):
                start, end = line[step : step + 2]
                near = start + (end - start) * (value - start[held]) / (end[held] - start[held])
                near[held] = value
                exact = curve.snap(float(near[0]), float(near[1]), hold=held)
                found += [] if exact is None else [exact]
    return min(found, key=lambda at: abs(at[0] if is_in_mu else unfolding.to_mu(*at)[0]), default=None)
