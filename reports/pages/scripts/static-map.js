// Maps with no animation. Several panels show one drawing, and keep the same view.

import { arrowsAlong, paintArrows } from "./arrows.js";
import { dataOf } from "./format.js";
import { MapView } from "./map.js";

export class StaticMap {
  constructor(root) {
    const { layers, routes, depots, drawing } = dataOf(root);
    this.layers = layers;
    this.routes = routes;
    this.depots = depots;
    this.only = root.querySelector(".only");
    this.maps = [...root.querySelectorAll(".map")].map((container, panel) => {
      const subject = { paint: () => this.paint(panel), labels: () => this.labels(panel) };
      return new MapView(container, drawing, subject);
    });
    this.only?.addEventListener("change", () => this.showChosen());
    for (const map of this.maps) {
      map.linked = this.maps;
      map.open();
    }
  }

  shown(panel, all = this.layers) {
    const chosen = this.only?.value;
    const layers = all.filter((layer) => layer.panel === panel);
    return chosen ? layers.filter(({ group }) => group === chosen) : layers;
  }

  /** One route among many may be a speck, so the view closes in on it. */
  showChosen() {
    const chosen = this.layers.filter(({ group }) => this.only.value && group === this.only.value);
    const [first] = this.maps;
    first.frame(chosen.flatMap(({ marks }) => marks.flatMap(([line]) => first.line(line))));
  }

  paint(panel) {
    const map = this.maps[panel];
    this.markDepots(map);
    for (const { marks, colour, bold } of this.shown(panel)) {
      const lines = marks.map(([line]) => map.line(line));
      map.ground.lines(lines, colour, bold ? map.lineWidth : Math.max(1, map.lineWidth * 0.3));
    }
    paintArrows(map.ground, this.arrows(panel));
  }

  arrows(panel) {
    const map = this.maps[panel];
    const routes = this.shown(panel, this.routes).map(({ lines, colour }) => {
      return { colour, steps: lines.map((line, time) => ({ line: map.line(line), time })) };
    });
    const marks = this.labels(panel).map(([line]) => map.line(line));
    return arrowsAlong(map, routes, marks);
  }

  /** Marks the chosen group's depots as open or closed. With one group, there is no list. */
  markDepots(map) {
    const states = this.depots[this.only?.value ?? Object.keys(this.depots)[0]];
    for (const depot of states ? map.depots : []) {
      const [isOpen, words] = states[depot.name];
      depot.pin.classList.toggle("unopened", !isOpen);
      depot.words = words;
    }
  }

  labels(panel) {
    return this.shown(panel)
      .flatMap(({ marks }) => marks)
      .filter(([, words]) => words);
  }
}
