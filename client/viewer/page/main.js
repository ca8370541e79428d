import { Actor } from "./actor.js";
import * as api from "./api.js";
import { find, list, say } from "./dom.js";
import { LandmarkEditor, SIDES, otherThan } from "./landmarks.js";
import { Pane } from "./pane.js";
import { Player } from "./player.js";

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : String(error));

/** @typedef {{warnings: api.Warning[], notes: string[], landmarks: api.Landmark[]} | string} Verdict or an error */

class Viewer {
  /** @type {api.Match | null} */
  #match = null;
  /** @type {Partial<Record<"map" | "result", Verdict>>} */
  #verdicts = {};
  /** @type {string[]} */
  #savingNotes = [];
  #updates = 0;
  #player = new Player(() => this.#showActors());
  #opening;
  #panes;
  #editor;

  /** @param {Awaited<ReturnType<typeof api.loadMeshes>>} opening */
  constructor(opening) {
    const { shapes, names, landmarks, symmetric } = (this.#opening = opening);
    document.title = `${names[0]} to ${names[1]}`;
    SIDES.forEach((side, i) => say(`#${side} h2`, names[i]));
    this.#panes = { source: new Pane("source", shapes.source), target: new Pane("target", shapes.target) };
    this.#editor = new LandmarkEditor(this.#panes, landmarks, () => this.#update(), () => this.#player.rest());
    find("#mirror", HTMLInputElement).disabled = !symmetric;
    for (const side of SIDES) this.#followPointer(side);
    find("#looks", HTMLElement).addEventListener("change", () => this.#showLook());
    find("#adopt", HTMLElement).addEventListener("click", () => this.#adopt());
    for (const kind of ["landmarks", "transfer", "wrap"]) {
      find(`#save-${kind}`, HTMLElement).addEventListener("click", () => this.#save(kind));
    }
  }

  async start() {
    try {
      const { glb, gives } = await api.loadSource();
      this.#player.cast("source", await Actor.load(glb));
      if (gives) find("[value=result]", HTMLInputElement).checked = true;
    } catch (error) {
      this.#opening.notes.push(`The source is shown bare: ${messageOf(error)}`);
    }
    this.#showLook();
    await this.#update();
  }

  get #look() {
    return find("#looks :checked", HTMLInputElement).value;
  }

  async #update() {
    const own = ++this.#updates;
    const { landmarks } = this.#editor;
    find("#save-landmarks", HTMLButtonElement).disabled = landmarks.length === 0;
    this.#savingNotes = [];
    say("#status", "Matching…");
    const start = performance.now();
    const isCurrent = () => own === this.#updates;
    await Promise.all([this.#updateResult(landmarks, isCurrent), this.#updateMap(landmarks, isCurrent)]);
    if (isCurrent()) say("#status", this.#match ? `Matched in ${((performance.now() - start) / 1000).toFixed(2)} s` : "No map");
  }

  /**
   * @param {api.Landmark[]} landmarks
   * @param {() => boolean} isCurrent
   */
  async #updateResult(landmarks, isCurrent) {
    const made = await api
      .result(landmarks)
      .then(async ({ glb, warnings, notes }) => ({ actor: await Actor.load(glb), warnings, notes, landmarks }))
      .catch(messageOf);
    if (!isCurrent()) return;
    this.#verdicts.result = made;
    this.#player.cast("target", typeof made === "string" ? undefined : made.actor);
    this.#showVerdict();
  }

  /**
   * @param {api.Landmark[]} landmarks
   * @param {() => boolean} isCurrent
   */
  async #updateMap(landmarks, isCurrent) {
    const found = await api.match(landmarks).catch(messageOf);
    if (!isCurrent()) return;
    this.#match = typeof found === "string" ? null : found;
    this.#verdicts.map = typeof found === "string" ? found : { warnings: found.warnings, notes: [], landmarks };
    const { source, target } = this.#opening.shapes;
    const maps = this.#match?.maps;
    this.#panes.source.colour(source.positions, maps?.source.confidence ?? null);
    this.#panes.target.colour(maps?.target.images ?? target.positions, maps?.target.confidence ?? null);
    // A wrong map could turn it upside down, and later the person has chosen a view.
    if (this.#updates === 1 && this.#match?.warnings.length === 0) this.#panes.target.turn(this.#match.turn);
    find("#adopt", HTMLButtonElement).disabled = !this.#match?.implied_landmarks;
    this.#showVerdict();
  }

  /** On what is being looked at: a rig may be sound where the plain map is not. */
  #showVerdict() {
    const verdict = this.#verdicts[this.#look === "result" ? "result" : "map"];
    const { warnings = [], notes = [], landmarks = [] } = typeof verdict === "object" ? verdict : {};
    list("#warnings", typeof verdict === "string" ? [verdict] : warnings.map(({ message }, i) => `${i + 1}. ${message}`));
    list("#notes", [...new Set([...this.#savingNotes, ...notes, ...this.#opening.notes])]);
    this.#editor.suspect(warnings.flatMap((warning) => warning.landmarks.map((l) => landmarks[l])));
    for (const side of SIDES) {
      const pane = this.#panes[side];
      pane.clear("alert");
      warnings.forEach((warning, i) => {
        for (const vertex of warning[`${side}_vertices`]) pane.place(Pane.mark("alert", `${i + 1}`), { vertex });
      });
    }
  }

  #showActors() {
    const isResult = this.#look === "result";
    for (const side of SIDES) {
      this.#panes[side].show(isResult ? this.#player.actors[side] : undefined, isResult && !this.#player.isAtRest);
    }
  }

  #showLook() {
    const look = this.#look;
    for (const side of SIDES) this.#panes[side].setLook(look);
    find("#legend", HTMLElement).hidden = look !== "confidence";
    find("#player", HTMLElement).hidden = look !== "result";
    this.#showActors();
    this.#showVerdict();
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
      own.place(Pane.mark("hover", `${vertex + base}${matched ? "" : ", no match"}`), { vertex });
      if (!matched) return;
      const label = `${map.vertices[vertex] + base}, confidence ${map.confidence[vertex].toFixed(2)}`;
      other.place(Pane.mark("hover", label), { vertex: map.vertices[vertex] });
    };
    own.canvas.addEventListener("pointermove", (event) => show(event.buttons ? null : (own.spotUnder(event)?.vertex ?? null)));
    own.canvas.addEventListener("pointerleave", () => show(null));
  }

  #adopt() {
    const implied = this.#match?.implied_landmarks;
    if (!implied) return;
    this.#editor.add(implied.source.map((vertex, i) => ({ source: { vertex }, target: { vertex: implied.target[i] } })));
  }

  /** @param {string} kind */
  async #save(kind) {
    const button = find(`#save-${kind}`, HTMLButtonElement);
    button.disabled = true;
    list("#notes", ["Saving…"]);
    const landmarks = structuredClone(this.#editor.landmarks);
    try {
      const action = kind === "landmarks" ? kind : kind + find("#format", HTMLSelectElement).value;
      const { names, notes } = await api.save(action, landmarks);
      if (kind === "landmarks") this.#editor.markSaved(landmarks);
      this.#savingNotes = [`Saved ${names.join(", ")} to the browser's downloads.`, ...notes];
    } catch (error) {
      this.#savingNotes = [`Not saved: ${messageOf(error)}`];
    }
    this.#showVerdict();
    button.disabled = false;
  }
}

try {
  await new Viewer(await api.loadMeshes()).start();
} catch (error) {
  say("#status", "Cannot start");
  list("#warnings", [messageOf(error)]);
}
