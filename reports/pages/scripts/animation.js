// The state of vehicles, tasks and roads at any time of a day. It does no drawing.

import { figure, moment } from "./format.js";

/** How many of the items, which are in order, pass the test. */
export function countWhile(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

function isDuring(time, from, until) {
  return from <= time && (until === null || time < until);
}

export class Animation {
  constructor(data) {
    Object.assign(this, data);
    this.vehicles = data.vehicles.map((vehicle) => ({
      ...vehicle,
      moves: vehicle.moves.map(([start, end, line, activity]) => ({ start, end, line, activity })),
    }));
    this.tasks = data.tasks.map(([name, line, appears, settled, outcome, vehicle, why, street]) => {
      return {
        name,
        line,
        appears,
        settled,
        outcome,
        vehicle: this.vehicles[vehicle],
        why,
        street,
      };
    });
    this.placedTasks = this.tasks.filter((task) => task.line !== null);
    for (const vehicle of this.vehicles) {
      for (const move of vehicle.moves) move.task = this.tasks[move.activity];
    }
  }

  /** The line that a vehicle is on and its share of the way, with the move if one is under way. */
  locate(vehicle, time) {
    const done = countWhile(vehicle.moves, (move) => move.end <= time);
    const move = vehicle.moves[done];
    if (move && move.start <= time) {
      return { move, line: move.line, share: (time - move.start) / (move.end - move.start) };
    }
    return { line: done ? vehicle.moves[done - 1].line : vehicle.home, share: 1 };
  }

  isBroken(vehicle, time) {
    return vehicle.broken.some(([from, until]) => isDuring(time, from, until));
  }

  disruptionsAt(time) {
    return this.disruptions.filter(({ from, until }) => isDuring(time, from, until));
  }

  stateOf(task, time) {
    if (time < task.appears) return "unknown";
    return time < task.settled ? "to do" : task.outcome;
  }

  soFar(time) {
    const count = (kind) => this.tasks.filter((task) => this.stateOf(task, time) === kind).length;
    const [, spent] = this.spending[countWhile(this.spending, ([at]) => at <= time) - 1] ?? [0, 0];
    const state = time < this.end ? "to do" : "unserved";
    const left = `${figure(count(state))} ${state}`;
    return `${figure(count("served"))} served, ${left}, ${figure(spent, this.units.cost)} spent`;
  }

  aboutTask(task, time) {
    const state = this.stateOf(task, time);
    const name = task.street ? `${task.name} (${task.street})` : task.name;
    if (state === "to do") return `${name}: to do`;
    if (state === "unserved") return `${name}: unserved. ${task.why}`;
    const by = task.vehicle ? ` by ${task.vehicle.name}` : "";
    return `${name}: ${state}${by} at ${moment(task.settled, this.units)}`;
  }

  aboutVehicle(vehicle, time) {
    const { move } = this.locate(vehicle, time);
    if (move?.activity === "tow") return `${vehicle.name}: being towed`;
    if (this.isBroken(vehicle, time)) return `${vehicle.name}: broken down`;
    const halt = vehicle.halts.find(([from, until]) => isDuring(time, from, until));
    if (!move) return `${vehicle.name}: ${halt ? halt[2] : "standing"}`;
    return `${vehicle.name}: ${move.task ? `serving ${move.task.name}` : "driving"}`;
  }
}
