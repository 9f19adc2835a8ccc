// Paints a moment of an animation on its map.

import { countWhile } from "./animation.js";
import { arrowsAlong, paintArrows } from "./arrows.js";
import { figure } from "./format.js";
import { middleOf, partOf } from "./line.js";
import { MapView } from "./map.js";
import { colourOf } from "./paint.js";

const MOST_NAMED = 24; // with more vehicles, their names would hide the map
const PIN_SIZE = 23;
const MOST_FLAGGED = 40; // unserved roads, past which their colour is enough
const MOST_FANNED = 8;

export class Scene {
  constructor(root, animation) {
    Object.assign(this, {
      animation,
      time: animation.end,
      only: null,
      highlighted: [],
      plan: null,
      arrows: [],
    });
    this.map = new MapView(root, animation.drawing, this);
    const names = ["jams", "to-do", "driven", "served", "headings", "live"];
    const layers = names.map((name) => this.map.addLayer(name));
    [this.jams, this.toDo, this.driven, this.served, this.headings, this.live] = layers;
    const colours = ["to-do", "bad", "closed", "jam", "ink"];
    this.colours = Object.fromEntries(colours.map((name) => [name, colourOf(name)]));
    root.classList.toggle("many", animation.vehicles.length > MOST_NAMED);
    this.pins = animation.vehicles.map((vehicle) => {
      const pin = this.map.addPin("vehicle", vehicle.name);
      pin.style.setProperty("--colour", vehicle.colour);
      return pin;
    });
    const dynamic = animation.tasks.filter((task) => task.appears > 0 || task.outcome !== "served");
    this.taskChanges = dynamic.flatMap((task) => [task.appears, task.settled]);
    this.roadChanges = animation.disruptions.flatMap(({ from, until }) => [from, until ?? from]);
  }

  /** Paints everything afresh. */
  paint() {
    this.painted = null;
    this.arrows = this.placeArrows();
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
    if (isAfresh) for (const layer of [this.driven, this.served, this.headings]) layer.clear();
    this.live.clear();
    for (const vehicle of this.vehicles) this.paintMoves(vehicle, isAfresh ? -1 : before);
    const arrowsBy = (moment) => countWhile(this.arrows, (arrow) => arrow.time <= moment);
    paintArrows(this.headings, this.arrows.slice(isAfresh ? 0 : arrowsBy(before), arrowsBy(time)));
    this.paintSymbols();
    this.map.root.classList.toggle("planning", this.plan !== null);
    for (const route of this.plan ?? []) this.paintRoute(route);
    for (const line of this.highlighted) {
      this.live.symbol("ring", middleOf(this.map.line(line)), this.colours.ink, 17);
    }
    this.placeVehicles();
  }

  get vehicles() {
    return this.only ? [this.only] : this.animation.vehicles;
  }

  get tasks() {
    return this.animation.placedTasks.filter((task) => !this.only || task.vehicle === this.only);
  }

  positionOf(vehicle) {
    const { line, share } = this.animation.locate(vehicle, this.time);
    return line === null ? null : partOf(this.map.line(line), share).at(-1);
  }

  labels() {
    const { animation, time } = this;
    const known = this.tasks.filter((task) => animation.stateOf(task, time) !== "unknown");
    const disruptions = animation.disruptionsAt(time).map(({ line, name, factor }) => {
      return [line, `${name}: ${factor === null ? "closed" : `traffic ×${figure(factor)}`}`];
    });
    return [...disruptions, ...known.map((task) => [task.line, animation.aboutTask(task, time)])];
  }

  /** Paints the open and failed tasks. Served ones stay in this layer, hidden under their colour. */
  paintToDo() {
    const { map, colours, toDo } = this;
    const linesOf = (...states) =>
      this.tasks
        .filter((task) => states.includes(this.animation.stateOf(task, this.time)))
        .map((task) => map.line(task.line));
    toDo.clear();
    const waiting = linesOf("to do", "served");
    toDo.lines(waiting, colours["to-do"], map.lineWidth);
    // Hollow where there is room, since to some eyes a vehicle's colour is grey too.
    if (map.lineWidth > 3) toDo.lines(waiting, "white", map.lineWidth - 2.2);
    const unserved = linesOf("unserved");
    const flagged = unserved.filter((line) => line.length === 1 || unserved.length <= MOST_FLAGGED);
    toDo.lines(unserved, colours.bad, map.lineWidth * 0.9);
    this.symbols = [
      ...linesOf("refused", "cancelled").map((line) => ["cross", middleOf(line), colours.ink]),
      ...flagged.map((line) => ["triangle", middleOf(line), colours.bad]),
    ];
  }

