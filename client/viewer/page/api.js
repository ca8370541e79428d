// The program behind the page. ../packets.h describes what it sends.

/**
 * @typedef {"source" | "target"} Side
 * @typedef {{vertex: number, place?: number[]}} Spot its place is in its file's coordinates
 * @typedef {{name: string, source: Spot, target: Spot}} Landmark
 * @typedef {{positions: Float32Array, triangles: Uint32Array, centre: number[], radius: number}} Shape
 * @typedef {{vertices: Uint32Array, images: Float32Array, confidence: Float32Array}} OneWayMap
 * @typedef {{message: string, landmarks: number[], source_vertices: number[], target_vertices: number[]}} Warning
 * @typedef {object} Match
 * @property {Record<Side, OneWayMap>} maps by the side that each leaves
 * @property {Warning[]} warnings
 * @property {Record<Side, number[]>} [implied_landmarks]
 * @property {[number, number, number, number]} turn
 */

/**
 * @param {string} action
 * @param {Landmark[]} [landmarks]
 */
async function ask(action, landmarks) {
  const options = landmarks && { method: "POST", body: JSON.stringify(landmarks) };
  const response = await fetch(action, options).catch(() => {
    throw new Error("smoothmap view has stopped");
  });
  if (!response.ok) throw new Error(await response.text());
  const packet = await response.arrayBuffer();
  let end = 4 + new DataView(packet).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(packet.slice(4, end)));
  /** @type {ArrayBuffer[]} */
  const arrays = header.sizes.map((/** @type {number} */ size) => packet.slice(end, (end += size)));
  return { header, arrays };
}

/** @returns {Promise<{shapes: Record<Side, Shape>, names: string[], base: number, symmetric: boolean, landmarks: Landmark[], notes: string[]}>} */
export async function loadMeshes() {
  const { header, arrays } = await ask("meshes");
  const shapeAt = (/** @type {number} */ i) => ({
    positions: new Float32Array(arrays[2 * i]),
    triangles: new Uint32Array(arrays[2 * i + 1]),
    ...header.frames[i],
  });
  return { ...header, shapes: { source: shapeAt(0), target: shapeAt(1) } };
}

/** @returns {Promise<{glb: ArrayBuffer, gives: boolean}>} with whether it has anything to carry */
export async function loadSource() {
  const { header, arrays } = await ask("source");
  return { ...header, glb: arrays[0] };
}

/**
 * @param {Landmark[]} landmarks
 * @returns {Promise<{glb: ArrayBuffer, warnings: Warning[], notes: string[]}>}
 */
export async function result(landmarks) {
  const { header, arrays } = await ask("result", landmarks);
  return { ...header, glb: arrays[0] };
}

/**
 * @param {Landmark} landmark
 * @returns {Promise<Partial<Record<Side, Spot>>>} across from it, on each mesh that has such a spot
 */
export async function twins(landmark) {
  return (await ask("twins", [landmark])).header;
}

/**
 * @param {Landmark[]} landmarks
 * @returns {Promise<Match>}
 */
export async function match(landmarks) {
  const { header, arrays } = await ask("match", landmarks);
  const mapAt = (/** @type {number} */ i) => ({
    vertices: new Uint32Array(arrays[i]),
    images: new Float32Array(arrays[i + 1]),
    confidence: new Float32Array(arrays[i + 2]),
  });
  return { ...header, maps: { source: mapAt(0), target: mapAt(3) } };
}

/**
 * Hands files to the browser's downloads.
 * @param {string} action
 * @param {Landmark[]} landmarks
 * @returns {Promise<{names: string[], notes: string[]}>}
 */
export async function save(action, landmarks) {
  const { header, arrays } = await ask(action, landmarks);
  for (const [i, content] of arrays.entries()) {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    link.download = header.names[i];
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    await new Promise((done) => setTimeout(done, 150)); // a browser drops downloads that come too fast
  }
  return header;
}
