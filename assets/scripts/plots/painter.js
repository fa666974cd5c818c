// Paints a figure's traces on a canvas, which is several times faster than plotly while things move.

import { paintMarkers } from "./markers.js";

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#36;": "$" };

/** Figures carry their texts escaped for plotly. */
export const unescaped = (text) => text.replace(/&(lt|gt|amp|#36);/g, (entity) => ENTITIES[entity]);

/** An opaque canvas is cheaper to show. It is not cleared, but painted over. */
export function contextOf(canvas, [width, height], { isOpaque = false } = {}) {
  const ratio = window.devicePixelRatio;
  const [wide, high] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== wide || canvas.height !== high) Object.assign(canvas, { width: wide, height: high });
  const context = canvas.getContext("2d", { alpha: !isOpaque });
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  if (!isOpaque) context.clearRect(0, 0, width, height);
  return context;
}

function paintLine(context, { x, y, line, fillcolor }, axes) {
  context.beginPath();
  let isDown = false;
  for (let i = 0; i < x.length; i++) {
    if (x[i] === null || y[i] === null) isDown = false;
    else if (isDown) context.lineTo(axes.pixelX(x[i]), axes.pixelY(y[i]));
    else {
      context.moveTo(axes.pixelX(x[i]), axes.pixelY(y[i]));
      isDown = true;
    }
  }
  if (fillcolor) {
    context.fillStyle = fillcolor;
    context.fill("evenodd");
  } else {
    context.setLineDash(line.dash === "solid" ? [] : line.dash.split(",").map(parseFloat));
    Object.assign(context, { strokeStyle: line.color, lineWidth: line.width, lineJoin: "bevel" });
    context.stroke();
  }
}

/** `axes` needs only pixelX, pixelY and holds. */
export function paintTrace(context, trace, axes, family) {
  if (trace.mode === "lines") return paintLine(context, trace, axes);
  const pixels = trace.x
    .map((x, i) => [axes.pixelX(x), axes.pixelY(trace.y[i])])
    .map((at) => (axes.holds(at, 1) ? at : [null]));
  if (trace.mode === "markers") return paintMarkers(context, trace.marker, pixels);
  const { color, size, shadow } = trace.textfont;
  Object.assign(context, {
    fillStyle: color,
    font: `${size}px ${family}`,
    textAlign: "center",
    textBaseline: "middle",
  });
  Object.assign(context, { strokeStyle: shadow.split(" ")[0], lineWidth: 3, lineJoin: "round" });
  pixels.forEach(([x, y], place) => {
    if (x === null) return;
    context.strokeText(unescaped(trace.text[place]), x, y);
    context.fillText(unescaped(trace.text[place]), x, y);
  });
}

function paintAxes(context, { font, xaxis }, axes) {
  const { left, top, width, height, horizontal, vertical } = axes;
  const bottom = top + height;
  context.setLineDash([]);
  Object.assign(context, { strokeStyle: xaxis.linecolor, lineWidth: 1, fillStyle: font.color });
  context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  Object.assign(context, { font: `${font.size}px ${font.family}`, textAlign: "center", textBaseline: "middle" });
  context.beginPath();
  horizontal.values.forEach((value, place) => {
    context.moveTo(axes.pixelX(value), bottom + 1);
    context.lineTo(axes.pixelX(value), bottom + 5);
    context.fillText(horizontal.texts[place], axes.pixelX(value), bottom + 4 + 0.7 * font.size);
  });
  context.fillText(unescaped(horizontal.title), left + width / 2, axes.size[1] - 0.7 * font.size);
  context.textAlign = "right";
  vertical.values.forEach((value, place) => {
    context.moveTo(left - 1, axes.pixelY(value));
    context.lineTo(left - 5, axes.pixelY(value));
    context.fillText(vertical.texts[place], left - 7, axes.pixelY(value));
  });
  context.stroke();
  context.save();
  context.translate(0.7 * font.size, top + height / 2);
  context.rotate((vertical.angle * Math.PI) / 180);
  context.textAlign = "center";
  context.fillText(unescaped(vertical.title), 0, 0);
  context.restore();
}

export function paint(canvas, { data, layout }, axes, { bare = false } = {}) {
  const context = contextOf(canvas, axes.size, { isOpaque: true });
  context.fillStyle = layout.paper_bgcolor;
  context.fillRect(0, 0, axes.size[0] + 1, axes.size[1] + 1);
  if (!bare) paintAxes(context, layout, axes);
  const frame = new Path2D(`M${axes.left},${axes.top}h${axes.width}v${axes.height}h${-axes.width}Z`);
  for (const trace of data) {
    context.save();
    if (trace.cliponaxis !== false) context.clip(frame);
    paintTrace(context, trace, axes, layout.font.family);
    context.restore();
  }
}
