import { ShapeMixer } from "./shapes.js";
import * as three from "./three.js";

const HEAT = [0x27356b, 0x2f9fd0, 0x62c766, 0xf7d83f, 0xe03a24].map((hex) => new three.Color(hex).convertSRGBToLinear());

/** @param {number} weight from 0 to 1 */
function heatOf(weight) {
  const place = Math.min(weight, 0.9999) * (HEAT.length - 1);
  return HEAT[Math.floor(place)].clone().lerp(HEAT[Math.floor(place) + 1], place % 1);
}

/**
 * How much a joint moves each vertex. A rigid part belongs to the joint above it.
 * @param {three.Mesh} mesh
 * @param {string} joint
 * @returns {(vertex: number) => number}
 */
function weightsOf(mesh, joint) {
  if (!(mesh instanceof three.SkinnedMesh)) {
    let above = mesh.parent;
    while (above && !(above instanceof three.Bone)) above = above.parent;
    return () => (above?.userData.label === joint ? 1 : 0);
  }
  const { skinIndex, skinWeight } = /** @type {three.BufferGeometry} */ (mesh.geometry).attributes;
  const isIt = mesh.skeleton.bones.map((bone) => bone.userData.label === joint);
  return (vertex) =>
    [0, 1, 2, 3].reduce((sum, k) => sum + (isIt[skinIndex.array[4 * vertex + k]] ? skinWeight.array[4 * vertex + k] : 0), 0);
}

/** A model that can be posed: one of the GLB files that ../showing.h describes. */
export class Actor {
  /** @type {Map<three.Mesh, {own: three.MeshStandardMaterial, heat: three.Material, colours?: three.BufferAttribute}>} */
  #looks = new Map();
  /** @type {ShapeMixer[]} */
  #shapes = [];
  /** @type {Set<string>} */
  joints = new Set();
  /** @type {Map<string, number>} the weight that each has in the file */
  shapes = new Map();
  /** @type {Map<string, three.AnimationClip>} */
  clips = new Map();
  /** @type {ReturnType<three.AnimationMixer["clipAction"]> | undefined} */
  #action;
  #mixer;

  /**
   * @param {ArrayBuffer} glb
   * @returns {Promise<Actor>}
   */
  static load(glb) {
    return new Promise((done, fail) => new three.GLTFLoader().parse(glb, "", (file) => done(new Actor(file)), fail));
  }

  /** @param {{scene: three.Object3D, animations: three.AnimationClip[]}} file */
  constructor({ scene, animations }) {
    this.root = scene;
    this.#mixer = new three.AnimationMixer(scene);
    for (const clip of animations) {
      let name = clip.name;
      for (let copy = 2; this.clips.has(name); ++copy) name = `${clip.name} (${copy})`;
      this.clips.set(name, clip);
    }
    scene.traverse((node) => {
      node.visible = !node.userData.hidden;
      node.frustumCulled = false; // its bounds are those at rest
      if (node instanceof three.Bone) this.joints.add(node.userData.label);
      if (node instanceof three.Mesh) this.#adopt(node);
      if (node instanceof three.Points) Object.assign(node.material, { size: 3 });
    });
    this.skeleton = new three.SkeletonHelper(scene);
    Object.assign(this.skeleton.material, { vertexColors: three.NoColors });
    const dots = { color: 0xff5533, size: 6, sizeAttenuation: false, depthTest: false, transparent: true };
    this.skeleton.add(new three.Points(this.skeleton.geometry, new three.PointsMaterial(dots)));
    this.skeleton.traverse((part) => (part.frustumCulled = false));
  }

  /**
   * @param {string} clip one that it lacks leaves it at rest
   * @param {number} time
   * @param {Map<string, number>} held the weights of some shapes
   */
  pose(clip, time, held) {
    const wanted = this.clips.get(clip);
    if (wanted !== this.#action?.getClip()) {
      this.#action?.stop();
      this.#action = wanted && this.#mixer.clipAction(wanted).play();
    }
    if (this.#action) this.#action.time = time;
    this.#mixer.update(0);
    for (const shapes of this.#shapes) shapes.mix(held);
  }

  /** @param {string} joint whose weights to show as colour; with none, it has its own look */
  paint(joint) {
    for (const [mesh, { own, heat, colours }] of this.#looks) {
      const geometry = /** @type {three.BufferGeometry} */ (mesh.geometry);
      geometry.dispose(); // frees the old buffers
      mesh.material = joint ? heat : own;
      if (colours) geometry.setAttribute("color", colours);
      if (!joint) continue;
      const weightAt = weightsOf(mesh, joint);
      const values = new Float32Array(3 * geometry.attributes.position.count);
      for (let i = 0; i < values.length; i += 3) heatOf(weightAt(i / 3)).toArray(values, i);
      geometry.setAttribute("color", new three.BufferAttribute(values, 3));
    }
  }

  dispose() {
    this.skeleton.geometry.dispose();
    for (const [mesh, { own, heat }] of this.#looks) {
      const textures = Object.values(own).filter((value) => value instanceof three.Texture);
      for (const held of [mesh.geometry, own, heat, ...textures]) held.dispose();
    }
  }

  /** @param {three.Mesh} mesh */
  #adopt(mesh) {
    const own = /** @type {three.MeshStandardMaterial} */ (mesh.material);
    const { attributes } = /** @type {three.BufferGeometry} */ (mesh.geometry);
    own.metalness = Math.min(own.metalness, 0.3); // with nothing to mirror, a metal is black
    own.side = three.DoubleSide;
    if (!own.map && !attributes.color && own.color.getHex() === 0xffffff) own.color.setScalar(0.5);
    const heat = new three.MeshPhongMaterial({
      vertexColors: three.VertexColors,
      skinning: mesh instanceof three.SkinnedMesh,
      specular: 0,
      flatShading: !attributes.normal,
      side: three.DoubleSide,
    });
    this.#looks.set(mesh, { own, heat, colours: /** @type {three.BufferAttribute} */ (attributes.color) });
    if (!mesh.morphTargetInfluences) return;
    const shapes = new ShapeMixer(mesh);
    this.#shapes.push(shapes);
    mesh.morphTargetInfluences.forEach((weight, t) => this.shapes.set(shapes.names[t], weight));
  }
}
