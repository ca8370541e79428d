// Blend shapes are mixed here, since three.js would show only the eight strongest.
import * as three from "./three.js";

/** The blend shapes of one mesh. */
export class ShapeMixer {
  /** @type {number[]} the weights that its vertices have now */
  #mixed = [];
  #mesh;
  #layers;

  /** @param {three.Mesh} mesh */
  constructor(mesh) {
    this.#mesh = mesh;
    /** @type {string[]} */
    this.names = mesh.userData.targetNames;
    const geometry = /** @type {three.BufferGeometry} */ (mesh.geometry);
    this.#layers = Object.entries(geometry.morphAttributes).map(([name, offsets]) => {
      const rest = geometry.attributes[name].array;
      const shown = new three.BufferAttribute(Float32Array.from(rest), 3);
      geometry.setAttribute(name, shown);
      return { rest, shown, offsets };
    });
    geometry.morphAttributes = {};
    Object.assign(mesh.material, { morphTargets: false, morphNormals: false });
  }

  /** @param {Map<string, number>} held weights by name, in place of the file's or the clip's */
  mix(held) {
    const weights = (this.#mesh.morphTargetInfluences ?? []).map((own, t) => held.get(this.names[t]) ?? own);
    if (weights.every((weight, t) => weight === this.#mixed[t])) return;
    this.#mixed = weights;
    for (const { rest, shown, offsets } of this.#layers) {
      const values = /** @type {Float32Array} */ (shown.array);
      values.set(rest);
      weights.forEach((weight, t) => {
        const { array } = offsets[t];
        for (let i = 0; weight !== 0 && i < values.length; ++i) values[i] += weight * array[i];
      });
      shown.needsUpdate = true;
    }
  }
}
