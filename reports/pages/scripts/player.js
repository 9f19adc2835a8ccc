// The controls of a day: play, the slider, the event log and the timeline.

import { Animation, countWhile } from "./animation.js";
import { clamp, dataOf, moment } from "./format.js";
import { middleOf } from "./line.js";
import { describePlans, routesOf } from "./plans.js";
import { Scene } from "./scene.js";

const SECONDS_A_DAY = 40; // at the usual speed
const LONGEST_FRAME = 250; // milliseconds; a tab that was hidden must not skip ahead

export class Player {
  constructor(root) {
    this.root = root;
    this.animation = new Animation(dataOf(root));
    this.scene = new Scene(this.part(".map"), this.animation);
    this.slider = this.part("input[type=range]");
    this.entries = [...root.querySelectorAll(".event-log li")];
    this.frame = null;
    this.chosen = null;
    this.listen();
    new ResizeObserver(([{ contentRect }]) => {
      this.part(".cursor").style.height = `${contentRect.height}px`;
    }).observe(this.part(".timeline tbody"));
    this.scene.map.open();
    const asked = /^#t=([\d.]+)$/.exec(location.hash);
    this.goTo(asked ? Number(asked[1]) || 0 : this.animation.end);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  listen() {
    const { animation, scene } = this;
    const toggle = () => (this.frame === null ? this.play() : this.pause());
    this.part(".play").addEventListener("click", toggle);
    for (const control of [scene.map.root, this.slider]) {
      control.addEventListener("keydown", (event) => {
        if (event.key !== " " || event.target !== control) return;
        event.preventDefault();
        toggle();
      });
    }
    this.slider.addEventListener("input", () => {
      // A browser rounds a slider's value, and so may stop just short of the end.
      const time = this.slider.valueAsNumber;
      this.seek(
        animation.end - time < (animation.end - animation.start) * 1e-9 ? animation.end : time,
      );
    });
    this.part(".only").addEventListener("change", ({ target }) => {
      scene.only = animation.vehicles[target.value] ?? null;
      scene.paint();
    });
    for (const [number, entry] of this.entries.entries()) {
      entry.querySelector(".entry").addEventListener("click", () => this.choose(number));
    }
    this.part(".timeline").addEventListener("click", ({ target, clientX }) => {
      const lane = target.closest(".lane")?.getBoundingClientRect();
      if (lane)
        this.seek(
          animation.start +
            ((clientX - lane.left) / lane.width) * (animation.end - animation.start),
        );
    });
  }

  play() {
    const { animation, scene } = this;
    this.seek(scene.time < animation.end ? scene.time : animation.start);
    this.part(".play").textContent = "Pause";
    let last = null;
    const step = (now) => {
      const seconds = Math.min(now - (last ?? now), LONGEST_FRAME) / 1000;
      const pace = (this.part(".speed").value * (animation.end - animation.start)) / SECONDS_A_DAY;
      last = now;
      this.goTo(scene.time + seconds * pace);
      if (scene.time < animation.end) this.frame = requestAnimationFrame(step);
      else this.pause();
    };
    this.frame = requestAnimationFrame(step);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.part(".play").textContent = "Play";
  }

  /** Goes to a time, and deselects the chosen entry of the event log. */
  seek(time) {
    const entry = this.entries[this.chosen];
    entry?.querySelector(".entry").removeAttribute("aria-current");
    entry?.querySelector(".plans")?.remove();
    entry?.querySelector(".detail")?.setAttribute("hidden", "");
    this.chosen = null;
    Object.assign(this.scene, { plan: null, highlighted: [] });
    this.goTo(time);
  }

  goTo(asked) {
    const { animation } = this;
    const time = clamp(asked, animation.start, animation.end);
    const written = moment(time, animation.units);
    this.scene.show(time);
    this.slider.value = time;
    this.slider.setAttribute("aria-valuetext", written);
    this.part(".time").textContent = written;
    this.part(".so-far").textContent = animation.soFar(time);
    this.part(".cursor").style.left =
      `${(100 * (time - animation.start)) / (animation.end - animation.start)}%`;
    const elapsed = countWhile(
      animation.eventLog,
      (entry) => entry.time <= time || time === animation.end,
    );
    if (elapsed !== this.elapsed) this.markElapsed(elapsed);
  }

  markElapsed(elapsed) {
    this.elapsed = elapsed;
    for (const [number, entry] of this.entries.entries())
      entry.classList.toggle("ahead", number >= elapsed);
    if (this.frame !== null && elapsed) {
      const list = this.part(".event-log ol");
      list.scrollTop = this.entries[elapsed - 1].offsetTop - list.clientHeight / 2;
    }
  }

  choose(number) {
    const { scene } = this;
    const [entry, { time, lines, changes }] = [
      this.entries[number],
      this.animation.eventLog[number],
    ];
    const wasChosen = this.chosen === number;
    this.pause();
    this.seek(time);
    if (wasChosen) return;
    this.chosen = number;
    entry.querySelector(".entry").setAttribute("aria-current", "true");
    scene.highlighted = lines;
    if (lines.length) scene.map.bringIntoView(middleOf(scene.map.line(lines[0])));
    entry.querySelector(".detail")?.removeAttribute("hidden");
    if (changes?.length) this.showPlans(entry.querySelector(".detail"), changes);
    scene.show(scene.time);
    const list = this.part(".event-log ol");
    const overhang = entry.offsetTop + entry.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(entry.offsetTop, Math.max(list.scrollTop, overhang));
    scene.map.root.scrollIntoView({ block: "nearest" });
  }

  showPlans(detail, changes) {
    const { animation, scene } = this;
    const plans = this.part("template").content.firstElementChild.cloneNode(true);
    plans.append(...describePlans(animation, changes));
    plans.addEventListener("change", ({ target }) => {
      scene.plan = routesOf(animation, changes, target.value);
      scene.show(scene.time);
    });
    detail.append(plans);
    scene.plan = routesOf(animation, changes, "after");
  }
}
