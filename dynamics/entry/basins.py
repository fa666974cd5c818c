"""The basins of attraction, in one call."""

from collections.abc import Sequence

import numpy as np

from dynamics.entry.choice import kind_of
from dynamics.entry.setting import system_for
from dynamics.methods.drawing.basin_grid import basin_grid, cell_centres
from dynamics.methods.drawing.fates import OUTSIDE_DOMAIN
from dynamics.model.model import Model
from dynamics.model.values import Parameters
from dynamics.results.deadline import DEFAULT_SECONDS
from dynamics.results.ledger import Ledger
from dynamics.results.portrait import Basins
from dynamics.results.sentences import doubts_of


def compute_basins(
    model: Model,
    parameters: Parameters = None,
    *,
    view: Sequence[float] | None = None,
    search: Sequence[float] | str | None = None,
    size: int = 200,
    log: str = "",
    at: float = 0.0,
    seconds: float = DEFAULT_SECONDS,
) -> Basins:
    """The arguments are those of compute_portrait. The grid has `size` cells each way, spaced for the axes in `log`."""
    ledger = Ledger(seconds, len(model.variables))
    system, box = system_for(model, parameters, view, search, ledger, at)
    with np.errstate(all="ignore"):
        kind = kind_of(system).portraits()
        meetings = kind.meetings(system, ledger)
        fates = kind.fates(meetings.reached_by(system), meetings, box, ledger)
        grid = basin_grid(fates, system.domain, box, size, log, ledger)
    used = np.unique(grid[grid != OUTSIDE_DOMAIN])
    places = np.where(grid == OUTSIDE_DOMAIN, OUTSIDE_DOMAIN, np.searchsorted(used, grid))
    shown = tuple(fates.fates[place] for place in used)
    return Basins(*cell_centres(box, size, log), places, shown, fates.remarks, doubts=doubts_of(ledger))
