/** The key bindings that come with oogl. A cheat sheet keeps their order. */

/** Sequences of keys, and what they do. */
export interface Bindings {
  /** From keys with spaces between them to an action, with its argument if it has one. */
  readonly keys: Readonly<Record<string, string>>;
  /** Whether a number and a target may be typed before the keys. */
  readonly prefixes: boolean;
}

/** The arrow keys after `lead`, for an action that takes a step to the right and one upward. */
function arrows(lead: string, action: string, step: number): Record<string, string> {
  return {
    [`${lead}left`]: `${action} ${-step} 0`,
    [`${lead}right`]: `${action} ${step} 0`,
    [`${lead}up`]: `${action} 0 ${step}`,
    [`${lead}down`]: `${action} 0 ${-step}`,
  };
}

// The model goes the way of the arrow, so the camera goes the other.
const MOVES = { ...arrows("", "camera.orbit", -10), ...arrows("shift+", "camera.pan", -0.1) };
const TARGETS = { "tab": "target.next", "shift+tab": "target.previous" };
const VIEWER = {
  "pagedown": "viewer.next",
  "pageup": "viewer.previous",
  "ctrl+s": "viewer.save",
  ":": "viewer.prompt",
  "?": "viewer.help",
  "q": "viewer.quit",
};

const DEFAULT = {
  ...MOVES,
  "+": "camera.zoom 1.25",
  "=": "camera.zoom 1.25",
  "-": "camera.zoom 0.8",
  "w": "camera.fly 0.1",
  "s": "camera.fly -0.1",
  "a": "camera.turn -10 0",
  "d": "camera.turn 10 0",
  "W": "camera.turn 0 10",
  "S": "camera.turn 0 -10",
  "[": "camera.roll -10",
  "]": "camera.roll 10",
  "f": "camera.fit",
  "r": "camera.reset",
  "o": "camera.projection",
  "1": "camera.front",
  "2": "camera.back",
  "3": "camera.left",
  "4": "camera.right",
  "5": "camera.top",
  "6": "camera.bottom",
  "e": "render.edges.toggle",
  "b": "render.bounding-box.toggle",
  "N": "render.normals.toggle",
  "c": "render.cull.toggle",
  "O": "render.occlusion.toggle",
  "g": "render.shading.cycle",
  "m": "space.model",
  ...TARGETS,
  "h": "object.toggle",
  "H": "object.show @allgeoms",
  "n": "viewer.next",
  "p": "viewer.previous",
  ...VIEWER,
};

const GEOMVIEW = {
  ...MOVES,
  ...arrows("o ", "camera.orbit", -10),
  "z up": "camera.zoom 1.25",
  "z down": "camera.zoom 0.8",
  "f up": "camera.fly 0.1",
  "f down": "camera.fly -0.1",
  "f left": "camera.turn -10 0",
  "f right": "camera.turn 10 0",
  "L": "camera.look",
  "W": "scene.recenter",
  "v p": "camera.projection",
  "v v": "camera.fov",
  "v n": "camera.near",
  "v f": "camera.far",
  "v l": "camera.focus",
  "v d": "camera.others",
  "v +": "camera.add",
  "C B": "camera.background",
  "a f": "appearance.faces",
  "a e": "appearance.edges",
  "a n": "appearance.normals",
  "a b": "appearance.box",
  "a V": "appearance.vectors",
  "a s": "appearance.shading",
  "a T": "appearance.transparency",
  "a v": "appearance.evert",
  "a w": "appearance.line-width",
  "a c": "appearance.lines-closer",
  "v b": "appearance.cull",
  "C f": "appearance.face-color",
  "C e": "appearance.edge-color",
  "C n": "appearance.normal-color",
  "C b": "appearance.box-color",
  ...arrows("r ", "object.rotate", 10),
  ...arrows("t ", "object.translate", 0.1),
  "s up": "object.scale 1.25",
  "s down": "object.scale 0.8",
  "w": "object.recenter",
  "N": "object.normalize",
  "d d": "object.delete",
  "p": "target.set",
  "@": "target.center",
  ...TARGETS,
  "m e": "space.set euclidean",
  "m h": "space.set hyperbolic",
  "m s": "space.set spherical",
  "m v": "space.model virtual",
  "m p": "space.model projective",
  "m c": "space.model conformal",
  ...VIEWER,
  ">": "viewer.save",
  "P s": "viewer.save",
  "P C": "viewer.prompt",
};

/** Our own keys, Geomview's keyboard shortcuts, and no keys at all. */
export const PRESETS: Readonly<Record<"default" | "geomview" | "none", Bindings>> = {
  default: { keys: DEFAULT, prefixes: false },
  geomview: { keys: GEOMVIEW, prefixes: true },
  none: { keys: {}, prefixes: false },
};
