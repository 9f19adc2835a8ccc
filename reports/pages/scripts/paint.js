// One canvas of a map. It takes the drawing's coordinates, and sizes in pixels.

import { element } from "./format.js";

const TURN = 2 * Math.PI;

export class Layer {
  constructor(map, name) {
    this.map = map;
    this.canvas = element("canvas", name);
    this.context = this.canvas.getContext("2d");
  }

  clear() {
    const { canvas, map, context } = this;
    const [width, height] = map.size.map((side) => Math.round(side * map.pixelRatio));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    // Not clearRect, which Chromium prints as white, over the layers below.
    context.reset();
    context.scale(map.pixelRatio, map.pixelRatio);
    Object.assign(context, { lineCap: "round", lineJoin: "round" });
  }

  /** Lines are stroked, and nodes become dots. */
  lines(lines, colour, width, dashes = []) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: width });
    context.setLineDash(dashes);
    for (const line of lines) {
      const points = line.map((point) => this.map.toScreen(point));
      if (!this.map.shows(points)) continue;
      context.beginPath();
      if (points.length === 1) {
        context.arc(...points[0], width * 0.9 + 1, 0, TURN);
        context.fill();
      } else {
        for (const point of points) context.lineTo(...point);
        context.stroke();
      }
    }
    context.setLineDash([]);
  }

  /** One stroke for all the lines, so that a translucent colour is no darker where they meet. */
  overlay(lines, colour, width) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.beginPath();
    for (const line of lines) {
      context.moveTo(...this.map.toScreen(line[0]));
      for (const point of line) context.lineTo(...this.map.toScreen(point));
    }
    context.stroke();
  }

  /** Symbols differ in shape, so that none relies on its colour alone. */
  symbol(shape, point, colour, size, angle = 0) {
    const { context } = this;
    context.save();
    context.translate(...this.map.toScreen(point));
    context.rotate(angle);
    context.scale(size, size);
    context.fillStyle = colour;
    context.strokeStyle = shape === "ring" ? colour : "white";
    context.lineWidth = 2.5 / size;
    context.stroke(SHAPES[shape]);
    if (shape !== "ring") context.fill(SHAPES[shape], "evenodd");
    context.restore();
  }
}

const CIRCLE = "M-1 0A1 1 0 0 0 1 0A1 1 0 0 0 -1 0Z";
const SHAPES = {
  ring: new Path2D(CIRCLE),
  disc: new Path2D(CIRCLE),
  noEntry: new Path2D(`${CIRCLE}M-.65 -.2H.65V.2H-.65Z`),
  triangle: new Path2D("M0 -1.1L1.05 .8H-1.05Z"),
  arrow: new Path2D("M1 0L-.8 .8L-.4 0L-.8 -.8Z"),
  cross: new Path2D(
    "M0 -.35L.65 -1L1 -.65L.35 0L1 .65L.65 1L0 .35L-.65 1L-1 .65L-.35 0L-1 -.65L-.65 -1Z",
  ),
};

/** The colours that the legend uses too are set in the style sheet. */
export function colourOf(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}
