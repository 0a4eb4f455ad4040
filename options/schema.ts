/**
 * Every option. Types, checks, `--set`, `--config`, `oogl options` and the manual's table follow from
 * these rows. A topic may have a file of its own, whose rows are spread into `SCHEMA`.
 */

import type { Schema } from "./row.ts";

// Values are literal, so that the package's types can be read off without inference.
/** The options by name. */
export const SCHEMA = {
  "compare.threshold": {
    type: "double",
    default: 0.04,
    min: 0,
    flag: "threshold",
    commands: ["compare"],
    description: "The greatest error at which two images count as alike",
  },
  "geometry.dice": {
    type: "int",
    min: 2,
    flag: "dice",
    description: "Points along a side of a patch or a sphere's octant; unset, the file's or 10",
  },
  "image.quality": {
    type: "int",
    min: 1,
    max: 100,
    flag: "quality",
    description: "The quality of lossy image formats; unset, the format's own",
  },
  "limits.bytes": {
    type: "double",
    whole: true,
    default: 4294967296,
    min: 0,
    flag: "limit",
    description: "The most bytes after decompressing",
  },
  "limits.depth": {
    type: "int",
    default: 512,
    min: 0,
    flag: "limit",
    description: "The deepest nesting of braces, includes and handles",
  },
  "limits.elements": {
    type: "double",
    whole: true,
    default: 200000000,
    min: 0,
    flag: "limit",
    description: "The most vertices, faces or instances after expanding and dicing",
  },
  "limits.pixels": {
    type: "double",
    whole: true,
    default: 268435456,
    min: 0,
    flag: "limit",
    description: "The most pixels in an image",
  },
  "render.arrow-count": {
    type: "int",
    min: 1,
    flag: "arrow-count",
    commands: ["render"],
    description: "About how many arrows are drawn; unset, 500",
  },
  "render.arrow-scale": {
    type: "double",
    min: 0,
    flag: "arrow-scale",
    commands: ["render"],
    description: "The length of an arrow for a vector of length 1; unset, to suit their spacing",
  },
  "render.arrows": {
    type: "string",
    flag: "arrows",
    commands: ["render"],
    description: "A field of vectors to draw as arrows, evenly spread",
  },
  "render.axes": {
    type: "bool",
    default: false,
    flag: "axes",
    commands: ["render"],
    description: "Draw axes with round ticks along the box around the geometry",
  },
  "render.background": {
    type: "color",
    flag: "background",
    commands: ["render"],
    description:
      "The colour behind everything; unset, the camera's, or white, or grey behind what white would hide",
  },
  "render.bounding-box": {
    type: "bool",
    default: false,
    description: "Draw the box around the geometry",
  },
  "render.color": {
    type: "color",
    flag: "color",
    commands: ["render"],
    description: "The colour of surfaces that have none of their own",
  },
  "render.color-bar": {
    type: "bool",
    default: true,
    description: "Draw a labelled colour bar beside a field",
  },
  "render.colormap": {
    type: "colormap",
    flag: "colormap",
    commands: ["render"],
    description: "The colours of a field; unset, viridis",
  },
  "render.cull": {
    type: "bool",
    default: false,
    description: "Drop faces that are seen from behind",
  },
  "render.direction": {
    type: "direction",
    flag: "direction",
    commands: ["render"],
    description: "From the model towards the eye; unset, a three-quarter view",
  },
  "render.edges": {
    type: "bool",
    default: false,
    flag: "edges",
    commands: ["render"],
    description: "Outline faces",
  },
  "render.enum-depth": {
    type: "int",
    min: 0,
    description: "The most letters in a word of a discrete group; unset, the group's own",
  },
  "render.enum-distance": {
    type: "double",
    min: 0,
    description: "How far a discrete group's elements may move the origin; unset, the group's own",
  },
  "render.evert": {
    type: "bool",
    default: true,
    description: "Turn normals towards the eye, so that both sides are lit",
  },
  "render.far": {
    type: "double",
    description: "The distance to the far clipping plane; unset, the camera's or past the model",
  },
  "render.field": {
    type: "string",
    flag: "field",
    commands: ["render"],
    description: "The field to colour by, or a component such as U_0; unset, a volume's first",
  },
  "render.fog": {
    type: "double",
    min: 0,
    description:
      "Inside a space, the density of fog for each unit of distance; unset, none with a camera and else to suit",
  },
  "render.fov": {
    type: "double",
    min: 0.01,
    max: 179,
    description: "Degrees across the shorter side; unset, the camera's or 30",
  },
  "render.inner-edges": {
    type: "bool",
    default: false,
    description: "In the conformal model, also outline the pieces into which faces are cut",
  },
  "render.label-size": {
    type: "int",
    min: 4,
    max: 1000,
    description:
      "The height of a capital in labels and axes, in pixels; unset, to suit the picture",
  },
  "render.line-color": {
    type: "color",
    description: "The colour of edges, and of lines and points that have none of their own",
  },
  "render.line-width": {
    type: "double",
    min: 0,
    max: 1000,
    description: "In pixels; unset, 1 with a camera and else to suit the picture",
  },
  "render.lines-closer": {
    type: "double",
    description: "How far lines are pulled towards the eye, in 1e-5 of the depth range; unset, 3",
  },
  "render.log": {
    type: "bool",
    default: false,
    flag: "log",
    commands: ["render"],
    description: "Colour a field on a logarithmic scale",
  },
  "render.long-way": {
    type: "bool",
    default: false,
    description: "Inside spherical space, also show the light that goes more than half way round",
  },
  "render.model": {
    type: "string",
    choices: ["virtual", "projective", "conformal"],
    flag: "model",
    commands: ["render"],
    description: "How the space is shown; unset, virtual, which is from inside",
  },
  "render.near": {
    type: "double",
    description: "The distance to the near clipping plane; unset, the camera's or before the model",
  },
  "render.normals": {
    type: "bool",
    default: false,
    description: "Draw normals",
  },
  "render.occlusion": {
    type: "bool",
    default: false,
    flag: "occlusion",
    commands: ["render"],
    description: "Darken hollows by ambient occlusion",
  },
  "render.opacity": {
    type: "ratio",
    min: 0,
    max: 1,
    flag: "opacity",
    commands: ["render"],
    description: "How much every face hides of what is behind it; unset, as the file says",
  },
  "render.point-size": {
    type: "double",
    min: 0,
    max: 1000,
    description: "In pixels; unset, the line width with a camera and else to suit the points",
  },
  "render.projection": {
    type: "string",
    choices: ["perspective", "orthographic"],
    description: "Unset, the camera's or perspective",
  },
  "render.range": {
    type: "vector<double>",
    flag: "range",
    commands: ["render"],
    description:
      "The values at the two ends of the colormap; unset, the field's least and greatest",
  },
  "render.refine-cosine": {
    type: "double",
    min: -1,
    max: 1,
    description:
      "In the conformal model, an arc is halved if the cosine of its angle is at most this; unset, 0.98",
  },
  "render.refine-depth": {
    type: "int",
    min: 0,
    max: 30,
    description: "In the conformal model, the most times that an arc is halved; unset, 6",
  },
  "render.samples": {
    type: "int",
    min: 1,
    max: 64,
    flag: "samples",
    commands: ["render"],
    description: "Samples a pixel, where 1 is no anti-aliasing; unset, 4 or 8",
  },
  "render.shading": {
    type: "string",
    choices: ["constant", "flat", "smooth", "csmooth", "vcflat"],
    flag: "shading",
    commands: ["render"],
    description:
      "Where the file does not say; unset, flat with a camera and else smooth with creases",
  },
  "render.size": {
    type: "vector<int>",
    min: 1,
    flag: "size",
    commands: ["render"],
    description: "Width and height in pixels; unset, 450 by 450 with a camera and else 800 by 600",
  },
  "render.space": {
    type: "string",
    choices: ["euclidean", "hyperbolic", "spherical"],
    flag: "space",
    commands: ["render"],
    description:
      "The space that the geometry is in; unset, that of its groups or spheres, or euclidean",
  },
  "render.sphere": {
    type: "bool",
    default: true,
    description: "Draw the unit sphere in the projective and conformal models",
  },
  "render.stereo": {
    type: "string",
    default: "none",
    choices: ["none", "side-by-side", "stacked", "red-cyan"],
    flag: "stereo",
    commands: ["render"],
    description: "How a picture for each eye is laid out",
  },
  "render.stereo-gap": {
    type: "int",
    default: 0,
    min: 0,
    description: "Pixels between the two pictures",
  },
  "render.transparent": {
    type: "bool",
    default: false,
    flag: "transparent",
    commands: ["render"],
    description: "Leave the background transparent",
  },
  "render.turn": {
    type: "double",
    description:
      "Degrees that the model is turned about the up axis, in a frame that fits every turn",
  },
  "render.up": {
    type: "direction",
    flag: "up",
    commands: ["render"],
    description: "The model's up; unset, +Z or +Y by its format and what it stands on",
  },
  "render.volume": {
    type: "bool",
    default: false,
    flag: "volume",
    commands: ["render"],
    description: "Draw the inside of a volume as a cloud, coloured by its field",
  },
  "render.volume-opacity": {
    type: "vector<double>",
    min: 0,
    max: 1,
    flag: "volume-opacity",
    commands: ["render"],
    description:
      "What a tenth of the volume's depth hides, at even steps of the range; unset, more for unusual values",
  },
  "render.zoom": {
    type: "ratio",
    default: 1,
    min: 0.001,
    flag: "zoom",
    commands: ["render"],
    description: "Magnification",
  },
} as const;

/** The same rows, to be looked up by any name. This also checks each against its type. */
export const ROWS: Schema = SCHEMA;
