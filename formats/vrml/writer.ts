/** Writes VRML 1.0 and 2.0, with the hierarchy kept. */

import { checkLimit } from "../../core/limits.ts";
import { warn, warningOnce } from "../../core/warnings.ts";
import type { Appearance, EncodedImage, Texture } from "../../geometry/model/appearance.ts";
import { drawnMesh } from "../../geometry/model/drawn_mesh.ts";
import { Expansion } from "../../geometry/model/expansion.ts";
import { flatten } from "../../geometry/model/flatten.ts";
import type { Geom, Shape, Sphere } from "../../geometry/model/geom.ts";
import { isShape, nodesOf } from "../../geometry/model/hierarchy.ts";
import { isIdentity, type Matrix } from "../../geometry/math/matrix.ts";
import { translation } from "../../geometry/transform/motions.ts";
import { remembered } from "../../geometry/model/remembered.ts";
import { checkMeshSize } from "../../geometry/model/mesh_size.ts";
import { diceOf } from "../../geometry/shapes/tessellate.ts";
import { rememberingInheritance } from "../../geometry/model/walk.ts";
import { base64 } from "../../image/base64.ts";
import type { SerializeOptions, Writer } from "../format.ts";
import { type Feature, lostFeatures, meshFeatures, warnOfLost } from "../losses.ts";
import { bytesToCarry, imageSuffix, pictureLayer } from "../companions.ts";
import { type Dialect, VRML1, VRML2 } from "./dialects.ts";
import { type Look, type Part, partsOf } from "./parts.ts";
import { type Element, printVrml, stringOf } from "./print.ts";
import { channelsOf } from "./read_images.ts";

const HOLDS: readonly Feature[] = [...meshFeatures(), "materials", "textures"];

/** The node that places one copy takes the memory of about this many vertices. */
const COPY_COST = 32;

const isFinite = (values: readonly number[]): boolean => values.every(Number.isFinite);

function isPlainSphere(
  { space, radius, center }: Sphere,
  { texture, edge, face }: Appearance,
): boolean {
  return (space ?? "euclidean") === "euclidean" && radius > 0 && isFinite([radius, ...center]) &&
    !texture && !edge && face !== false;
}

/** Turns a hierarchy into nodes. An object that recurs under one appearance gives one node. */
class Scene {
  readonly #dialect: Dialect;
  readonly #options: SerializeOptions;
  readonly #expansion: Expansion;
  readonly #inherit = rememberingInheritance();
  readonly #materials = new Map<string, Element>();
  readonly #elements = new Map<Appearance, Map<Geom, Element>>();
  readonly #geometries = new Map<Geom, Map<string, Element>>();
  readonly #textures = new Map<Texture, Element | undefined>();
  readonly #urls = new Map<Uint8Array, string>();
  #copies = 0;

  constructor(root: Geom, dialect: Dialect, options: SerializeOptions) {
    this.#dialect = dialect;
    this.#options = options;
    this.#expansion = new Expansion(root, options);
  }