  /** Placed for the whole day at once, so that none moves as the day is played. */
  placeArrows() {
    const { map } = this;
    const routes = this.vehicles.map(({ moves, colour }) => {
      return { colour, steps: moves.map(({ line, end }) => ({ line: map.line(line), time: end })) };
    });
    const marks = this.tasks.map((task) => map.line(task.line));
    return arrowsAlong(map, routes, marks);
  }

  paintMoves(vehicle, since) {
    const { map } = this;
    const widthOf = (move) => (move.task ? map.lineWidth : Math.max(1, map.lineWidth * 0.3));
    const doneBy = (time) => countWhile(vehicle.moves, (move) => move.end <= time);
    for (const move of vehicle.moves.slice(doneBy(since), doneBy(this.time))) {
      const layer = move.task ? this.served : this.driven;
      layer.lines([map.line(move.line)], vehicle.colour, widthOf(move));
    }
    const { move, share } = this.animation.locate(vehicle, this.time);
    if (move) this.live.lines([partOf(map.line(move.line), share)], vehicle.colour, widthOf(move));
  }

  disruptedLines(passes) {
    const disruptions = this.animation.disruptionsAt(this.time).filter(passes);
    return disruptions.map(({ line }) => this.map.line(line));
  }

  paintJams() {
    const { map, jams } = this;
    const jammed = this.disruptedLines(({ factor }) => factor !== null);
    jams.clear();
    jams.overlay(jammed, this.colours.jam, map.lineWidth * 2 + 5);
    jams.canvas.hidden = !jammed.length; // even an empty canvas takes time to show
  }

  paintSymbols() {
    const { map, colours, live } = this;
    const closed = this.disruptedLines(({ factor }) => factor === null);
    for (const { pin, line } of map.facilities) pin.hidden = closed.includes(map.line(line));
    live.lines(closed, colours.closed, map.lineWidth, [1, map.lineWidth * 1.6]);
    for (const symbol of this.symbols) live.symbol(...symbol, map.lineWidth + 1.5);
    for (const point of closed.map(middleOf)) {
      live.symbol("disc", point, "white", 8);
      live.symbol("noEntry", point, colours.closed, 8);
    }
  }

  /** A trace has the order of a plan but not its roads, so visits are joined by straight arrows. */
  paintRoute({ vehicle, trips }) {
    const { map, live } = this;
    // Nor does it say which facility comes between two trips.
    const depot = vehicle.home === null || map.facilities.length ? [] : map.line(vehicle.home);
    const here = this.positionOf(vehicle);
    for (const [number, trip] of trips.entries()) {
      const lines = trip.filter((task) => task.line !== null).map((task) => map.line(task.line));
      const visits = [...(number || !here ? depot : [here]), ...lines.map(middleOf)];
      if (number < trips.length - 1) visits.push(...depot);
      live.lines(lines, vehicle.colour, map.lineWidth);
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
    const { animation, map, time } = this;
    const groups = new Map();
    for (const [number, vehicle] of animation.vehicles.entries()) {
      const [pin, point] = [this.pins[number], this.positionOf(vehicle)];
      pin.hidden = !point || (this.only !== null && vehicle !== this.only);
      if (pin.hidden) continue;
      pin.classList.toggle("broken-down", animation.isBroken(vehicle, time));
      const words = animation.aboutVehicle(vehicle, time);
      if (pin.title !== words) pin.title = words;
      groups.set(String(point), [...(groups.get(String(point)) ?? []), [pin, point]]);
    }
    for (const group of groups.values()) {
      const isFanned = group.length > 1 && animation.vehicles.length <= MOST_NAMED;
      const slots = Math.min(group.length, MOST_FANNED);
      for (const [slot, [pin, point]] of group.entries()) {
        const angle = (2 * Math.PI * slot) / slots - Math.PI / 2;
        const radius = isFanned * PIN_SIZE * Math.max(0.85, slots / 6);
        map.movePin(pin, point, [radius * Math.cos(angle), radius * Math.sin(angle)]);
      }
    }
  }
}
