// The program behind the page. ../packets.h describes what it sends.

/**
 * @typedef {"source" | "target"} Side
 * @typedef {{name: string, source: number, target: number}} Landmark
 * @typedef {{positions: Float32Array, triangles: Uint32Array}} Shape
 * @typedef {{vertices: Uint32Array, images: Float32Array, confidence: Float32Array}} OneWayMap
 * @typedef {{message: string, landmarks: number[], source_vertices: number[], target_vertices: number[]}} Warning
 * @typedef {object} Match
 * @property {Record<Side, OneWayMap>} maps by the side that each leaves
 * @property {Warning[]} warnings
 * @property {Record<Side, number[]>} [implied_landmarks]
 * @property {[number, number, number, number]} turn
 * @property {number} elapsed_seconds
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

/** @returns {Promise<{shapes: Record<Side, Shape>, names: string[], base: number, landmarks: Landmark[], notes: string[]}>} */
export async function loadMeshes() {
  const { header, arrays } = await ask("meshes");
  const shapeAt = (/** @type {number} */ i) => ({
    positions: new Float32Array(arrays[i]),
    triangles: new Uint32Array(arrays[i + 1]),
  });
  return { ...header, shapes: { source: shapeAt(0), target: shapeAt(2) } };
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
 * Hands a file to the browser's downloads.
 * @param {string} kind
 * @param {Landmark[]} landmarks
 * @returns {Promise<{name: string, notes: string[]}>}
 */
export async function save(kind, landmarks) {
  const { header, arrays } = await ask(kind, landmarks);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(arrays, { type: "application/octet-stream" }));
  link.download = header.name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return header;
}
