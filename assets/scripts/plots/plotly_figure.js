// The figure as plotly is given it: on the same axes as the canvas, with bulky traces turned into single paths.

/** As a trace, a direction field would be hundreds of SVG nodes, and an area could have no holes. */
function asShape({ x, y, line, fillcolor, name, showlegend }, axes) {
  let path = "";
  x.forEach((value, i) => {
    if (value === null) return;
    const across = (axes.pixelX(value) - axes.left) / axes.width;
    const up = 1 - (axes.pixelY(y[i]) - axes.top) / axes.height;
    path += `${i > 0 && x[i - 1] !== null ? "L" : "M"}${across.toFixed(4)},${up.toFixed(4)}`;
  });
  const look = { line: { color: line.color, width: line.width }, fillcolor, fillrule: "evenodd", opacity: 1 };
  return { type: "path", path, xref: "x", yref: "y", layer: "below", name, showlegend, ...look };
}

/** Shapes are clipped only on data axes, which lose digits in a deep zoom; so all is drawn on axes from 0 to 1. */
function onUnitAxes(trace, axes) {
  const x = trace.x.map((value) => (value === null ? null : (axes.pixelX(value) - axes.left) / axes.width));
  const y = trace.y.map((value) => (value === null ? null : 1 - (axes.pixelY(value) - axes.top) / axes.height));
  return { ...trace, x, y };
}

function axisLayout(base, { values, texts }, [low, high]) {
  const ticks = { tickvals: values.map((value) => (value - low) / (high - low)), ticktext: texts, tickangle: 0 };
  const frame = { showline: true, mirror: true, showgrid: false, zeroline: false, ticks: "outside", ticklen: 4 };
  return { ...base, ...ticks, ...frame, title: { text: "" }, type: "linear", range: [0, 1], fixedrange: true };
}

export function plotlyFigure({ data, layout }, axes) {
  const { horizontal, vertical, left, top, width, height, size } = axes;
  const bottom = size[1] - top - height;
  const inset = 0.7 * layout.font.size;
  const title = { xref: "paper", yref: "paper", xanchor: "center", yanchor: "middle", showarrow: false };
  return {
    data: data.filter((trace) => !trace.meta?.shape).map((trace) => onUnitAxes(trace, axes)),
    layout: {
      ...layout,
      width: size[0],
      height: size[1],
      margin: { l: left, r: size[0] - left - width, t: top, b: bottom, autoexpand: false },
      xaxis: axisLayout(layout.xaxis, horizontal, axes.box.slice(0, 2)),
      yaxis: axisLayout(layout.yaxis, vertical, axes.box.slice(2)),
      shapes: data.filter((trace) => trace.meta?.shape).map((trace) => asShape(trace, axes)),
      annotations: [
        { ...title, text: horizontal.title, x: 0.5, y: 0, yshift: inset - bottom },
        { ...title, text: vertical.title, x: 0, y: 0.5, xshift: inset - left, textangle: vertical.angle },
      ].filter((annotation) => annotation.text),
      showlegend: false,
      dragmode: false,
      hovermode: "closest",
      hoverdistance: 10,
    },
  };
}
