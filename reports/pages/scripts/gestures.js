// Panning and zooming by mouse, touch and keyboard.

const KEY_STEP = 60;
const PANS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const ZOOMS = { "+": 2, "=": 2, "-": 0.5, 0: 0 };

export function listenForGestures(map) {
  const { root } = map;
  const pointers = new Map();
  const zoom = (factor) => (factor ? map.zoom(factor) : map.frame([]));
  const pixelOf = (event) => {
    const box = root.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };

  for (const button of root.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => zoom(Number(button.dataset.zoom)));
  }
  root.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in PANS) map.pan(...PANS[event.key].map((way) => way * KEY_STEP));
    else if (event.key in ZOOMS) zoom(ZOOMS[event.key]);
    else return;
    event.preventDefault();
  });
  root.addEventListener(
    "wheel",
    (event) => {
      // Until the map is clicked, the wheel is for scrolling past it.
      if (!event.ctrlKey && !root.contains(document.activeElement)) return;
      event.preventDefault();
      map.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), pixelOf(event));
    },
    { passive: false },
  );
  root.addEventListener("dblclick", (event) => {
    if (!event.target.closest("button")) map.zoom(2, pixelOf(event));
  });
  root.addEventListener("pointerdown", (event) => {
    if (event.target.closest("button") || event.button) return;
    root.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    map.pointAt(pixelOf(event));
  });
  root.addEventListener("pointermove", (event) => {
    const [now, before] = [pixelOf(event), pointers.get(event.pointerId)];
    if (!before) return map.pointAt(now);
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pixel) => pixel !== now);
    const spread = ([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1;
    if (other) map.zoom(spread(now) / spread(before), other);
    else map.pan(now[0] - before[0], now[1] - before[1]);
  });
  for (const type of ["pointerup", "pointercancel"]) {
    root.addEventListener(type, (event) => pointers.delete(event.pointerId));
  }
  root.addEventListener("pointerleave", (event) => {
    if (event.pointerType === "mouse") map.pointAt(null);
  });
}
