// A line is a list of [x, y]; a node is a line of one point.

import { clamp } from "./format.js";

export function lineFromSteps(steps) {
  const line = [[steps[0], steps[1]]];
  for (let at = 2; at < steps.length; at += 2) {
    const [x, y] = line.at(-1);
    line.push([x + steps[at], y + steps[at + 1]]);
  }
  return line;
}

function between([x, y], [toX, toY], share) {
  return [x + (toX - x) * share, y + (toY - y) * share];
}

function distance([x, y], [toX, toY]) {
  return Math.hypot(toX - x, toY - y);
}

/** The line as far as a share of its length. */
export function partOf(line, share) {
  const lengths = line.slice(1).map((point, at) => distance(line[at], point));
  let left = share * lengths.reduce((sum, length) => sum + length, 0);
  for (const [at, length] of lengths.entries()) {
    if (left < length) {
      return [...line.slice(0, at + 1), between(line[at], line[at + 1], left / length)];
    }
    left -= length;
  }
  return line;
}

export function middleOf(line) {
  return partOf(line, 0.5).at(-1);
}

export function distanceTo(line, point) {
  let nearest = distance(line[0], point);
  for (let at = 1; at < line.length; at++) {
    const [[x, y], [toX, toY]] = [line[at - 1], line[at]];
    const along = (point[0] - x) * (toX - x) + (point[1] - y) * (toY - y);
    const share = clamp(along / ((toX - x) ** 2 + (toY - y) ** 2) || 0, 0, 1);
    nearest = Math.min(nearest, distance(between(line[at - 1], line[at], share), point));
  }
  return nearest;
}
