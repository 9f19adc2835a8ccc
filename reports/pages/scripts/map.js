// The view of a drawing: its roads, depots, scale and tooltip. Others paint layers over it.

import { clamp, element, figure } from "./format.js";
import { listenForGestures } from "./gestures.js";
import { distanceTo, lineFromSteps } from "./line.js";
import { colourOf, Layer } from "./paint.js";

const MARGIN = 30;
const REACH = 9; // pixels from the pointer
const CELLS = 16;
const SMALLEST_FOCUS = 200;
const [LEAST_ZOOM, MOST_ZOOM] = [0.1, 500];

function middleOfBox([left, top, right, bottom]) {
  return [(left + right) / 2, (top + bottom) / 2];
}

/** About how many lines there are from edge to edge, going by the whole and by its busiest part. */
function densityOf(lines, [left, top, right, bottom]) {
  const cell = Math.max(right - left, bottom - top, 1) / CELLS;
  const counts = new Map();
  for (const [[x, y]] of lines) {
    if (x < left || x > right || y < top || y > bottom) continue;
    const key = `${Math.floor((x - left) / cell)} ${Math.floor((y - top) / cell)}`;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  const all = [...counts.values()].reduce((sum, count) => sum + count, 1);
  return Math.max(Math.sqrt(all), (Math.sqrt(Math.max(0, ...counts.values())) * CELLS) / 3);
}

export class MapView {
  /** `subject` has `paint()`, for when the view changes, and `labels()`: pairs of line and words. */
  constructor(root, drawing, subject) {
    Object.assign(this, { root, drawing, subject, size: [0, 0], isStale: false, linked: [this] });
    this.lines = drawing.lines.map(lineFromSteps);
    this.tip = root.querySelector(".tip");
    this.ground = this.addLayer("ground");
    this.depots = drawing.depots.map(([line, name]) => {
      const pin = this.addPin("depot-pin", "");
      pin.dataset.node = name;
      return { pin, line, name, words: `Depot: ${name}` };
    });
    this.facilities = drawing.facilities.map(([line, name]) => ({
      pin: this.addPin("facility-pin", ""),
      line,
      words: `Facility: ${name}`,
    }));
    this.density = densityOf(this.lines, drawing.focus);
    this.centreOnFocus();
    listenForGestures(this);
  }

  /** Paints it for the first time, and again whenever its size changes. */
  open() {
    this.repaint();
    new ResizeObserver(() => this.repaint()).observe(this.root);
    matchMedia("print").addEventListener("change", () => this.repaint());
  }

  addLayer(name) {
    const layer = new Layer(this, name);
    this.root.querySelector(".layers").append(layer.canvas);
    return layer;
  }

  addPin(className, words) {
    return this.root.querySelector(".pins").appendChild(element("span", className, words));
  }

  /** Positions a pin in per cent of the map, so that it stays put when a printer resizes the page. */
  movePin(pin, point, [across, down] = [0, 0]) {
    const [x, y] = this.toScreen(point);
    pin.style.left = `${(100 * (x + across)) / this.size[0]}%`;
    pin.style.top = `${(100 * (y + down)) / this.size[1]}%`;
  }

  line(number) {
    return number < 0 ? [...this.lines[~number]].reverse() : this.lines[number];
  }

  toScreen([x, y]) {
    const { centre, scale, size } = this;
    return [(x - centre[0]) * scale + size[0] / 2, (y - centre[1]) * scale + size[1] / 2];
  }

  fromScreen(pixel) {
    return pixel.map((at, axis) => (at - this.size[axis] / 2) / this.scale + this.centre[axis]);
  }

  /** False only if the points on the screen are all beyond one edge. */
  shows(pixels) {
    const isBeyond = (side, axis) =>
      pixels.every((pixel) => pixel[axis] < -MARGIN) ||
      pixels.every((pixel) => pixel[axis] > side + MARGIN);
    return !this.size.some(isBeyond);
  }

  get scale() {
    return this.fittingScale * this.magnified;
  }

  /** The width of a bold line: thinner where there are many to a pixel. */
  get lineWidth() {
    const room = (Math.min(...this.size) * this.magnified) / this.density;
    return clamp(Math.sqrt(room) * 0.8, 1.8, 5.5);
  }

  centreOnFocus() {
    this.centre = middleOfBox(this.drawing.focus);
    this.magnified = 1;
  }

  /** Closes in on some points; with none, shows it all. */
  frame(points) {
    this.centreOnFocus();
    if (points.length) {
      const end = (pick, axis) => points.map((point) => point[axis]).reduce((a, b) => pick(a, b));
      const box = [end(Math.min, 0), end(Math.min, 1), end(Math.max, 0), end(Math.max, 1)];
      this.centre = middleOfBox(box);
      this.magnified = clamp(this.scaleFor(box) / this.fittingScale, 1, MOST_ZOOM);
    }
    this.repaintSoon();
  }

  scaleFor([left, top, right, bottom]) {
    const spans = [right - left, bottom - top].map((span) => Math.max(span, SMALLEST_FOCUS));
    return Math.min(...spans.map((span, axis) => Math.max(this.size[axis] - 2 * MARGIN, 1) / span));
  }

  pan(across, down) {
    this.centre = [this.centre[0] - across / this.scale, this.centre[1] - down / this.scale];
    this.repaintSoon();
  }

  /** Zooms so that what is at `pixel` stays there. */
  zoom(factor, pixel = this.size.map((side) => side / 2)) {
    const held = this.fromScreen(pixel);
    this.magnified = clamp(this.magnified * factor, LEAST_ZOOM, MOST_ZOOM);
    const moved = this.toScreen(held);
    this.pan(pixel[0] - moved[0], pixel[1] - moved[1]);
  }

  bringIntoView(point) {
    if (this.toScreen(point).some((at, axis) => at < 0 || at > this.size[axis])) {
      this.centre = point;
      this.repaintSoon();
    }
  }

  pointAt(pixel) {
    const words = pixel && this.tooltipAt(this.fromScreen(pixel));
    this.tip.hidden = !words;
    if (!words) return;
    this.tip.textContent = words;
    const left = clamp(pixel[0] + 12, 0, this.size[0] - this.tip.offsetWidth);
    const above = pixel[1] - this.tip.offsetHeight - 10;
    this.tip.style.left = `${left}px`;
    this.tip.style.top = `${above < 0 ? pixel[1] + 18 : above}px`;
  }

  tooltipAt(point) {
    const sites = [...this.depots, ...this.facilities].filter(({ pin }) => !pin.hidden);
    const depots = sites.map(({ line, words }) => [line, words]);
    for (const labels of [[...depots, ...this.subject.labels()], this.drawing.roads]) {
      let [nearest, found] = [REACH / this.scale, null];
      for (const [number, words] of labels) {
        const line = this.line(number);
        // A node is hard to hit, so it wins over the roads that meet there.
        const away = distanceTo(line, point) - (line.length === 1 ? REACH / 2 / this.scale : 0);
        if (away < nearest) [nearest, found] = [away, words];
      }
      if (found) return found;
    }
    return null;
  }

  /** Schedules a repaint of this map and those linked to it, which take its view. */
  repaintSoon() {
    for (const map of this.linked) {
      if (!map.isStale) requestAnimationFrame(() => map.repaint());
      Object.assign(map, { centre: this.centre, magnified: this.magnified, isStale: true });
    }
  }

  repaint() {
    this.isStale = false;
    this.size = [this.root.clientWidth || 1, this.root.clientHeight || 1];
    // Chromium prints a canvas slightly too small at a pixel ratio of 3.
    this.pixelRatio = matchMedia("print").matches ? 2 : Math.min(devicePixelRatio, 2);
    this.fittingScale = this.scaleFor(this.drawing.focus);
    this.root.classList.toggle("magnified", this.magnified > 1);
    this.tip.hidden = true;
    this.ground.clear();
    const roads = this.drawing.roads.map(([line]) => this.lines[line]);
    this.ground.lines(roads, colourOf("road"), Math.max(1, this.lineWidth * 0.5));
    for (const { pin, line } of [...this.depots, ...this.facilities]) {
      this.movePin(pin, this.lines[line][0]);
    }
    this.drawScale();
    this.subject.paint();
  }

  drawScale() {
    if (!this.drawing.stepKm) return;
    const kmPerPixel = this.drawing.stepKm / this.scale;
    const power = 10 ** Math.floor(Math.log10(kmPerPixel * 110));
    const km = [5, 2, 1].find((digit) => digit * power <= kmPerPixel * 110) * power;
    const bar = this.root.querySelector(".scale");
    bar.hidden = false;
    bar.style.width = `${(100 * km) / kmPerPixel / this.size[0]}%`;
    bar.textContent = km < 1 ? figure(km * 1000, "m") : figure(km, "km");
  }
}
