/** GCL's RenderMan files. */

import { warn } from "../../../core/warnings.ts";
import { ribChunks } from "../../../formats/rib/writer.ts";
import { GEOMVIEW_APPEARANCE } from "../../../render/setup/draw_list.ts";
import { sceneGeom } from "../../hierarchy.ts";
import { seenBy } from "../../rib_camera.ts";
import { windowSize } from "../../scene.ts";
import { type Command, command } from "../command.ts";
import { copyChunks, expandName, output } from "../files.ts";
import { slice } from "../state.ts";
import { resolveCamera } from "../targets.ts";
import { PROP } from "./snapshot.ts";

const DISPLAY = slice("rib-display", { inWindow: false, prefix: "geom", count: 0 });

/** `rib-display` and `rib-snapshot`. */
export const RIB_COMMANDS: readonly Command[] = [
  command({
    name: "rib-display",
    args: { display: "frame|tiff?", prefix: "word" },
    help: "Makes RIB files render to a window or a TIFF, and numbers them from PREFIX0000.rib.",
    run: (state, { display, prefix }) => ({
      state: DISPLAY.set(state, { inWindow: display === "frame", prefix, count: 0 }),
    }),
  }),
  command({
    name: "rib-snapshot",
    args: { camera: "id", file: "word?" },
    help: "Writes what CAMERA sees as a RenderMan FILE, or else as the next numbered one.",
    *run(state, args, call) {
      const { scene } = state, display = DISPLAY.get(state), { limits, onWarning } = call;
      const view = resolveCamera(scene, args.camera);
      const numbered = display.prefix + String(display.count).padStart(4, "0");
      const { file = `${numbered}.rib` } = args, isStream = file === "-" || file.startsWith("|");
      if (scene.space !== "euclidean") {
        warn(call, "lost-data", "RIB shows a curved space as its projective model, lit as if flat");
      }
      if (view.stereo !== "no") warn(call, "lost-stereo", "RIB shows one view, not a stereo pair");
      if (PROP.get(state) && view.drawCameras && scene.cameras.length > 1) {
        warn(call, "lost-props", "RIB leaves out the camera-prop of the other cameras");
      }
      const chunks = ribChunks(sceneGeom(scene, view.id), {
        ...seenBy(view.camera, ...windowSize(view)),
        appearance: scene.look === "geomview" ? GEOMVIEW_APPEARANCE : undefined,
        background: view.camera.background ?? [1 / 3, 1 / 3, 1 / 3],
        display: display.inWindow ? "framebuffer" : "tiff",
        name: `${expandName(state, isStream ? numbered : file.replace(/\.rib$/i, ""))}.tiff`,
        dice: scene.options["geometry.dice"],
        limits,
        onWarning,
      });
      yield* output(state, file, copyChunks(chunks), call);
      return { state: DISPLAY.set(state, { ...display, count: display.count + 1 }) };
    },
  }),
];
