// A decision's plans, before and after, in words.

import { element } from "./format.js";

const MOST_IN_FULL = 14; // tasks of one vehicle, past which long runs are counted, not named
const LONGEST_RUN = 4;

/** Each vehicle's trips on one side of a decision: "before" or "after". */
export function routesOf(animation, changes, side) {
  return changes.map((change) => ({
    vehicle: animation.vehicles[change.vehicle],
    trips: change[side].map((trip) => animation.trips[trip].map((task) => animation.tasks[task])),
    aside: side === "before" ? change.aside.map((task) => animation.tasks[task]) : [],
  }));
}

export function describePlans(animation, changes) {
  const [before, after] = ["before", "after"].map((side) => routesOf(animation, changes, side));
  return before.map((old, number) => {
    const name = element("span", "key", element("i", "dot"), old.vehicle.name);
    name.style.setProperty("--colour", old.vehicle.colour);
    return element(
      "dl",
      "plan",
      element("dt", "", name),
      describeRoute("Before", old, after[number], "del"),
      describeRoute("After", after[number], old, "ins"),
    );
  });
}

/** Tasks that the other side does not have are marked with `tag`. */
function describeRoute(title, { trips, aside }, other, tag) {
  const [stops, others] = [trips.flat(), other.trips.flat()];
  const shared = new Set([...others, ...other.aside]);
  const follows = new Map(others.map((task, at) => [task, others[at - 1]]));
  const stop = (task, words = task.name) => element(shared.has(task) ? "span" : tag, "stop", words);
  const goesOn = (last, task) =>
    shared.has(task) ? follows.get(task) === last : !shared.has(last);
  const shortened = (run) =>
    stops.length <= MOST_IN_FULL || run.length <= LONGEST_RUN
      ? run.map((task) => stop(task))
      : [stop(run[0]), stop(run[1], `… ${run.length - 2} more …`), stop(run.at(-1))];
  const parts = trips.flatMap((trip, number) => [
    ...(number ? [element("em", "stop", "depot")] : []),
    ...runsOf(trip, goesOn).flatMap(shortened),
  ]);
  const route = element("span", "", ...parts);
  if (!stops.length) route.replaceChildren(element("em", "", "nothing to do"));
  if (aside.length)
    route.append(element("span", "aside", "Set aside: ", ...aside.map((task) => stop(task))));
  return element("dd", "", element("b", "", title), route);
}

function runsOf(trip, goesOn) {
  const runs = [];
  for (const [at, task] of trip.entries()) {
    if (at && goesOn(trip[at - 1], task)) runs.at(-1).push(task);
    else runs.push([task]);
  }
  return runs;
}
