/** Files that are recognized only so that they can be refused by name. */

interface Foreign {
  /** Completes "this is ...". */
  readonly what: string;
  readonly signature?: RegExp;
  /** They count only where no signature matches. */
  readonly suffixes?: string;
  readonly advice?: string;
}

const UNPACK = "unpack it first, or pack it with gzip";
const ASSIMP = 'convert it with assimp: "assimp export FILE out.glb"';
const MESHIO = 'convert it with meshio: "meshio convert FILE out.vtu"';
const PDAL = 'convert it with PDAL: "pdal translate FILE out.ply"';
const CAD = "export it as STL from FreeCAD or Gmsh";
const BLENDER = "export it as glTF from Blender";
const PARAVIEW = "save it as VTK from ParaView";
const OWN = "export it as STL, OBJ or glTF from the program that made it";

/** XML whose root element is `name`. */
function xml(name: string): RegExp {
  return new RegExp(
    `^\\s*(<(\\?|!(?!--))[^<>[]*(\\[[^\\]]*\\]\\s*)?>\\s*|<!--((?!-->)[^])*-->\\s*)*<${name}[\\s/>]`,
  );
}

function kind(what: string, suffixes: string, advice?: string, signature?: RegExp): Foreign {
  return { what, suffixes, advice, signature };
}

