export * from "three";
export { TrackballControls } from "three/examples/jsm/controls/TrackballControls.js";
