"""What a close-up holds, in words. The portrait's own sentence speaks of the whole domain."""

from dataclasses import replace

import numpy as np

from dynamics.figures.frame import Frame
from dynamics.lazy import cached_property
from dynamics.methods.drawing import summary
from dynamics.methods.drawing.nouns import counted, noun_of
from dynamics.methods.drawing.slice_words import with_reduction
from dynamics.model.domain import PLANE, Domain
from dynamics.model.model import Model
from dynamics.model.values import parameter_values
from dynamics.results.portrait import Cycle, Equilibrium, Path, Portrait, SingularPoint
from dynamics.results.sentences import listed

_MOST = 0.5  # of a path's points: with fewer in the frame, it is "part of" one


class Framed:
    """The things of a portrait that lie in a frame."""

    def __init__(self, model: Model, portrait: Portrait, frame: Frame) -> None:
        self._model, self._whole, self._frame = model, portrait, frame
        self._domain = Domain(PLANE, frame.box, frame.box, periods=model.periods)
        self.part = replace(
            portrait,
            equilibria=tuple(filter(self._holds, portrait.equilibria)),
            singular_points=tuple(filter(self._holds, portrait.singular_points)),
            pseudo_equilibria=tuple(filter(self._holds, portrait.pseudo_equilibria)),
            cycles=tuple(filter(self._share_of, portrait.cycles)),
            loops=tuple(filter(self._share_of, portrait.loops)),
            closed_families=tuple(filter(self._share_of, portrait.closed_families)),
            equilibrium_curves=tuple(filter(self._share_of, portrait.equilibrium_curves)),
            aperiodic_attractors=tuple(filter(self._share_of, portrait.aperiodic_attractors)),
        )

    @property
    def cuts_a_cycle(self) -> bool:
        """Or a loop."""
        return any(self._share_of(path) < 1 for path in (*self.part.cycles, *self.part.loops))

    @cached_property
    def leaves_out(self) -> bool:
        """Something that the portrait's sentence names."""
        part, whole = (summary.objects_in_words(self._model, one) for one in (self.part, self._whole))
        is_named = summary.named_objects(self._model, self._whole, summary.named_equilibria(self._model, self._whole))
        return bool(is_named) and part != whole

    @property
    def nouns(self) -> list[str]:
        """An equilibrium on an edge is named only where there is no other."""
        model, part = self._model, self.part
        glimpsed = [cycle for cycle in part.cycles if self._share_of(cycle) < _MOST]
        rest = replace(part, cycles=tuple(cycle for cycle in part.cycles if self._share_of(cycle) >= _MOST))
        parts = (f"part of {noun}" for noun in counted(map(noun_of, glimpsed)))
        points = summary.named_equilibria(model, part) or (list(part.equilibria) if self.leaves_out else [])
        return [*summary.named_objects(model, rest, points), *parts]

    @property
    def objects(self) -> str:
        if nouns := self.nouns:
            return listed(nouns)
        return "no equilibrium or cycle" if self.leaves_out else summary.objects_in_words(self._model, self._whole)

    def sentence(self) -> str:
        """The portrait's own, if all that it names is here."""
        model, whole = self._model, self._whole
        if not self.leaves_out:
            return whole.summary
        fates = [*summary.fates_at_attractors(model, self.part), *summary.fates_on_edges(model, self.part)]
        everywhere = {*summary.fates_at_attractors(model, whole), *whole.other_fates}
        if not fates or (everywhere != set(fates) and self._parts_basins):
            fates.append(f"{summary.subject_of(model)} leave the frame")
        sentence = f"In this close-up, {self.objects}: {summary.alternatives(model, fates)}."
        if model.whole is None or whole.request is None:
            return sentence
        return with_reduction(sentence, model, parameter_values(model, whole.request.parameters))

    @property
    def _parts_basins(self) -> bool:
        edges = [*(one for one in self._whole.separatrices if one.stable), *self.part.loops]
        return any(map(self._share_of, edges)) or any(not cycle.stable for cycle in self.part.cycles)

    def _holds(self, point: Equilibrium | SingularPoint) -> bool:
        return bool(self._share_of(Path(np.array([point.x]), np.array([point.y]))))

    def _share_of(self, path: Path) -> float:
        """Of its points. One that only cuts across the frame counts as having one point in it."""
        marks = path.strobe if isinstance(path, Cycle) and path.strobe else path
        is_point = np.isfinite(marks.x)
        x, y = self._domain.wrapped(marks.x[is_point], marks.y[is_point])
        if self._whole.graph is not None:  # its things lie on the phase line
            y = np.full_like(x, np.mean(self._frame.box[2:]))
        count = self._frame.holds(self._frame.pixels(x, y)).sum()
        if not count and marks is path and not self._domain.angles:
            count = bool(len(self._frame.visible(self._frame.pixels(path.x, path.y))))
        return float(count / max(len(x), 1))
