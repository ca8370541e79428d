import { twins } from "./api.js";
import { find, make, say } from "./dom.js";
import { Pane } from "./pane.js";

/** @import { Landmark, Side, Spot } from "./api.js" */

/** @type {Side[]} */
export const SIDES = ["source", "target"];

/** @param {Side} side */
export const otherThan = (side) => (side === "source" ? "target" : "source");

/** The landmarks as pins on the meshes and as a list, and every way to change them. */
export class LandmarkEditor {
  /** @type {{side: Side, spot: Spot, isTwin?: boolean} | null} the first click of a pair */
  #pending = null;
  /** @type {Map<Landmark, HTMLElement[]>} the row and both pins */
  #elements = new Map();
  #mirror = find("#mirror", HTMLInputElement);
  #saved;
  #panes;
  #onChange;
  #onPosedClick;

  /**
   * @param {Record<Side, Pane>} panes
   * @param {Landmark[]} landmarks
   * @param {() => void} onChange after any change that may change the map
   * @param {() => void} onPosedClick after a click that can place nothing, since the meshes have moved
   */
  constructor(panes, landmarks, onChange, onPosedClick) {
    this.#onPosedClick = onPosedClick;
    this.#panes = panes;
    this.#onChange = onChange;
    for (const side of SIDES) this.#listenForClicks(side);
    addEventListener("keydown", ({ key }) => key === "Escape" && this.#setPending(null));
    for (const landmark of landmarks) this.#show(landmark);
    this.#setPending(null);
    this.#saved = JSON.stringify(this.landmarks);
    addEventListener("beforeunload", (event) => {
      if (this.#elements.size > 0 && JSON.stringify(this.landmarks) !== this.#saved) event.preventDefault();
    });
  }

  get landmarks() {
    return [...this.#elements.keys()];
  }

  /** @param {Landmark[]} landmarks as they were when they were saved */
  markSaved(landmarks) {
    this.#saved = JSON.stringify(landmarks);
  }

  /** @param {Record<Side, Spot>[]} pairs those with a spot that is taken are left out */
  add(pairs) {
    for (const pair of pairs) {
      if (!SIDES.some((side) => this.#isTaken(side, pair[side]))) this.#show({ name: "", ...pair });
    }
    this.#onChange();
  }

  /** @param {Landmark[]} suspects */
  suspect(suspects) {
    for (const [landmark, elements] of this.#elements) {
      for (const element of elements) element.classList.toggle("suspect", suspects.includes(landmark));
    }
  }

  /**
   * @param {Side} side
   * @param {Spot} spot
   */
  #isTaken(side, spot) {
    return this.landmarks.some((landmark) => landmark[side].vertex === spot.vertex && String(landmark[side].place) === String(spot.place));
  }

  /**
   * Where only one mesh has a twin, that becomes the first click of the next pair.
   * @param {Record<Side, Spot>} pair
   */
  async #addWithTwin(pair) {
    say("#status", "Mirroring…");
    const twin = await twins({ name: "", ...pair }).catch(() => null);
    const { source, target } = twin ?? {};
    this.add(source && target ? [pair, { source, target }] : [pair]);
    const side = source ? "source" : "target";
    const spot = source && target ? null : (source ?? target);
    if (spot) this.#setPending({ side, spot, isTwin: true });
  }

  /** @param {Side} side */
  #listenForClicks(side) {
    const pane = this.#panes[side];
    let travel = 0;
    let last = { clientX: 0, clientY: 0 };
    pane.canvas.addEventListener("pointerdown", (event) => ([travel, last] = [0, event]));
    pane.canvas.addEventListener("pointermove", (event) => {
      travel = Math.max(travel, Math.hypot(event.clientX - last.clientX, event.clientY - last.clientY));
    });
    pane.canvas.addEventListener("click", (event) => {
      if (travel >= 4) return; // it turned the mesh
      if (pane.isPosed) return this.#onPosedClick();
      const spot = pane.spotUnder(event);
      if (spot === null || this.#isTaken(side, spot)) return;
      const first = this.#pending;
      if (first === null || first.side === side) return this.#setPending({ side, spot });
      this.#setPending(null);
      const pair = side === "source" ? { source: spot, target: first.spot } : { source: first.spot, target: spot };
      return this.#mirror.checked && !first.isTwin ? this.#addWithTwin(pair) : this.add([pair]);
    });
  }

  /** @param {{side: Side, spot: Spot, isTwin?: boolean} | null} pending */
  #setPending(pending) {
    this.#pending = pending;
    for (const side of SIDES) this.#panes[side].clear("pending");
    if (pending) this.#panes[pending.side].place(Pane.mark("pending"), pending.spot);
    say("#hint", pending
      ? `Now click the same place on the ${otherThan(pending.side)}, or press Escape.`
      : "Click a place on one mesh, then on the other. Drag a pin to move it. From three on they alone start the map, so spread them out.");
  }

  /** @param {Landmark} landmark */
  #show(landmark) {
    const names = new Set(landmark.name ? [] : this.landmarks.map(({ name }) => name));
    for (let number = 1; !landmark.name; ++number) {
      if (!names.has(`point ${number}`)) landmark.name = `point ${number}`;
    }
    const pins = SIDES.map((side) => this.#pin(side, landmark));
    const name = Object.assign(make("input"), { value: landmark.name, maxLength: 200, ariaLabel: "Name" });
    name.addEventListener("input", () => {
      landmark.name = name.value;
      for (const pin of pins) pin.replaceChildren(make("span", name.value));
    });
    const remove = Object.assign(make("button", "×"), { title: "Delete", ariaLabel: "Delete" });
    const row = make("li");
    row.append(name, remove);
    find("#landmarks", HTMLElement).append(row);
    this.#elements.set(landmark, [row, ...pins]);
    remove.addEventListener("click", () => {
      SIDES.forEach((side, i) => this.#panes[side].place(pins[i], null));
      row.remove();
      this.#elements.delete(landmark);
      this.#onChange();
    });
  }

  /**
   * @param {Side} side
   * @param {Landmark} landmark
   */
  #pin(side, landmark) {
    const pane = this.#panes[side];
    const pin = Pane.mark("pin", landmark.name);
    pane.place(pin, landmark[side]);
    let before = landmark[side];
    pin.addEventListener("pointerdown", (event) => {
      event.preventDefault();
      pin.setPointerCapture(event.pointerId);
      before = landmark[side];
    });
    pin.addEventListener("pointermove", (event) => {
      const spot = pin.hasPointerCapture(event.pointerId) ? pane.spotUnder(event) : null;
      if (spot !== null && !this.#isTaken(side, spot)) pane.place(pin, (landmark[side] = spot));
    });
    pin.addEventListener("lostpointercapture", () => landmark[side] !== before && this.#onChange());
    return pin;
  }
}
