// The program serves these beside the page. three.d.ts has their types.
export * from "./three/build/three.module.js";
export { TrackballControls } from "./three/examples/jsm/controls/TrackballControls.js";
export { GLTFLoader } from "./three/examples/jsm/loaders/GLTFLoader.js";
