import { find, make, offer } from "./dom.js";

/** @import { Actor } from "./actor.js" */
/** @import { Side } from "./api.js" */

/** The controls that pose the source and the result alike. They offer what the result has. */
export class Player {
  /** @type {Partial<Record<Side, Actor>>} */
  actors = {};
  /** @type {Map<string, number>} the shapes whose sliders have been moved */
  #held = new Map();
  #clip = find("#clip", HTMLSelectElement);
  #time = find("#time", HTMLInputElement);
  #playing = find("#playing", HTMLInputElement);
  #joint = find("#joint", HTMLSelectElement);
  #skeleton = find("#skeleton", HTMLInputElement);
  #controls = find("#player", HTMLElement);
  #onChange;

  /** @param {() => void} onChange after the actors have changed */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#time.addEventListener("input", () => (this.#playing.checked = false));
    this.#joint.addEventListener("change", () => this.#paint());
    for (const kind of ["input", "change"]) this.#controls.addEventListener(kind, () => this.#pose());
    this.#tick(performance.now());
  }

  get isAtRest() {
    return this.#clip.value === "";
  }

  rest() {
    this.#clip.value = "";
    this.#pose();
  }

  /**
   * @param {Side} side
   * @param {Actor | undefined} actor
   */
  cast(side, actor) {
    this.actors[side]?.dispose();
    this.actors[side] = actor;
    if (side === "target" && actor) this.#offer(actor);
    this.#paint();
    this.#pose();
  }

  /** @param {Actor} result */
  #offer({ clips, joints, shapes }) {
    const isFirst = this.#clip.length === 0;
    offer(this.#clip, "At rest", [...clips.keys()]);
    if (isFirst && clips.size > 0) this.#clip.selectedIndex = 1;
    offer(this.#joint, "No weights", [...joints]);
    find("#clips", HTMLElement).hidden = clips.size === 0;
    find("#joints", HTMLElement).hidden = joints.size === 0;
    const sliders = [...shapes].map(([name, weight]) => {
      const slider = Object.assign(make("input"), { type: "range", min: "0", max: "1", step: "0.01" });
      slider.valueAsNumber = this.#held.get(name) ?? weight;
      slider.addEventListener("input", () => this.#held.set(name, slider.valueAsNumber));
      const label = Object.assign(make("label"), { title: name });
      label.append(make("span", name), slider);
      return label;
    });
    find("#shapes", HTMLElement).replaceChildren(...sliders);
  }

  #paint() {
    for (const actor of Object.values(this.actors)) actor?.paint(this.#joint.value);
  }

  #pose() {
    this.#time.max = String(this.actors.target?.clips.get(this.#clip.value)?.duration ?? 0);
    for (const actor of Object.values(this.actors)) {
      if (!actor) continue;
      actor.pose(this.#clip.value, this.#time.valueAsNumber, this.#held);
      actor.skeleton.visible = this.#skeleton.checked;
    }
    this.#onChange();
  }

  /** @param {number} before in milliseconds */
  #tick(before) {
    requestAnimationFrame((now) => {
      const length = Number(this.#time.max);
      if (this.#playing.checked && length > 0 && !this.#controls.hidden) {
        this.#time.valueAsNumber = (this.#time.valueAsNumber + Math.max(now - before, 0) / 1000) % length;
        this.#pose();
      }
      this.#tick(now);
    });
  }
}