const IMAGE = /^(\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF[^]{4}WEBP|#\?(RADIANCE|RGBE))/;
const NETPBM = /^P([1-6Ff](\s|#.*[\r\n])+\d+(\s|#.*[\r\n])+\d+\s|7\n)/;
const BMP = /^BM[^]{4}\0{4}[^]{4}[^\0]\0{3}/;

const FOREIGN: readonly Foreign[] = [
  {
    what: "a Git LFS pointer",
    signature: /^version https:\/\/git-lfs/,
    advice: 'fetch the real file with "git lfs pull"',
  },
  kind("an IFC file", "ifc", ASSIMP, /^\s*ISO-10303-21[^]*FILE_SCHEMA[\s(]*'IFC/),
  kind("a STEP file", "step stp", CAD, /^\s*ISO-10303-21/),
  kind("an IGES file", "iges igs", CAD, /^[ -~]{72}S[ 0]{6}1\s/),
  kind("an Open CASCADE shape", "brep", CAD, /^\s*(DBRep_DrawableShape|CASCADE Topology)/),
  kind("an OpenSCAD script", "scad", 'convert it with OpenSCAD: "openscad -o out.stl FILE"'),
  kind(
    "a DXF file",
    "dxf",
    ASSIMP,
    /^\s*(999[ \t]*(\r\n?|\n).*[\r\n]\s*){0,9}0\s+SECTION\s|^AutoCAD Binary DXF/,
  ),
  kind("a DWG file", "dwg", "export it as STL from AutoCAD or FreeCAD", /^AC10\d\d\0/),
  kind("an FBX file", "fbx", ASSIMP, /^(Kaydara FBX Binary|; FBX )/),
  kind("a COLLADA file", "dae", ASSIMP, xml("COLLADA")),
  kind("a 3DS file", "3ds", ASSIMP, /^MM[^]{4}([^ -~]\0\n\0\0\0|==)/),
  kind("an X3D file", "x3d x3dv x3db x3dz", ASSIMP, new RegExp(`^#X3D V|${xml("X3D").source}`)),
  kind("an AMF file", "amf", ASSIMP, xml("amf")),
  kind("a LightWave object", "lwo lxo", ASSIMP, /^FORM[^]{4}L[WX]O/),
  kind("a DirectX model", "x", ASSIMP, /^xof 03/),
  kind("an AC3D model", "ac ac3d", ASSIMP, /^AC3D[a-f]\s/),
  kind("a Quake model", "md2 md3", ASSIMP, /^IDP[23O][^ -~]/),
  kind("an Open Inventor file", "iv", "convert it to VRML with ivvrml", /^#Inventor V/),
  kind("a Blender file", "blend", BLENDER, /^BLENDER[-_\d]{1,5}[vV]/),
  kind("a USD file", "usd usda usdc", BLENDER, /^(#usda |PXR-USDC)/),
  kind("an Alembic file", "abc", BLENDER, /^Ogawa[^ -~]/),
  kind("a Draco file", "drc", 'convert it with "draco_decoder -i FILE -o out.ply"', /^DRACO[^ -~]/),
  kind("a Rhino model", "3dm", OWN, /^3D Geometry File Format/),
  kind("a modeller's own file", "skp max c4d ma mb sldprt sldasm ipt catpart x_t sat jt", OWN),
  kind("a LAS point cloud", "las laz", PDAL, /^LASF/),
  kind("an E57 point cloud", "e57", PDAL, /^ASTM-E57/),
  kind("an XDMF file", "xdmf xmf", MESHIO, xml("Xdmf")),
  kind("a DOLFIN mesh", "", MESHIO, xml("dolfin")),
  kind("an HDF5 file", "h5 hdf5 vtkhdf cgns med", PARAVIEW, /^\x89HDF\r\n/),
  kind("a netCDF or Exodus file", "nc exo ex2", PARAVIEW, /^CDF[^ -~\s]/),
  kind("an EnSight case", "case", PARAVIEW, /^\s*FORMAT\s+type:\s*ensight/),
  kind("an OpenFOAM file", "foam", 'convert the case with "foamToVTK"', /^FoamFile\s*\{/m),
  kind(
    "a Tecplot file",
    "tec plt",
    PARAVIEW,
    /^#!TDV|^\s*(TITLE\s*=.*[\r\n]\s*)?VARIABLES\s*=[^]*\bZONE\b/i,
  ),
  kind("a binary Medit mesh", "meshb", MESHIO),
  kind("a Gmsh mesh of version 1", "", "save it again from Gmsh", /^\$NOD\s/),
  kind("a Fluent mesh", "", MESHIO, /^\s*\([012] "[^]*\(10\s*\(0 /),
  kind("a Nastran file", "nas bdf", MESHIO, /^BEGIN BULK\s/m),
  kind("an SU2 mesh", "su2", MESHIO, /^(%.*[\r\n]+)*NDIME\s*=/),
  kind(
    "an Abaqus input file",
    "",
    MESHIO,
    /^\s*(\*\*.*[\r\n]\s*)*\*(heading|node|part|preprint|include|element|parameter)\b/i,
  ),
  { what: "a web page", signature: /^\s*<(!doctype html|html)/i, advice: "download the raw file" },
  ...[IMAGE, NETPBM, BMP].map((signature) => ({ what: "an image", signature })),
  { what: "packed with bzip2", signature: /^BZh\d1AY&SY/, advice: UNPACK },
  { what: "packed with xz", signature: /^\xfd7zXZ/, advice: UNPACK },
  { what: "packed with zstd", signature: /^\(\xb5\/\xfd/, advice: UNPACK },
  { what: "a 7z or RAR archive", signature: /^(7z\xbc\xaf|Rar![^ -~])/, advice: UNPACK },
  {
    what: "a tar archive",
    signature: /^[^]{257}ustar[\0 ]/,
    advice: "unpack it first, or use zip",
  },
  { what: "XML of an unknown kind", signature: xml("(?!VTKFile)[\\w:]+(?=\\s+[\\w:]+=|\\s*/?>)") },
];

/** Why a file that begins with `text` cannot be read as geometry, if it is of a known kind. */
export function refusalOf(text: string, suffix: string = ""): string | undefined {
  const known = FOREIGN.find(({ signature }) => signature?.test(text)) ??
    FOREIGN.find(({ suffixes }) => suffixes && suffixes.split(" ").includes(suffix.slice(1)));
  if (!known) return undefined;
  return `this is ${known.what}, which oogl does not read as geometry` +
    (known.advice ? `; ${known.advice}` : "");
}
