// Numbers as the rest of the page writes them, and elements made without markup.

const numberFormat = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

export function figure(value, unit) {
  return unit ? `${numberFormat.format(value)} ${unit}` : numberFormat.format(value);
}

export function moment(time, units) {
  if (!units.clock) return figure(time, units.time);
  const minutes = Math.floor(time + 1e-6);
  const parts = [Math.floor(minutes / 60), minutes % 60];
  return parts.map((part) => String(part).padStart(2, "0")).join(":");
}

/** Children that are strings stay text, whatever they hold. */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function dataOf(root) {
  return JSON.parse(root.querySelector("script").textContent);
}

export function clamp(value, low, high) {
  return Math.min(high, Math.max(low, value));
}
