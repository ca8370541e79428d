import { find, make } from "./dom.js";
import { LOOKS, makePaint } from "./paint.js";
import { Projection } from "./picking.js";
import * as three from "./three.js";

/** @import { Actor } from "./actor.js" */
/** @import { Shape, Side, Spot } from "./api.js" */

/** Past this many triangle tests, marks are no longer dimmed when they are behind the mesh. */
const MOST_TESTS = 2e7;

/** One mesh with its own camera. Marks are elements above it, so that moving one draws nothing. */
export class Pane {
  /** @type {Map<HTMLElement, Spot>} */
  #marks = new Map();
  /** @type {Projection | null} */
  #projection = null;
  #stale = true;
  #camera = new three.PerspectiveCamera(30, 1, 0.02, 50);
  #scene = new three.Scene();
  /** @type {Actor | undefined} */
  #actor;
  #turntable = new three.Group();
  #stage = new three.Group(); // in the file's coordinates
  #geometry = new three.BufferGeometry();
  #shape;
  #paint;
  #object;
  #renderer;
  #controls;

  /**
   * @param {Side} side
   * @param {Shape} shape
   */
  constructor(side, shape) {
    this.element = find(`#${side}`, HTMLElement);
    this.canvas = find(`#${side} canvas`, HTMLCanvasElement);
    this.#shape = shape;
    const hasFaces = shape.triangles.length > 0;
    this.#geometry.setAttribute("position", new three.BufferAttribute(shape.positions, 3));
    if (hasFaces) this.#geometry.setIndex(new three.BufferAttribute(shape.triangles, 1));
    this.#paint = makePaint(hasFaces);
    this.#object = new (hasFaces ? three.Mesh : three.Points)(this.#geometry, this.#paint);
    this.#stage.scale.setScalar(1 / shape.radius);
    this.#stage.position.fromArray(shape.centre).divideScalar(-shape.radius);
    const lamp = new three.DirectionalLight(0xffffff, 0.75);
    lamp.position.set(-0.3, 0.4, 1);
    this.#camera.add(lamp, lamp.target, new three.AmbientLight(0xffffff, 0.25));
    this.#scene.add(this.#turntable.add(this.#object, this.#stage), this.#camera);
    this.colour(shape.positions, null);

    this.#renderer = new three.WebGLRenderer({ canvas: this.canvas, alpha: true, antialias: true });
    Object.assign(this.#renderer, { gammaOutput: true, gammaFactor: 2.2 });
    this.#renderer.setPixelRatio(devicePixelRatio);
    this.#camera.position.z = 4.1;
    this.#controls = new three.TrackballControls(this.#camera, this.canvas);
    Object.assign(this.#controls, { staticMoving: true, rotateSpeed: 3, minDistance: 0.05, maxDistance: 30, keys: [] });
    this.#controls.addEventListener("change", () => this.#moved());
    new ResizeObserver(() => this.#resize()).observe(this.element);
    this.#renderer.setAnimationLoop(() => this.#frame());
  }

  /**
   * @param {Float32Array} places on the source, for each vertex
   * @param {Float32Array | null} confidence with none, all is grey
   */
  colour(places, confidence) {
    const values = confidence ?? new Float32Array(places.length / 3).fill(-1);
    this.#geometry.dispose(); // frees the old buffers
    this.#geometry.setAttribute("place", new three.BufferAttribute(places, 3));
    this.#geometry.setAttribute("confidence", new three.BufferAttribute(values, 1));
    this.#stale = true;
  }

  /** @param {string} look one of LOOKS */
  setLook(look) {
    this.#paint.uniforms.look.value = LOOKS.indexOf(look);
    this.#stale = true;
  }

  /**
   * Also to be called when it has moved.
   * @param {Actor | undefined} actor in place of the map's mesh
   * @param {boolean} isPosed so that marks would not lie on it
   */
  show(actor, isPosed) {
    if (actor !== this.#actor) {
      if (this.#actor) for (const part of [this.#actor.root, this.#actor.skeleton]) part.parent?.remove(part);
      if (actor) this.#stage.add(actor.root);
      if (actor) this.#scene.add(actor.skeleton);
      this.#actor = actor;
    }
    this.#object.visible = !actor;
    this.element.classList.toggle("posed", isPosed);
    this.#stale = true;
  }

  get isPosed() {
    return this.element.classList.contains("posed");
  }

  /** @param {number[]} quaternion */
  turn(quaternion) {
    this.#turntable.quaternion.fromArray(quaternion);
    this.#moved();
  }

  /**
   * @param {MouseEvent} event
   * @returns {Spot | null}
   */
  spotUnder({ clientX, clientY }) {
    const { left, top } = this.canvas.getBoundingClientRect();
    const hit = this.isPosed ? null : this.#projected().at(clientX - left, clientY - top);
    const { centre, radius } = this.#shape;
    return hit && { vertex: hit.vertex, place: hit.position?.map((value, axis) => centre[axis] + radius * value) };
  }

  /**
   * Makes a mark, which shows once it is placed.
   * @param {string} kind
   */
  static mark(kind, label = "") {
    const mark = make("div", "", `mark ${kind}`);
    mark.append(make("span", label));
    return mark;
  }

  /**
   * @param {HTMLElement} mark
   * @param {Spot | null} spot null removes it
   */
  place(mark, spot) {
    if (spot === null) {
      this.#marks.delete(mark);
      mark.remove();
      return;
    }
    if (!this.#marks.has(mark)) this.element.append(mark);
    this.#marks.set(mark, spot);
    mark.dataset.vertex = String(spot.vertex);
    this.#position(mark, spot);
  }

  /** @param {string} kind */
  clear(kind) {
    for (const mark of this.#marks.keys()) {
      if (mark.classList.contains(kind)) this.place(mark, null);
    }
  }

  /**
   * @param {HTMLElement} mark
   * @param {Spot} spot
   */
  #position(mark, { vertex, place }) {
    const projection = this.#projected();
    const { positions, centre, radius } = this.#shape;
    const position = place?.map((value, axis) => (value - centre[axis]) / radius) ?? positions.subarray(3 * vertex);
    const point = projection.seen(position);
    const [x, y, depth] = point;
    Object.assign(mark.style, { left: `${x}px`, top: `${y}px` });
    mark.hidden = Number.isNaN(depth);
    const tests = (this.#marks.size * Math.max(this.#shape.triangles.length, positions.length)) / 3;
    mark.classList.toggle("behind", tests < MOST_TESTS && projection.hides(point));
  }

  #projected() {
    if (this.#projection === null) {
      this.#scene.updateMatrixWorld();
      const { projectionMatrix, matrixWorldInverse } = this.#camera;
      const matrix = projectionMatrix.clone().multiply(matrixWorldInverse).multiply(this.#object.matrixWorld);
      this.#projection = new Projection(this.#shape, matrix.elements, this.element.clientWidth, this.element.clientHeight);
    }
    return this.#projection;
  }

  #moved() {
    this.#projection = null;
    this.#stale = true;
  }

  #resize() {
    const { clientWidth, clientHeight } = this.element;
    this.#renderer.setSize(clientWidth, clientHeight, false);
    this.#camera.aspect = clientWidth / clientHeight;
    this.#camera.zoom = Math.min(1, 1.1 * this.#camera.aspect);
    this.#camera.updateProjectionMatrix();
    this.#controls.handleResize();
    this.#moved();
  }

  #frame() {
    this.#controls.update();
    if (!this.#stale) return;
    this.#stale = false;
    this.#renderer.render(this.#scene, this.#camera);
    for (const [mark, spot] of this.isPosed ? [] : this.#marks) this.#position(mark, spot);
  }
}
