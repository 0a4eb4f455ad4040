import { sceneView } from "../../scene/mod.ts";
import { deepEqual, equal, throws } from "../assert.ts";

const cameras = [{ name: "front", aspect: 2 }, { name: "top" }];
const SCENE = { kind: "list", items: [], cameras };
const cameraWith = (options) => sceneView(SCENE, options)[1].camera;

Deno.test("a file's first camera is used, in its own shape, unless another or a view is asked for", () => {
  deepEqual(sceneView(SCENE)[1], { camera: cameras[0], look: "own", size: [800, 400] });
  for (const sceneCamera of ["top", 2]) equal(cameraWith({ sceneCamera, up: "+z" }), cameras[1]);
  for (const options of [{ direction: "+x" }, { turn: 0 }, { sceneCamera: null }]) {
    equal(cameraWith(options), undefined);
  }
  throws(() => cameraWith({ sceneCamera: 3 }), /no camera "3"; the input has 1 "front", 2 "top"/);
});