  element(geom: Geom, outer: Appearance): Element {
    const appearance = geom.appearance ? this.#inherit(outer, geom.appearance) : outer;
    const known = remembered(this.#elements, appearance, () => new Map<Geom, Element>());
    let element = known.get(geom);
    if (element) return element;
    element = isShape(geom) ? this.#shape(geom, appearance) : this.#holder(geom, appearance);
    known.set(geom, element = geom.name ? { ...element, name: geom.name } : element);
    return element;
  }

  /** All of `geom` as meshes in its parent's coordinates. */
  baked(geom: Geom, appearance: Appearance): Element {
    const placed = { ...geom, appearance }, options = this.#options;
    const isDirect = isShape(geom) && !appearance.edge && appearance.face !== false;
    const mesh = flatten(isDirect ? placed : drawnMesh(placed, options), options);
    const parts = partsOf(mesh, appearance, options), dialect = this.#dialect;
    const shapes = parts.map((part) => {
      const geometry = isDirect && parts.length === 1
        ? this.#sharedGeometry(geom, part)
        : dialect.geometry(part);
      return dialect.shape(geometry, this.#material(part), this.#texture(part));
    });
    return shapes.length === 1 ? shapes[0] : dialect.group(shapes);
  }

  /** A named material is defined once, unless it holds a shape's own list of colours. */
  #material(look: Look & Pick<Part, "colors">): Element {
    const name = look.isLit ? look.appearance.name : undefined;
    const fields = this.#dialect.material(look), element = { type: "Material", name, fields };
    if (!name || look.colors && this.#dialect.version === 1) return element;
    return remembered(this.#materials, JSON.stringify(element), () => element);
  }

  /** A shape is stored once, however many materials it is shown in. */
  #sharedGeometry(shape: Geom, part: Part): Element {
    const { appearance, colors } = part, { shading, backcull, texture } = appearance;
    if (colors) return this.#dialect.geometry(part);
    const key = JSON.stringify([
      diceOf(appearance, this.#options),
      shading,
      backcull,
      texture?.transform,
    ]);
    const known = remembered(this.#geometries, shape, () => new Map<string, Element>());
    return remembered(known, key, () => this.#dialect.geometry(part));
  }

  #shape(shape: Shape, appearance: Appearance): Element {
    if (shape.kind !== "sphere" || !isPlainSphere(shape, appearance)) {
      return this.baked(shape, appearance);
    }
    const look = { appearance, isLit: true, alpha: Math.max(appearance.material?.alpha ?? 1, 0) };
    const geometry = { type: "Sphere", fields: { radius: shape.radius } };
    const ball = this.#dialect.shape(geometry, this.#material(look));
    return shape.center.some(Boolean)
      ? this.#dialect.placer(translation(shape.center))!(ball)
      : ball;
  }

  #holder(geom: Geom, appearance: Appearance): Element {
    const expansion = this.#expansion, dialect = this.#dialect;
    if (!expansion.draws(geom)) return dialect.group([]);
    if (geom.kind === "list") {
      const items = geom.items.filter((item) => expansion.draws(item));
      return dialect.group(items.map((item) => this.element(item, appearance)));
    }
    if (geom.kind === "instance" && (geom.ntransform?.rows || geom.textureTransforms)) {
      return this.baked(geom, appearance);
    }
    const content = expansion.contentOf(geom)!, matrices = expansion.matricesOf(geom);
    if (matrices.length > 1) this.#copies += matrices.length;
    checkLimit(
      this.#options,
      "elements",
      COPY_COST * this.#copies,
      "vertices' worth of VRML nodes",
    );
    const copies: Element[] = [];
    for (let i = 0; i < matrices.length; i++) {
      copies.push(this.#copy(content, matrices.at(i)!, appearance));
    }
    return copies.length === 1 && !isIdentity(matrices.at(0)!) ? copies[0] : dialect.group(copies);
  }

  #copy(geom: Geom, matrix: Matrix, appearance: Appearance): Element {
    if (isIdentity(matrix)) return this.element(geom, appearance);
    const placer = isFinite(matrix) && this.#dialect.placer(matrix);
    if (placer) return placer(this.element(geom, appearance));
    checkMeshSize(this.#expansion.size, this.#options);
    return this.baked({ kind: "instance", geom, transform: { matrix } }, appearance);
  }

  #texture({ appearance, colors, uvs }: Part): Element | undefined {
    const { texture, texturing, material } = appearance;
    if (!texture || !uvs || texturing === false) return undefined;
    const isTinted = colors?.values.some((part) => part !== 1) ??
      material?.diffuse?.some((part) => part !== 1);
    if (isTinted && this.#dialect.version === 2 && channelsOf(texture.image)?.hasColor) {
      warn(
        this.#options,
        "lost-tint",
        "in VRML 2.0 a coloured texture replaces the colours under it",
      );
    }
    return remembered(this.#textures, texture, () => {
      const url = this.#url(texture.image);
      return url === undefined ? undefined : this.#dialect.texture(stringOf(url), texture.clamp);
    });
  }

  /** A picture goes beside the output, under the output's name, or else into a data URL. */
  #url({ layers = [] }: EncodedImage = {}): string | undefined {
    const { onFile, stem = "model" } = this.#options;
    const layer = pictureLayer(layers);
    const file = layer?.file, bytes = layer && bytesToCarry(layer, this.#options);
    if (layers.length > 1 || !bytes && !file) {
      warn(
        this.#options,
        "lost-texture",
        "left out what VRML cannot hold of a texture: raw pixels, further layers",
      );
    }
    return !bytes ? file : remembered(this.#urls, bytes, () => {
      const suffix = imageSuffix(bytes, file), name = `${stem}-${this.#urls.size + 1}${suffix}`;
      if (onFile) return onFile(name, bytes), name;
      return `data:image/${suffix.slice(1).replace("jpg", "jpeg")};base64,${base64(bytes)}`;
    });
  }
}

/** What a Material node and a texture cannot say of an appearance. */
function lostLooks({ material, backmaterial, texture }: Appearance): string[] {
  return [
    ...backmaterial || material?.backdiffuse ? ["back materials"] : [],
    ...(material?.kd ?? 1) !== 1 ? ["diffuse factors"] : [],
    ...(texture?.apply ?? "modulate") !== "modulate" ? ["texture modes"] : [],
  ];
}

function write(geom: Geom, dialect: Dialect, given: SerializeOptions): Iterable<Uint8Array> {
  const options = warningOnce(given),
    scene = new Scene(geom, dialect, options),
    nodes = nodesOf(geom, options);
  const losesStyle = nodes.some(({ appearance: { normal, vect, linewidth = 1 } = {} }) =>
    normal || vect === false || linewidth !== 1
  );
  const holds: readonly Feature[] = losesStyle ? HOLDS : [...HOLDS, "drawing styles"];
  const looks = nodes.flatMap((node) => lostLooks(node.appearance ?? {}));
  warnOfLost(
    [...lostFeatures(geom, undefined, holds, options), ...new Set(looks)],
    "VRML",
    options,
  );
  // An object that is placed in other coordinates than its parent's has no place in a tree.
  const escapes = nodes.some((node) =>
    node.kind === "instance" && (node.origin || (node.location ?? "local") !== "local")
  );
  return printVrml(
    escapes ? scene.baked(geom, geom.appearance ?? {}) : scene.element(geom, {}),
    dialect.version,
  );
}

/** Writes VRML 1.0. A projective matrix is applied to the points below it. */
export const writeVrml1: Writer = (geom, options) => write(geom, VRML1, options);

/** Writes VRML 2.0. A matrix that mirrors, flattens or is projective is applied to the points below it. */
export const writeVrml2: Writer = (geom, options) => write(geom, VRML2, options);
