// What lies under a pixel, by one pass over typed arrays.

/** @import { Shape } from "./api.js" */

/** A shape as one camera sees it: x and y in pixels, and a depth that grows with distance. */
export class Projection {
  /**
   * @param {Shape} shape
   * @param {number[]} matrix from the shape to clip space, by columns
   * @param {number} width
   * @param {number} height
   */
  constructor({ positions, triangles }, matrix, width, height) {
    this.positions = positions;
    this.triangles = triangles;
    this.points = new Float32Array(positions.length);
    /** @type {(from: ArrayLike<number>, to: Float32Array, i: number) => void} */
    this.project = (from, to, i) => {
      const m = matrix, x = from[i], y = from[i + 1], z = from[i + 2];
      const w = m[3] * x + m[7] * y + m[11] * z + m[15];
      to[i] = (1 + (m[0] * x + m[4] * y + m[8] * z + m[12]) / w) * (width / 2);
      to[i + 1] = (1 - (m[1] * x + m[5] * y + m[9] * z + m[13]) / w) * (height / 2);
      to[i + 2] = w > 0 ? w : NaN; // behind the camera, it fails every comparison
    };
    for (let i = 0; i < positions.length; i += 3) this.project(positions, this.points, i);
  }

  /** @param {ArrayLike<number>} position */
  seen(position) {
    const point = new Float32Array(3);
    this.project(position, point, 0);
    return point;
  }

  /**
   * The first triangle's point under a pixel and its nearest corner, or a cloud's first point near it.
   * @param {number} x
   * @param {number} y
   * @returns {{vertex: number, depth: number, position?: number[]} | null}
   */
  at(x, y) {
    const { points, positions, triangles } = this;
    let position;
    let vertex = -1;
    let depth = Infinity;
    for (let t = 0; t < triangles.length; t += 3) {
      const a = 3 * triangles[t], b = 3 * triangles[t + 1], c = 3 * triangles[t + 2];
      const ax = points[a] - x, bx = points[b] - x, cx = points[c] - x;
      if (ax * bx > 0 && ax * cx > 0) continue;
      const ay = points[a + 1] - y, by = points[b + 1] - y, cy = points[c + 1] - y;
      const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
      const u = (bx * cy - cx * by) / area, v = (cx * ay - ax * cy) / area, w = 1 - u - v;
      if (!(Math.min(u, v, w) >= 0)) continue;
      const here = 1 / (u / points[a + 2] + v / points[b + 2] + w / points[c + 2]);
      if (!(here < depth)) continue;
      depth = here;
      vertex = triangles[t + (u >= v && u >= w ? 0 : v >= w ? 1 : 2)];
      const share = (/** @type {number} */ corner, /** @type {number} */ axis) => positions[corner + axis] / points[corner + 2];
      position = [0, 1, 2].map((axis) => here * (u * share(a, axis) + v * share(b, axis) + w * share(c, axis)));
    }
    for (let i = 0; triangles.length === 0 && i < points.length; i += 3) {
      if (!(points[i + 2] < depth) || (points[i] - x) ** 2 + (points[i + 1] - y) ** 2 > 36) continue;
      depth = points[i + 2];
      vertex = i / 3;
    }
    return vertex < 0 ? null : { vertex, depth, position };
  }

  /** @param {Float32Array} point as it is seen */
  hides([x, y, depth]) {
    return (this.at(x, y)?.depth ?? depth) < depth - 0.03;
  }
}
