// Maps on which nothing moves. Several panels show one drawing, and keep the same view.

import { dataOf } from "./format.js";
import { MapView } from "./map.js";

export class Still {
  constructor(root) {
    const { layers, depots, drawing } = dataOf(root);
    this.layers = layers;
    this.depots = depots;
    this.only = root.querySelector(".only");
    this.maps = [...root.querySelectorAll(".map")].map((place, panel) => {
      const subject = { paint: () => this.paint(panel), labels: () => this.labels(panel) };
      return new MapView(place, drawing, subject);
    });
    this.only?.addEventListener("change", () => this.showChosen());
    for (const map of this.maps) {
      map.twins = this.maps;
      map.open();
    }
  }

  shown(panel) {
    const chosen = this.only?.value;
    return this.layers.filter(
      (layer) => layer.panel === panel && (!chosen || layer.group === chosen),
    );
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
      map.ground.lines(lines, colour, bold ? map.boldness : Math.max(1, map.boldness * 0.3));
    }
  }

  /** Where each group opens depots of its own. With only one group, there is no list. */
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
