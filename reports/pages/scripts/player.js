// The controls of a day: play, the slider, the story and the timeline.

import { countWhile, Film } from "./film.js";
import { clamp, dataOf, moment } from "./format.js";
import { middleOf } from "./line.js";
import { describePlans, routesOf } from "./plans.js";
import { Scene } from "./scene.js";

const SECONDS_A_DAY = 40; // at the usual speed
const LONGEST_FRAME = 250; // milliseconds; a tab that was hidden must not skip ahead

export class Player {
  constructor(root) {
    this.root = root;
    this.film = new Film(dataOf(root));
    this.scene = new Scene(this.part(".map"), this.film);
    this.slider = this.part("input[type=range]");
    this.entries = [...root.querySelectorAll(".story li")];
    this.frame = null;
    this.chosen = null;
    this.listen();
    new ResizeObserver(([{ contentRect }]) => {
      this.part(".cursor").style.height = `${contentRect.height}px`;
    }).observe(this.part(".timeline tbody"));
    this.scene.map.open();
    const asked = /^#t=([\d.]+)$/.exec(location.hash);
    this.goTo(asked ? Number(asked[1]) || 0 : this.film.end);
  }

  part(selector) {
    return this.root.querySelector(selector);
  }

  listen() {
    const { film, scene } = this;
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
      this.seek(film.end - time < (film.end - film.start) * 1e-9 ? film.end : time);
    });
    this.part(".only").addEventListener("change", ({ target }) => {
      scene.only = film.vehicles[target.value] ?? null;
      scene.paint();
    });
    for (const [number, entry] of this.entries.entries()) {
      entry.querySelector(".entry").addEventListener("click", () => this.choose(number));
    }
    this.part(".timeline").addEventListener("click", ({ target, clientX }) => {
      const lane = target.closest(".lane")?.getBoundingClientRect();
      if (lane)
        this.seek(film.start + ((clientX - lane.left) / lane.width) * (film.end - film.start));
    });
  }

  play() {
    const { film, scene } = this;
    this.seek(scene.time < film.end ? scene.time : film.start);
    this.part(".play").textContent = "Pause";
    let last = null;
    const step = (now) => {
      const seconds = Math.min(now - (last ?? now), LONGEST_FRAME) / 1000;
      const pace = (this.part(".speed").value * (film.end - film.start)) / SECONDS_A_DAY;
      last = now;
      this.goTo(scene.time + seconds * pace);
      if (scene.time < film.end) this.frame = requestAnimationFrame(step);
      else this.pause();
    };
    this.frame = requestAnimationFrame(step);
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.part(".play").textContent = "Play";
  }

  /** Leaves whatever entry of the story was chosen. */
  seek(time) {
    const entry = this.entries[this.chosen];
    entry?.querySelector(".entry").removeAttribute("aria-current");
    entry?.querySelector(".plans")?.remove();
    entry?.querySelector(".detail")?.setAttribute("hidden", "");
    this.chosen = null;
    Object.assign(this.scene, { plan: null, spotlight: [] });
    this.goTo(time);
  }

  goTo(asked) {
    const { film } = this;
    const time = clamp(asked, film.start, film.end);
    const written = moment(time, film.units);
    this.scene.show(time);
    this.slider.value = time;
    this.slider.setAttribute("aria-valuetext", written);
    this.part(".time").textContent = written;
    this.part(".so-far").textContent = film.soFar(time);
    this.part(".cursor").style.left = `${(100 * (time - film.start)) / (film.end - film.start)}%`;
    const told = countWhile(film.story, (entry) => entry.time <= time || time === film.end);
    if (told !== this.told) this.markTold(told);
  }

  markTold(told) {
    this.told = told;
    for (const [number, entry] of this.entries.entries())
      entry.classList.toggle("ahead", number >= told);
    if (this.frame !== null && told) {
      const list = this.part(".story ol");
      list.scrollTop = this.entries[told - 1].offsetTop - list.clientHeight / 2;
    }
  }

  choose(number) {
    const { scene } = this;
    const [entry, { time, lines, changes }] = [this.entries[number], this.film.story[number]];
    const wasChosen = this.chosen === number;
    this.pause();
    this.seek(time);
    if (wasChosen) return;
    this.chosen = number;
    entry.querySelector(".entry").setAttribute("aria-current", "true");
    scene.spotlight = lines;
    if (lines.length) scene.map.bringIntoView(middleOf(scene.map.line(lines[0])));
    entry.querySelector(".detail")?.removeAttribute("hidden");
    if (changes?.length) this.showPlans(entry.querySelector(".detail"), changes);
    scene.show(scene.time);
    const list = this.part(".story ol");
    const overhang = entry.offsetTop + entry.offsetHeight - list.clientHeight;
    list.scrollTop = Math.min(entry.offsetTop, Math.max(list.scrollTop, overhang));
    scene.map.root.scrollIntoView({ block: "nearest" });
  }

  showPlans(detail, changes) {
    const { film, scene } = this;
    const plans = this.part("template").content.firstElementChild.cloneNode(true);
    plans.append(...describePlans(film, changes));
    plans.addEventListener("change", ({ target }) => {
      scene.plan = routesOf(film, changes, target.value);
      scene.show(scene.time);
    });
    detail.append(plans);
    scene.plan = routesOf(film, changes, "after");
  }
}
