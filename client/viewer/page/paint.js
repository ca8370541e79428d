// Each vertex has a `place` on the source, so that matching points get the same paint.
import { DoubleSide, ShaderMaterial } from "./three.js";

export const LOOKS = ["colours", "checker", "confidence"];

const vertexShader = `
  attribute vec3 place;
  attribute float confidence;
  varying vec3 vPlace, vSeen;
  varying float vConfidence;

  void main() {
    vPlace = place;
    vConfidence = confidence;
    vSeen = (modelViewMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * vec4(vSeen, 1.0);
    gl_PointSize = 4.0;
  }`;

const fragmentShader = `
  uniform int look;
  uniform bool hasFaces;
  varying vec3 vPlace, vSeen;
  varying float vConfidence;

  vec3 heat(float doubt) {
    vec3 colour = mix(vec3(0.88, 0.91, 0.95), vec3(1.0, 0.85, 0.3), clamp(3.0 * doubt, 0.0, 1.0));
    colour = mix(colour, vec3(0.95, 0.35, 0.1), clamp(3.0 * doubt - 1.0, 0.0, 1.0));
    return mix(colour, vec3(0.45, 0.0, 0.1), clamp(3.0 * doubt - 2.0, 0.0, 1.0));
  }

  void main() {
    vec3 colour = 0.62 + 0.36 * sin(vec3(4.0 * vPlace.x, 4.5 * vPlace.y + 2.0, 2.5 * vPlace.y + 6.0 * vPlace.z));
    vec3 cell = floor(vPlace / 0.08 + 0.5);
    if (look == 1) colour = mod(cell.x + cell.y + cell.z, 2.0) > 0.5 ? 0.6 * colour : 0.3 * colour + 0.7;
    if (look == 2) colour = heat(1.0 - vConfidence);
    if (vConfidence < 0.0) colour = vec3(0.55);
    vec3 normal = hasFaces ? normalize(cross(dFdx(vSeen), dFdy(vSeen))) : vec3(0.0, 0.0, 1.0);
    gl_FragColor = vec4((0.35 + 0.65 * abs(dot(normal, normalize(vec3(-0.3, 0.4, 1.0))))) * colour, 1.0);
  }`;

/** @param {boolean} hasFaces */
export function makePaint(hasFaces) {
  const uniforms = { look: { value: 0 }, hasFaces: { value: hasFaces } };
  const paint = new ShaderMaterial({ vertexShader, fragmentShader, uniforms, side: DoubleSide });
  paint.extensions.derivatives = true;
  return paint;
}
