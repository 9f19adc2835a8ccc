// One canvas of a map. It takes the drawing's coordinates, and sizes in pixels.

import { element } from "./format.js";

const TURN = 2 * Math.PI;

export class Layer {
  constructor(map, name) {
    this.map = map;
    this.canvas = element("canvas", name);
    this.pen = this.canvas.getContext("2d");
  }

  clear() {
    const { canvas, map, pen } = this;
    const [width, height] = map.size.map((side) => Math.round(side * map.sharpness));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    // Not clearRect, which Chromium prints as white, over the layers below.
    pen.reset();
    pen.scale(map.sharpness, map.sharpness);
    pen.lineCap = "round";
    pen.lineJoin = "round";
  }

  /** Lines are stroked, and nodes become dots. */
  lines(lines, colour, width, dashes = []) {
    const { pen } = this;
    pen.strokeStyle = colour;
    pen.fillStyle = colour;
    pen.lineWidth = width;
    pen.setLineDash(dashes);
    for (const line of lines) {
      const points = line.map((point) => this.map.toScreen(point));
      if (!this.map.shows(points)) continue;
      pen.beginPath();
      if (points.length === 1) {
        pen.arc(...points[0], width * 0.9 + 1, 0, TURN);
        pen.fill();
      } else {
        for (const point of points) pen.lineTo(...point);
        pen.stroke();
      }
    }
    pen.setLineDash([]);
  }

  /** One stroke for all the lines, so that a clear colour is no darker where they meet. */
  wash(lines, colour, width) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: width });
    pen.beginPath();
    for (const line of lines) {
      pen.moveTo(...this.map.toScreen(line[0]));
      for (const point of line) pen.lineTo(...this.map.toScreen(point));
    }
    pen.stroke();
  }

  /** Symbols differ in shape, so that none relies on its colour alone. */
  symbol(shape, point, colour, size, angle = 0) {
    const { pen } = this;
    pen.save();
    pen.translate(...this.map.toScreen(point));
    pen.rotate(angle);
    pen.scale(size, size);
    pen.fillStyle = colour;
    pen.strokeStyle = shape === "ring" ? colour : "white";
    pen.lineWidth = 2.5 / size;
    pen.stroke(SHAPES[shape]);
    if (shape !== "ring") pen.fill(SHAPES[shape], "evenodd");
    pen.restore();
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
