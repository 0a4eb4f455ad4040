/** Files that are recognized only so that they can be refused by name. */

interface Foreign {
  /** Completes "this is ...". */
  readonly what: string;
  readonly signature: RegExp;
  readonly advice?: string;
}

const EXPORT = "export it as STL, PLY or OBJ";
const UNPACK = "unpack it first, or pack it with gzip";

const IMAGE = /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF[^]{4}WEBP|#\?(RADIANCE|RGBE))/;
const NETPBM = /^P([1-6Ff](\s|#.*[\r\n])+\d+(\s|#.*[\r\n])+\d+\s|7\n)/;
const BMP = /^BM[^]{4}\0{4}[^]{4}[^\0]\0{3}/;

const FOREIGN: readonly Foreign[] = [
  {
    what: "a Git LFS pointer",
    signature: /^version https:\/\/git-lfs/,
    advice: 'fetch the real file with "git lfs pull"',
  },
  { what: "a STEP file", signature: /^\s*ISO-10303-21/, advice: EXPORT },
  { what: "an IGES file", signature: /^[ -~]{72}S[ 0]{6}1\s/, advice: EXPORT },
  { what: "an HDF5 file", signature: /^\x89HDF\r\n/ },
  { what: "an FBX file", signature: /^(Kaydara FBX Binary|; FBX )/, advice: EXPORT },
  { what: "a Blender file", signature: /^BLENDER[-_\d]{1,5}[vV]/, advice: EXPORT },
  { what: "a COLLADA file", signature: /^\s*<[^]{0,400}?COLLADA/, advice: EXPORT },
  { what: "a USD file", signature: /^(#usda |PXR-USDC)/, advice: EXPORT },
  { what: "a Draco file", signature: /^DRACO[^ -~]/, advice: EXPORT },
  { what: "a LAS point cloud", signature: /^LASF/ },
  { what: "a Medit mesh", signature: /^\s*MeshVersionFormatted/ },
  {
    what: "an Abaqus input file",
    signature: /^\s*(\*\*.*[\r\n]\s*)*\*(heading|node|part|preprint|include|element|parameter)\b/i,
    advice: "export it as VTK",
  },
  { what: "a Gmsh mesh", signature: /^\$MeshFormat/ },
  { what: "a web page", signature: /^\s*<(!doctype html|html)/i, advice: "download the raw file" },
  ...[IMAGE, NETPBM, BMP].map((signature) => ({ what: "an image", signature })),
  { what: "packed with bzip2", signature: /^BZh\d1AY&SY/, advice: UNPACK },
  { what: "packed with xz", signature: /^\xfd7zXZ/, advice: UNPACK },
  { what: "packed with zstd", signature: /^\(\xb5\/\xfd/, advice: UNPACK },
];

/** Why a file that begins with `text` cannot be read as geometry, if it is of a known kind. */
export function refusalOf(text: string): string | undefined {
  const known = FOREIGN.find(({ signature }) => signature.test(text));
  if (!known) return undefined;
  return `this is ${known.what}, which oogl does not read as geometry` +
    (known.advice ? `; ${known.advice}` : "");
}
