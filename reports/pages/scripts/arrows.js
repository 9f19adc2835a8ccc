// Where arrowheads go along routes. They are spaced on the screen, so every zoom has its own.

const SAMPLE_STEP = 7; // pixels, as are all of these
const LEAST_CHORD = 13; // across two steps; a shorter one is round a corner
const ARROW_ROOM = 30; // from any other arrowhead
const ARROW_GAP = 110; // from one of its colour that points its way
const DOT_ROOM = 13; // from a stop or a depot

/** Points on the screen, kept by cell so that those near another are quick to find. */
class Neighbours {
  cells = new Map();

  static cell([x, y], across = 0, down = 0) {
    return (Math.floor(x / ARROW_GAP) + across) * 4096 + Math.floor(y / ARROW_GAP) + down;
  }

  add(item) {
    const key = Neighbours.cell(item.pixel);
    if (!this.cells.has(key)) this.cells.set(key, []);
    this.cells.get(key).push(item);
  }

  /** Whether any is nearer than `roomOf` gives for it, which is at most ARROW_GAP. */
  crowd(pixel, roomOf) {
    const isNear = (item) =>
      (item.pixel[0] - pixel[0]) ** 2 + (item.pixel[1] - pixel[1]) ** 2 < roomOf(item) ** 2;
    return [0, -1, 1].some((across) =>
      [0, -1, 1].some((down) => this.cells.get(Neighbours.cell(pixel, across, down))?.some(isNear)),
    );
  }
}

/** Evenly spaced points of a route on the screen, each with the time of its line. */
function samplesOf(map, steps) {
  const samples = [];
  let ahead = 0;
  for (const { line, time } of steps) {
    const pixels = line.map((point) => map.toScreen(point));
    for (let at = 1; at < pixels.length; at++) {
      const [[x, y], [toX, toY]] = [pixels[at - 1], pixels[at]];
      const length = Math.hypot(toX - x, toY - y);
      if (ahead < length && !map.shows([pixels[at - 1], pixels[at]])) {
        ahead += Math.ceil((length - ahead) / SAMPLE_STEP) * SAMPLE_STEP;
      }
      for (; ahead < length; ahead += SAMPLE_STEP) {
        const pixel = [x + ((toX - x) * ahead) / length, y + ((toY - y) * ahead) / length];
        if (pixel.every((on, axis) => 0 <= on && on <= map.size[axis])) {
          samples.push({ pixel, time });
        }
      }
      ahead -= length;
    }
  }
  return samples;
}

/** The samples at which a route runs straight, with its heading there. */
function candidatesOf(map, { steps, colour }) {
  const samples = samplesOf(map, steps);
  return samples.slice(1, -1).flatMap(({ pixel }, at) => {
    const [before, after] = [samples[at], samples[at + 2]];
    const [across, down] = [0, 1].map((axis) => after.pixel[axis] - before.pixel[axis]);
    const chord = Math.hypot(across, down);
    if (chord < LEAST_CHORD || chord > 2 * SAMPLE_STEP + 0.01) return [];
    return [{ pixel, colour, time: after.time, angle: Math.atan2(down, across) }];
  });
}

/**
 * Arrowheads for routes, in order of time. A route has a `colour` and `steps`, each a `line` and
 * the `time` by which it has been driven. `marks` are lines, of which nodes are kept clear.
 */
export function arrowsAlong(map, routes, marks) {
  const [placed, arrows] = [new Neighbours(), []];
  const sites = [...map.depots, ...map.facilities].map(({ line }) => map.line(line));
  for (const line of [...sites, ...marks]) {
    if (line.length === 1) placed.add({ pixel: map.toScreen(line[0]) });
  }
  const candidates = routes.flatMap((route) => candidatesOf(map, route));
  for (const arrow of candidates.sort((one, other) => one.time - other.time)) {
    const roomOf = ({ colour, angle }) => {
      if (colour === undefined) return DOT_ROOM;
      const isAlike = colour === arrow.colour && Math.cos(angle - arrow.angle) > 0.5;
      return isAlike ? ARROW_GAP : ARROW_ROOM;
    };
    if (placed.crowd(arrow.pixel, roomOf)) continue;
    placed.add(arrow);
    arrows.push(arrow);
  }
  return arrows;
}

export function paintArrows(layer, arrows) {
  const { map } = layer;
  for (const { pixel, colour, angle } of arrows) {
    layer.symbol("arrow", map.fromScreen(pixel), colour, map.lineWidth + 3.5, angle);
  }
}
