// Paints a plotly figure on a canvas, which is several times faster than plotly while things move.

/** @typedef {import("./axes.js").Axes} Axes */
/** @typedef {ReturnType<Axes["placing"]>["at"]} Placer */

/** @type {Record<string, string>} */
const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&#36;": "$" };

/** Figures carry their texts escaped for plotly. @param {string} text */
export const unescaped = (text) => text.replace(/&(lt|gt|amp|#36);/g, (entity) => ENTITIES[entity]);

/** An opaque canvas is cheaper to show. @param {HTMLCanvasElement} canvas @param {Figure} figure */
export function contextOf(canvas, { layout: { width, height } }, { alpha = false } = {}) {
  const [wide, high] = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== wide || canvas.height !== high) {
    Object.assign(canvas, { width: wide, height: high });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha }));
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  return context;
}

/** @param {CanvasRenderingContext2D} context @param {Trace} trace @param {Placer} at */
function paintLine(context, trace, at) {
  const { color, width, dash } = trace.line;
  context.beginPath();
  for (let index = 0, isDown = false; index < trace.x.length; index++) {
    const pixel = at(trace, index);
    if (pixel) context[isDown ? "lineTo" : "moveTo"](pixel[0], pixel[1]);
    isDown = pixel !== null;
  }
  context.setLineDash(dash === "solid" ? [] : dash.split(",").map(parseFloat));
  Object.assign(context, { strokeStyle: color, lineWidth: width, lineJoin: "bevel", globalAlpha: trace.opacity });
  context.stroke();
}

/** @param {CanvasRenderingContext2D} context @param {Trace} trace @param {number} index @param {Figure} figure */
function paintPoint(context, { mode, marker, meta, text, textfont }, index, { layout }) {
  if (mode === "text") {
    Object.assign(context, { fillStyle: textfont.color[index], font: `${textfont.size}px ${layout.font.family}` });
    Object.assign(context, { strokeStyle: layout.paper_bgcolor, lineWidth: 3, lineJoin: "round" });
    context.strokeText(unescaped(text[index]), 0, 0);
    return context.fillText(unescaped(text[index]), 0, 0);
  }
  const outline = new Path2D(meta.outline);
  Object.assign(context, { fillStyle: marker.color, strokeStyle: marker.line.color, lineWidth: marker.line.width });
  context.rotate(((marker.angle?.[index] ?? 0) * Math.PI) / 180);
  context.fill(outline);
  if (marker.line.width) context.stroke(outline);
}

/** @param {CanvasRenderingContext2D} context @param {Figure} figure @param {Axes} axes @param {Placer} at */
function paintAxes(context, { layout: { font, xaxis, yaxis, annotations, height } }, axes, at) {
  const [left, bottom] = [axes.left, axes.top + axes.height];
  Object.assign(context, { strokeStyle: xaxis.linecolor, lineWidth: 1, fillStyle: font.color });
  Object.assign(context, { font: `${font.size}px ${font.family}`, textAlign: "center", textBaseline: "middle" });
  context.strokeRect(left - 0.5, axes.top - 0.5, axes.width + 1, axes.height + 1);
  context.fillText(unescaped(annotations[0].text), axes.centre[0], height - 0.7 * font.size);
  context.save();
  context.translate(0.7 * font.size, axes.centre[1]);
  context.rotate(((annotations[1].textangle ?? 0) * Math.PI) / 180);
  context.fillText(unescaped(annotations[1].text), 0, 0);
  context.restore();
  xaxis.ticktext.forEach((text, index) => {
    const [x] = at({ x: xaxis.tickvals, y: xaxis.tickvals }, index) ?? [NaN];
    if (!axes.holds([x, bottom])) return;
    context.strokeRect(x, bottom + 1, 0, 4);
    context.fillText(unescaped(text), x, bottom + 4 + 0.7 * font.size);
  });
  yaxis.ticktext.forEach((text, index) => {
    const [, y] = at({ x: yaxis.tickvals, y: yaxis.tickvals }, index) ?? [NaN, NaN];
    if (!axes.holds([left, y])) return;
    context.strokeRect(left - 5, y, 4, 0);
    context.fillText(unescaped(text), left - 7 - context.measureText(text).width / 2, y);
  });
}

/** @param {HTMLCanvasElement} canvas @param {Figure} figure @param {Axes} axes */
export function paint(canvas, figure, axes) {
  const [context, { at, matrix }, { layout }] = [contextOf(canvas, figure), axes.placing(figure), figure];
  const frame = new Path2D(`M${axes.left},${axes.top}h${axes.width}v${axes.height}h${-axes.width}Z`);
  /** @param {boolean} isClipped @param {() => void} draw */
  const apart = (isClipped, draw) => {
    context.save();
    if (isClipped) context.clip(frame);
    draw();
    context.restore();
  };
  context.fillStyle = layout.paper_bgcolor;
  context.fillRect(0, 0, layout.width + 1, layout.height + 1);
  paintAxes(context, figure, axes, at);
  for (const { path, fillcolor, line } of layout.shapes) {
    const outline = new Path2D();
    outline.addPath(new Path2D(path), matrix);
    Object.assign(context, { fillStyle: fillcolor, strokeStyle: line.color, lineWidth: line.width });
    apart(true, () => (fillcolor ? context.fill(outline, "evenodd") : context.stroke(outline)));
  }
  for (const trace of figure.data) {
    if (trace.mode === "lines") apart(true, () => paintLine(context, trace, at));
    for (let index = 0; trace.mode !== "lines" && index < trace.x.length; index++) {
      const pixel = at(trace, index);
      if (!pixel || !axes.holds(pixel, 1)) continue;
      apart(false, () => (context.translate(...pixel), paintPoint(context, trace, index, figure)));
    }
  }
}
