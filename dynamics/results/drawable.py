"""What lets a result draw itself. The figures lie on the top floor, and load only when one is asked for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from io import BytesIO
from os import PathLike
from typing import IO, Any

from dynamics.model.model import Model
from dynamics.results.doubts import Doubtful

_NOTEBOOK_WIDTH = 120  # mm
_NOTEBOOK_DPI = 144  # dots an inch


class Request:
    """What a result was computed from. It is no dataclass, so that `asdict` does not copy the model."""

    def __init__(
        self,
        model: Model,
        parameters: Mapping[str, float | str] | None,
        search: Sequence[float] | str | None,
        time: float | None = None,
    ) -> None:
        self.model = model
        self.parameters = dict(parameters or {})
        self.search = search  # a box, or for the whole domain None in a diagram and "all" in a portrait
        self.time = time  # for which orbits run, if it was chosen


@dataclass(frozen=True, kw_only=True)
class Drawable(Doubtful):
    """docs/figures.md lists the options."""

    request: Request | None = field(default=None, repr=False, compare=False)

    def plot(self, ax: Any = None, **options: Any) -> Any:
        """Draws into matplotlib axes, or into new ones, and returns them."""
        from dynamics.figures import publishing

        return publishing.plot(self, ax, **options)

    def save(self, file: str | PathLike[str] | IO[bytes], **options: Any) -> tuple[str, ...]:
        """Writes a figure for a paper, as SVG, PNG or PDF. Returns its warnings, which only a title shows."""
        from dynamics.figures import publishing

        return publishing.save(self, file, **options)

    def _repr_png_(self) -> bytes | None:
        if self.request is None:
            return None
        picture = BytesIO()
        self.save(picture, format="png", width=_NOTEBOOK_WIDTH, dpi=_NOTEBOOK_DPI)
        return picture.getvalue()
