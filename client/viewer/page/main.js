import * as api from "./api.js";
import { find, list, say } from "./dom.js";
import { LandmarkEditor, SIDES, otherThan } from "./landmarks.js";
import { Pane } from "./pane.js";

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : String(error));

class Viewer {
  /** @type {api.Match | null} */
  #match = null;
  #matchesAsked = 0;
  #opening;
  #panes;
  #editor;

  /** @param {Awaited<ReturnType<typeof api.loadMeshes>>} opening */
  constructor(opening) {
    const { shapes, names, landmarks, notes } = (this.#opening = opening);
    document.title = `${names[0]} to ${names[1]}`;
    SIDES.forEach((side, i) => say(`#${side} h2`, names[i]));
    list("#notes", notes);
    this.#panes = { source: new Pane("source", shapes.source), target: new Pane("target", shapes.target) };
    this.#editor = new LandmarkEditor(this.#panes, landmarks, () => this.rematch());
    for (const side of SIDES) this.#followPointer(side);
    find("#looks", HTMLElement).addEventListener("change", () => this.#showLook());
    this.#showLook();
    find("#adopt", HTMLElement).addEventListener("click", () => this.#adopt());
    for (const kind of ["landmarks", "transfer", "wrap"]) {
      find(`#save-${kind}`, HTMLElement).addEventListener("click", () => this.#save(kind));
    }
  }

  async rematch() {
    const own = ++this.#matchesAsked;
    const { landmarks } = this.#editor;
    find("#save-landmarks", HTMLButtonElement).disabled = landmarks.length === 0;
    say("#status", "Matching…");
    const found = await api.match(landmarks).catch(messageOf);
    if (own !== this.#matchesAsked) return;
    this.#match = typeof found === "string" ? null : found;
    this.#showMatch(landmarks);
    if (typeof found === "string") list("#warnings", [found]);
    say("#status", typeof found === "string" ? "No map" : `Matched in ${found.elapsed_seconds.toFixed(2)} s`);
  }

  /** @param {api.Landmark[]} landmarks that the match was made from */
  #showMatch(landmarks) {
    const { source, target } = this.#opening.shapes;
    const maps = this.#match?.maps;
    this.#panes.source.colour(source.positions, maps?.source.confidence ?? null);
    this.#panes.target.colour(maps?.target.images ?? target.positions, maps?.target.confidence ?? null);
    // A wrong map could turn it upside down, and later the person has chosen a view.
    if (this.#matchesAsked === 1 && this.#match?.warnings.length === 0) this.#panes.target.turn(this.#match.turn);
    find("#adopt", HTMLButtonElement).disabled = !this.#match?.implied_landmarks;

    const warnings = this.#match?.warnings ?? [];
    list("#warnings", warnings.map(({ message }, i) => `${i + 1}. ${message}`));
    this.#editor.suspect(warnings.flatMap((warning) => warning.landmarks.map((l) => landmarks[l])));
    for (const side of SIDES) {
      const pane = this.#panes[side];
      pane.clear("alert");
      warnings.forEach((warning, i) => {
        for (const vertex of warning[`${side}_vertices`]) pane.place(Pane.mark("alert", `${i + 1}`), vertex);
      });
    }
  }

  #showLook() {
    const look = find("#looks :checked", HTMLInputElement).value;
    for (const side of SIDES) this.#panes[side].setLook(look);
    find("#legend", HTMLElement).hidden = look !== "confidence";
  }

  /** @param {api.Side} side */
  #followPointer(side) {
    const [own, other] = [this.#panes[side], this.#panes[otherThan(side)]];
    const show = (/** @type {number | null} */ vertex) => {
      for (const pane of [own, other]) pane.clear("hover");
      if (vertex === null) return;
      const { base } = this.#opening;
      const map = this.#match?.maps[side];
      const matched = map && map.confidence[vertex] >= 0;
      own.place(Pane.mark("hover", `${vertex + base}${matched ? "" : ", no match"}`), vertex);
      if (!matched) return;
      const label = `${map.vertices[vertex] + base}, confidence ${map.confidence[vertex].toFixed(2)}`;
      other.place(Pane.mark("hover", label), map.vertices[vertex]);
    };
    own.canvas.addEventListener("pointermove", (event) => show(event.buttons ? null : own.vertexUnder(event)));
    own.canvas.addEventListener("pointerleave", () => show(null));
  }

  #adopt() {
    const implied = this.#match?.implied_landmarks;
    if (implied) this.#editor.add(implied.source.map((source, i) => ({ source, target: implied.target[i] })));
  }

  /** @param {string} kind */
  async #save(kind) {
    const button = find(`#save-${kind}`, HTMLButtonElement);
    button.disabled = true;
    list("#notes", ["Saving…"]);
    const lines = await api.save(kind, this.#editor.landmarks).then(
      ({ name, notes }) => [`Saved ${name} to the browser's downloads.`, ...notes],
      (error) => [`Not saved: ${messageOf(error)}`],
    );
    list("#notes", [...lines, ...this.#opening.notes]);
    button.disabled = false;
  }
}

try {
  await new Viewer(await api.loadMeshes()).rematch();
} catch (error) {
  say("#status", "Cannot start");
  list("#warnings", [messageOf(error)]);
}
