// Paints a moment of a film on its map.

import { countWhile } from "./film.js";
import { figure } from "./format.js";
import { middleOf, partOf } from "./line.js";
import { MapView } from "./map.js";
import { colourOf } from "./paint.js";

const MOST_NAMED = 24; // with more vehicles, their names would hide the map
const PIN_SIZE = 23;
const MOST_FLAGGED = 40; // unserved roads, past which their colour is enough
const MOST_FANNED = 8;

export class Scene {
  constructor(root, film) {
    Object.assign(this, { film, time: film.end, only: null, spotlight: [], plan: null });
    this.map = new MapView(root, film.drawing, this);
    const names = ["jams", "to-do", "driven", "served", "live"];
    [this.jams, this.toDo, this.driven, this.served, this.live] = names.map((name) =>
      this.map.addLayer(name),
    );
    const inks = ["to-do", "bad", "closed", "jam", "ink"];
    this.inks = Object.fromEntries(inks.map((name) => [name, colourOf(name)]));
    root.classList.toggle("many", film.vehicles.length > MOST_NAMED);
    this.pins = film.vehicles.map((vehicle) => {
      const pin = this.map.addPin("vehicle", vehicle.name);
      pin.style.setProperty("--colour", vehicle.colour);
      return pin;
    });
    const surprises = film.tasks.filter((task) => task.appears > 0 || task.fate !== "served");
    this.taskChanges = surprises.flatMap((task) => [task.appears, task.settled]);
    this.roadChanges = film.troubles.flatMap(({ from, until }) => [from, until ?? from]);
  }

  /** Paints everything afresh. */
  paint() {
    this.painted = null;
    this.show(this.time);
  }

  /** Going forwards, only what is new is painted: a large day has thousands of finished moves. */
  show(time) {
    const before = this.painted;
    const isAfresh = before === null || time < before;
    this.time = time;
    this.painted = time;
    const passed = (times) => isAfresh || times.some((at) => before < at && at <= time);
    if (passed(this.taskChanges)) this.paintToDo();
    if (passed(this.roadChanges)) this.paintJams();
    if (isAfresh) for (const layer of [this.driven, this.served]) layer.clear();
    this.live.clear();
    for (const vehicle of this.vehicles) this.paintMoves(vehicle, isAfresh ? -1 : before);
    this.paintSymbols();
    this.map.root.classList.toggle("planning", this.plan !== null);
    for (const route of this.plan ?? []) this.paintRoute(route);
    for (const line of this.spotlight) {
      this.live.symbol("ring", middleOf(this.map.line(line)), this.inks.ink, 17);
    }
    this.placeVehicles();
  }

  get vehicles() {
    return this.only ? [this.only] : this.film.vehicles;
  }

  get tasks() {
    return this.film.placedTasks.filter((task) => !this.only || task.vehicle === this.only);
  }

  positionOf(vehicle) {
    const { line, share } = this.film.whereabouts(vehicle, this.time);
    return line === null ? null : partOf(this.map.line(line), share).at(-1);
  }

  labels() {
    const { film, time } = this;
    const known = this.tasks.filter((task) => film.stateOf(task, time) !== "unknown");
    const troubles = film.troublesAt(time).map(({ line, name, factor }) => {
      return [line, `${name}: ${factor === null ? "closed" : `traffic ×${figure(factor)}`}`];
    });
    return [...troubles, ...known.map((task) => [task.line, film.aboutTask(task, time)])];
  }

  /** Served tasks stay here too, under their colour. */
  paintToDo() {
    const { map, inks, toDo } = this;
    const linesOf = (...states) =>
      this.tasks
        .filter((task) => states.includes(this.film.stateOf(task, this.time)))
        .map((task) => map.line(task.line));
    toDo.clear();
    const waiting = linesOf("to do", "served");
    toDo.lines(waiting, inks["to-do"], map.boldness);
    // Hollow where there is room, since to some eyes a vehicle's colour is grey too.
    if (map.boldness > 3) toDo.lines(waiting, "white", map.boldness - 2.2);
    const unserved = linesOf("unserved");
    const flagged = unserved.filter((line) => line.length === 1 || unserved.length <= MOST_FLAGGED);
    toDo.lines(unserved, inks.bad, map.boldness * 0.9);
    this.symbols = [
      ...linesOf("refused", "cancelled").map((line) => ["cross", middleOf(line), inks.ink]),
      ...flagged.map((line) => ["triangle", middleOf(line), inks.bad]),
    ];
  }

