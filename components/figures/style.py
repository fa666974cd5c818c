"""One colour-blind-safe palette, after Okabe and Ito, and the few kinds of trace that figures are made of.

assets/scripts/plots/painter.js paints the same traces on a canvas, so it must know every attribute used here.
"""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from dynamics.arrays import Floats

Trace = dict[str, Any]
Figure = dict[str, Any]
Coordinates = Floats | Sequence[float]

COLOURS = {  # light, dark
    "paper": ("#ffffff", "#171b21"),
    "ink": ("#1c2430", "#e9edf2"),
    "grey": ("#6b7584", "#9aa5b4"),
    "faint": ("#b4bcc8", "#566170"),
    "mist": ("#dfe4ea", "#2e3641"),
    "blue": ("#0072b2", "#56b4e9"),
    "red": ("#d55e00", "#ff8a4d"),
    "green": ("#008f68", "#2fcf9f"),
    "amber": ("#c98a00", "#f0c142"),
    "purple": ("#a8327f", "#eb8fc9"),
}
TINTS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#7b68d9", "#d55e00", "#0072b2", "#8fbf3f", "#a0714f")
DASHES = {"solid": (), "dashed": (7, 4), "short": (4, 4), "dotted": (2, 3), "dash-dot": (11, 3, 2, 3)}
FONT = "-apple-system, BlinkMacSystemFont, 'Segoe UI', Roboto, 'Liberation Sans', Arial, sans-serif"


def plain(text: str) -> str:
    """plotly reads a subset of HTML in its texts, and TeX between dollar signs."""
    return html.escape(text, quote=False).replace("$", "&#36;").replace("\n", "<br>")


@dataclass(frozen=True)
class Style:
    dark: bool = False
    scale: float = 1.0  # of type, lines and markers

    def colour(self, name: str) -> str:
        return COLOURS[name][self.dark]

    def tint(self, place: int | None) -> str:
        """A translucent fill; grey for None."""
        colour = "#808890" if place is None else TINTS[place % len(TINTS)]
        red, green, blue = bytes.fromhex(colour[1:])
        return f"rgba({red},{green},{blue},{0.2 if self.dark else 0.17})"

    def line(
        self,
        x: Coordinates,
        y: Coordinates,
        colour: str,
        width: float,
        dash: str = "solid",
        name: str = "",
        **meta: Any,
    ) -> Trace:
        pattern = ",".join(f"{length * self.scale:g}px" for length in DASHES[dash]) or "solid"
        line = {"color": self.colour(colour), "width": width * self.scale, "dash": pattern, "simplify": False}
        return _trace(x, y, "lines", name, line=line, meta=meta)

    def area(self, x: Coordinates, y: Coordinates, tint: int | None, name: str = "") -> Trace:
        """Closed outlines, filled by the even-odd rule."""
        return _trace(x, y, "lines", name, fillcolor=self.tint(tint), line={"width": 0}, meta={"shape": True})

    def markers(
        self,
        x: Coordinates,
        y: Coordinates,
        symbol: str = "circle",
        *,
        colour: str = "ink",
        filled: bool = True,
        size: float = 10,
        name: str = "",
        hover: Sequence[str] = (),
    ) -> Trace:
        marker = {
            "symbol": symbol,
            "size": size * self.scale,
            "color": self.colour(colour if filled else "paper"),
            "line": {"color": self.colour(colour), "width": 1.5 * self.scale},
        }
        trace = _trace(x, y, "markers", name, marker=marker, cliponaxis=False)
        return trace | {"hoverinfo": "text", "hovertext": [plain(text) for text in hover]} if hover else trace

    def arrowheads(self, x: Coordinates, y: Coordinates, angle: Coordinates, colour: str, size: float) -> Trace:
        marker = {"symbol": "arrow", "size": size * self.scale, "color": self.colour(colour), "angle": angle}
        return _trace(x, y, "markers", "", marker=marker | {"line": {"width": 0}})

    def labels(self, x: Coordinates, y: Coordinates, texts: Sequence[str], colour: str = "ink") -> Trace:
        """Texts centred on their points."""
        halo = ", ".join(f"{self.colour('paper')} {x}px {y}px 1px" for x in (-1, 1) for y in (-1, 1))
        font = {"color": self.colour(colour), "size": 12.5 * self.scale, "shadow": halo}
        return _trace(x, y, "text", "", text=[plain(text) for text in texts], textfont=font)

    def figure(self, traces: Sequence[Trace], box: Sequence[float], titles: tuple[str, str]) -> Figure:
        axis = {"linecolor": self.colour("grey"), "tickcolor": self.colour("grey")}
        layout = {
            "xaxis": axis | {"range": box[:2], "title": {"text": plain(titles[0])}},
            "yaxis": axis | {"range": box[2:], "title": {"text": plain(titles[1])}},
            "font": {"family": FONT, "size": 12 * self.scale, "color": self.colour("ink")},
            "paper_bgcolor": self.colour("paper"),
            "plot_bgcolor": self.colour("paper"),
            "hoverlabel": {"bgcolor": self.colour("paper"), "font": {"color": self.colour("ink")}, "align": "left"},
        }
        return {"data": [trace for trace in traces if len(trace["x"])], "layout": layout}


def _trace(x: Coordinates, y: Coordinates, mode: str, name: str, **attributes: Any) -> Trace:
    named = {"name": plain(name), "showlegend": bool(name)}
    return {"type": "scatter", "mode": mode, "x": x, "y": y, "hoverinfo": "skip"} | named | attributes
