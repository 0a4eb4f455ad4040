import { createActions } from "../../scene/actions/actions.ts";
import { createBindings } from "../../scene/actions/bindings.ts";
import { createScene } from "../../scene/scene.ts";
import { type Command, UsageError } from "../args/command.ts";
import { isTerminal } from "../io/console.ts";
import { filesUnder } from "../io/each_input.ts";
import { groupPaths, groupPattern } from "../batch/groups.ts";
import { INPUT_FLAGS, inputNames } from "../io/inputs.ts";
import { RENDER_FLAGS, type RenderFlags, renderOptions, renderSettings } from "../render/flags.ts";
import { titleOf } from "../view/content.ts";
import { type LoopFlags, Viewer } from "../view/loop.ts";
import { type FileGroup, initialState } from "../view/state.ts";
import { checkTerminal } from "../view/terminal.ts";
import { pictureProtocol, windowCells } from "../io/window.ts";

interface Flags extends RenderFlags, LoopFlags {
  readonly step?: boolean;
  readonly groupBy?: string;
  readonly keepCamera?: boolean;
  readonly blocks?: boolean;
  readonly keys?: string;
}

function stepOf(paths: readonly string[], group = ""): FileGroup {
  const name = titleOf(paths[0]), more = paths.length - 1;
  if (more === 0) return { name, paths };
  return { name: group ? `${group} (${paths.length} files)` : `${name} and ${more} more`, paths };
}

function stepsOf(names: readonly string[], { step, groupBy }: Flags): FileGroup[] {
  if (groupBy === undefined) return step ? names.map((name) => stepOf([name])) : [stepOf(names)];
  return groupPaths(names, groupBy).map(({ paths, name }) => stepOf(paths, name));
}

export const command: Command<Flags> = {
  operands: "[input...]",
  details: "Arrow keys and dragging turn the model, ? shows all the keys, and q quits. " +
    "Several inputs are one scene, unless --step or --group-by parts them.",
  flags: [
    { spec: "--step", help: "Show one input at a time", conflicts: ["groupBy"] },
    {
      spec: "--group-by <regex>",
      help: "Show one group at a time: the paths whose captures are equal",
      parse: groupPattern,
    },
    { spec: "--keep-camera", help: "Do not fit the camera again at each step" },
    { spec: "--watch", help: "Read a file again when it changes" },
    {
      spec: "--keys <preset>",
      help: "Use these key bindings, not those of --config",
      choices: ["default", "geomview"],
    },
    { spec: "--blocks", help: "Draw with characters, even if the terminal shows real pictures" },
    { spec: "--allow-run", help: "Let GCL commands start programs" },
    ...RENDER_FLAGS.map((flag) =>
      flag.spec.startsWith("--size ") ? { ...flag, help: "Pixels of a saved picture" } : flag
    ),
    ...INPUT_FLAGS,
  ],
  examples: [
    "oogl view model.off",
    "oogl view parts/*.stl --step --edges",
    "oogl view runs/*/*.vtk --group-by '(.*)/' --keep-camera",
    "oogl view --watch part.obj",
    "oogl bdy surface.off | oogl view",
  ],
  async run(operands, flags) {
    checkTerminal();
    const names = filesUnder(inputNames(operands)).files;
    if (names.includes("-") && isTerminal(0)) {
      throw new UsageError("name a file to view, or pipe geometry in");
    }
    if (flags.camera === "-" && names.includes("-")) {
      throw new UsageError("the camera and the geometry cannot both come from standard input");
    }
    const { camera, dice, enumDepth, enumDistance, limits = {} } = await renderOptions(flags);
    const options: Record<string, unknown> = {
      ...renderSettings(flags),
      ...Object.fromEntries(Object.entries(limits).map(([name, n]) => [`limits.${name}`, n])),
      "geometry.dice": dice,
      "render.enum-depth": enumDepth,
      "render.enum-distance": enumDistance,
    };
    const actions = createActions(), { keepCamera, keys: preset } = flags;
    const bindings = !preset && flags.bindings || createBindings({ preset, actions });
    const setup = { steps: stepsOf(names, flags), actions, bindings, keepCamera, camera };
    const state = initialState(createScene({ options }), setup, windowCells());
    return await new Viewer(state, flags, flags.blocks ? "blocks" : await pictureProtocol()).run();
  },
};