  paintMoves(vehicle, since) {
    const { map } = this;
    const widthOf = (move) => (move.task ? map.boldness : Math.max(1, map.boldness * 0.3));
    const [first, last] = [since, this.time].map((time) =>
      countWhile(vehicle.moves, (move) => move.end <= time),
    );
    for (const move of vehicle.moves.slice(first, last)) {
      const layer = move.task ? this.served : this.driven;
      layer.lines([map.line(move.line)], vehicle.colour, widthOf(move));
    }
    const { move, share } = this.film.whereabouts(vehicle, this.time);
    if (move) this.live.lines([partOf(map.line(move.line), share)], vehicle.colour, widthOf(move));
  }

  paintJams() {
    const { map, jams } = this;
    const jammed = this.film.troublesAt(this.time).filter(({ factor }) => factor !== null);
    jams.clear();
    jams.wash(
      jammed.map(({ line }) => map.line(line)),
      this.inks.jam,
      map.boldness * 2 + 5,
    );
    jams.canvas.hidden = !jammed.length; // even an empty canvas takes time to show
  }

  paintSymbols() {
    const { map, inks, live } = this;
    const troubles = this.film.troublesAt(this.time);
    const closed = troubles
      .filter(({ factor }) => factor === null)
      .map(({ line }) => map.line(line));
    live.lines(closed, inks.closed, map.boldness, [1, map.boldness * 1.6]);
    for (const symbol of this.symbols) live.symbol(...symbol, map.boldness + 1.5);
    for (const point of closed.map(middleOf)) {
      live.symbol("disc", point, "white", 8);
      live.symbol("noEntry", point, inks.closed, 8);
    }
  }

  /** A trace has the order of a plan but not its roads, so visits are joined by straight arrows. */
  paintRoute({ vehicle, trips }) {
    const { map, live } = this;
    const depot = vehicle.home === null ? [] : map.line(vehicle.home);
    const here = this.positionOf(vehicle);
    for (const [number, trip] of trips.entries()) {
      const lines = trip.filter((task) => task.line !== null).map((task) => map.line(task.line));
      const visits = [...(number || !here ? depot : [here]), ...lines.map(middleOf)];
      if (number < trips.length - 1) visits.push(...depot);
      live.lines(lines, vehicle.colour, map.boldness);
      if (visits.length > 1) live.lines([visits], vehicle.colour, 1.5, [4, 4]);
      for (const [at, [x, y]] of visits.slice(1).entries()) {
        const [across, down] = [x - visits[at][0], y - visits[at][1]];
        if (Math.hypot(across, down) * map.scale < 24) continue;
        const middle = [x - across / 2, y - down / 2];
        live.symbol("arrow", middle, vehicle.colour, 6, Math.atan2(down, across));
      }
    }
  }

  /** Vehicles that stand on one spot are fanned out round it. */
  placeVehicles() {
    const { film, map, time } = this;
    const crowds = new Map();
    for (const [number, vehicle] of film.vehicles.entries()) {
      const [pin, point] = [this.pins[number], this.positionOf(vehicle)];
      pin.hidden = !point || (this.only !== null && vehicle !== this.only);
      if (pin.hidden) continue;
      pin.classList.toggle("broken-down", film.isBroken(vehicle, time));
      const words = film.aboutVehicle(vehicle, time);
      if (pin.title !== words) pin.title = words;
      crowds.set(String(point), [...(crowds.get(String(point)) ?? []), [pin, point]]);
    }
    for (const crowd of crowds.values()) {
      const isFanned = crowd.length > 1 && film.vehicles.length <= MOST_NAMED;
      const seats = Math.min(crowd.length, MOST_FANNED);
      for (const [seat, [pin, point]] of crowd.entries()) {
        const angle = (2 * Math.PI * seat) / seats - Math.PI / 2;
        const radius = isFanned * PIN_SIZE * Math.max(0.85, seats / 6);
        map.movePin(pin, point, [radius * Math.cos(angle), radius * Math.sin(angle)]);
      }
    }
  }
}
