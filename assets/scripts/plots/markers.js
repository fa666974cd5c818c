// plotly's marker symbols, on a canvas.

function outline(symbol, r) {
  const circle = `M${r},0A${r},${r} 0 1,1 0,${-r}A${r},${r} 0 0,1 ${r},0Z`;
  const cross = (arm) => `M${arm},${arm}L${-arm},${-arm}M${arm},${-arm}L${-arm},${arm}`;
  return {
    circle,
    "circle-x": cross(r / Math.SQRT2) + circle,
    "circle-dot": `${circle}M0,0.5L0.5,0L0,-0.5L-0.5,0Z`,
    square: `M${r},${r}H${-r}V${-r}H${r}Z`,
    diamond: `M${1.3 * r},0L0,${1.3 * r}L${-1.3 * r},0L0,${-1.3 * r}Z`,
    "x-thin": cross(r),
    arrow: `M0,0L${-0.62 * r},${1.9 * r}H${0.62 * r}Z`,
  }[symbol];
}

export function paintMarkers(context, marker, pixels) {
  const path = new Path2D(outline(marker.symbol, marker.size / 2));
  context.setLineDash([]);
  Object.assign(context, { fillStyle: marker.color, strokeStyle: marker.line.color, lineWidth: marker.line.width });
  pixels.forEach(([x, y], place) => {
    if (x === null) return;
    context.save();
    context.translate(x, y);
    if (marker.angle) context.rotate((marker.angle[place] * Math.PI) / 180);
    context.fill(path);
    if (marker.line.width) context.stroke(path);
    context.restore();
  });
}
