export * from "three";
export { TrackballControls } from "three/examples/jsm/controls/TrackballControls.js";
export { GLTFLoader } from "three/examples/jsm/loaders/GLTFLoader.js";
