"""The lines above an exported plot: the model, its parameter values, and any warnings."""

import textwrap

from components.figures.style import plain
from components.link import Link

LINE_LENGTH = 105


def heading(link: Link, warnings: tuple[str, ...] = ()) -> list[str]:
    given = {
        parameter.name: link.parameters.get(parameter.name, parameter.default) for parameter in link.model.parameters
    }
    # No-break spaces keep each assignment on one line.
    values = ",  ".join(f"{one.symbol}\u00a0=\u00a0{given[one.name]}" for one in link.model.parameters)
    paragraphs = [link.model.title, values, *(f"Warning: {warning}" for warning in warnings)]
    return [plain(line) for paragraph in paragraphs for line in textwrap.wrap(paragraph, LINE_LENGTH)]
