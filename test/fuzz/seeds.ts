/** Sound inputs, written by hand, with what our own writers never put in a file. */

import * as solvers from "../formats/solver_samples.ts";

const ROWS = "1 0 0 0  0 1 0 0  0 0 1 0  1 2 3 1";

export const APPEARANCE =
  `appearance { +edge -face *+transparent shading smooth linewidth 2 patchdice 3 4
  material { ka 0.5 *diffuse 1 0 0 shininess 9 alpha 0.5 } backmaterial { emission 0 0 1 }
  lighting { ambient 0.1 0.1 0.1 replacelights light { color 1 1 1 position 0 0 1 0 location camera } }
  texture { clamp st apply decal transform { ${ROWS} }
    image { width 2 height 1 channels 3 maxval 255 data RGB raw 6 {\nabcdef} } } }`;

export const CAMERA = `camera { define eye camtoworld transform { ${ROWS} } perspective 1 fov 40
  frameaspect 1.5 near 0.1 far 100 focus 3 bgcolor 0 0 1 stereo 1 stereyes { ${ROWS} } { ${ROWS} } }`;
export const WINDOW = "window { size 40 30 position 0 39 0 29 pixelaspect 1 noborder resize }";
export const TRANSFORM = `transform { define place ${ROWS} }`;
export const NTRANSFORM = "ntransform { 3 2  1 0  0 1  2 3 }";

/** Each is also written in every format, to make further seeds. */
export const MODELS = {
  "scene.list": `LIST { define part STCNOFF 4 3 0
    0 0 0  0 0 1  1 0 0 1  0 0    1 0 0  0 0 1  0 1 0 1  1 0
    1 1 0  0 0 1  0 0 1 1  1 1    0 1 1  0 0 1  1 1 1 1  0 1
    3 0 1 2  1.0 0.0 0.0 1.0\n 3 0 2 3\n 2 0 3\n }
    { ${APPEARANCE} INST ${TRANSFORM} geom { : part } }
    { VECT 2 4 1  -3 1  1 0  0 0 0  1 0 0  1 1 0  2 2 2  0 1 0 1 }`,
  "shapes.list": `{ appearance { patchdice 2 2 } LIST { SPHERE 1 0 0 0 } { COMMENT a b { text } }
    { BEZ113 0 0 0  1 0 0  0 1 0  1 1 1 } { ZuMESH 3 2  0 1 2 3 4 5 } { BBOX 0 0 0 1 1 1 }
    { 4QUAD 0 0 0 1  1 0 0 1  1 1 0 2  0 1 0 1 } { SKEL 2 1  0 0 0  1 1 1  2 0 1\n }
    { nOFF 4 3 1 0  0 0 0 1  1 0 0 1  0 1 0 1  3 0 1 2\n }
    { INST transforms { TLIST ${ROWS} ${ROWS} } geom { QUAD 0 0 0  1 0 0  1 1 0  0 1 0 } } }`,
  "net.mesh": "CMESH 2 2  0 0 0 1 0 0 1  1 0 0 0 1 0 1  0 1 0 0 0 1 1  1 1 1 1 1 1 1",
  "patch.bez": "CBEZ114 0 0 0 1  1 0 0 1  0 1 0 1  2 2 2 2  " + "1 0 0 1 ".repeat(4),
  "grid.vtk": `# vtk DataFile Version 3.0\ngrid\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 2 2
ORIGIN 0 0 0\nSPACING 1 1 1\nPOINT_DATA 8\nSCALARS heat float 1\nLOOKUP_TABLE default\n1 2 3 4 5 6 7 8
CELL_DATA 1\nVECTORS flow double\n1 2 3\nFIELD more 1\nid 2 1 int\n4 5\n`,
  "cells.vtk": `# vtk DataFile Version 3.0\ncells\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 5 float
0 0 0 1 0 0 0 1 0 0 0 1 1 1 1\nCELLS 3 12\n4 0 1 2 3\n3 1 2 4\n2 0 4\nCELL_TYPES 3\n10 5 3
POINT_DATA 5\nSCALARS heat short\nLOOKUP_TABLE default\n1 2 3 4 5\nCELL_DATA 3\nCOLOR_SCALARS c 3\n1 0 0 0 1 0 0 0 1\n`,
  "cloud.csv":
    'Run 7\nid;X [m];Y [m];Z [m];r;g;b;v_0;v_1\n"a";1,5;2;3;255;0;9;1.234,5;NA\nb;4;5;6;0;0;0;7;8\nTotal;5,5;7;9\n',
};

const CUBES = { a: solvers.cubeVtu(0), b: solvers.cubeVtu(1) };
const listOf = (type, a, b = a) => ({ main: solvers.piecesOf(type, "a", "b"), a, b });
const gridOf = (type, body) =>
  listOf(type, solvers.vtkFile(type, `<Piece Extent="0 0 0 0 0 0">${body}</Piece>`));
const ZERO = '<DataArray type="Float32">0</DataArray>';
const POINT = `<Points>${ZERO.replace(">0", ">0 0 0")}</Points>`;

/** By format, a `main` file with those that it lists. */
export const LISTS = {
  pvtu: listOf("UnstructuredGrid", CUBES.a, CUBES.b),
  pvtp: listOf(
    "PolyData",
    solvers.vtkFile("PolyData", `<Piece NumberOfPoints="1">${POINT}</Piece>`),
  ),
  pvti: listOf(
    "ImageData",
    solvers.rodVti(0, 2, { vtkGhostType: [0, 1] }),
    solvers.rodVti(1, 2, {}),
  ),
  pvtr: gridOf("RectilinearGrid", `<Coordinates>${ZERO.repeat(3)}</Coordinates>`),
  pvts: gridOf("StructuredGrid", POINT),
  vtm: { main: solvers.VTM, ...CUBES },
  pvd: { main: solvers.pvdOf([0, "a"], [1, "b"]), ...CUBES },
  series: { main: '{"files": [{"name": "a", "time": 0}, {"name": "b", "time": 1}]}', ...CUBES },
};

/** By the name of a file, whose suffix tells its format. */
export const HANDWRITTEN = {
  ...MODELS,
  "two.msh": solvers.GMSH_2,
  "four.msh": solvers.GMSH_4,
  "binary2.msh": solvers.binaryGmsh("2.2"),
  "binary4.msh": solvers.binaryGmsh("4.1"),
  "medit.mesh": solvers.MEDIT,
  "lz4.vti": solvers.packedVti("LZ4"),
  "lzma.vti": solvers.packedVti("LZMA"),
  "scan.pts": "2\n1 2 3 -9 255 0 0\n4 5 6 -8 0 9 0\n1\n7 8 9 0 1 2 3\n",
  "plot.m":
    `Graphics3D[{RGBColor[1, 0, 0], Polygon[{{0, 0, 0}, {1, 0, 0}, {0, 1, 1.5*^-1}}], (* a *)
    {Hue[0.5], Line[{{0, 0, 0}, {1/2, 1, 1}}]}, Point[{1, 2, 3}], Cuboid[{0, 0, 0}, {1, 2, 3}]}, Boxed -> False]`,
  "heights.m": "SurfaceGraphics\nDimensions 2 2\nMeshRange 0 1 0 2\n0 1 2 3\n",
  "mixed.obj":
    "o a\ng b c\ns 1\nv 0 0 0 1 0 0\nv 1 0 0\nv 0 1 \\\n0\nvt 0 1\nvn 0 0 1\nf -1/1/1 -2/1/1 -3/1/1\nl 1 2\np 3\n",
  "nodes.wrl": `#VRML V2.0 utf8
    DEF A Transform { rotation 0 0 1 1 scale 1 2 3 children [ Shape { geometry Box { size 1 2 3 }
      appearance Appearance { material Material { diffuseColor 1 0 0 transparency 0.5 }
        texture PixelTexture { image 2 1 3 0xff0000 0x00ff00 } } } ] }
    Switch { whichChoice 0 choice [ USE A ] } LOD { level [ Shape { geometry Cone { height 2 } } ] }
    Shape { geometry ElevationGrid { xDimension 2 zDimension 2 height [ 0 1 2 3 ] creaseAngle 1 } }
    Shape { geometry Extrusion { spine [ 0 0 0, 0 1 0, 1 2 0 ] scale [ 1 2 ] } }
    PROTO Ball [ field SFFloat size 1 ] { Shape { geometry Sphere { radius IS size } } } Ball { size 2 }
    ROUTE A.scale TO A.translation`,
  "strips.ply": `ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y
property float z\nelement tristrips 1\nproperty list int int vertex_indices\nend_header
0 0 0\n1 0 0\n0 1 0\n4 0 1 2 -1\n`,
  "words.pbm": "P1 # bits\n3 2\n101\n0 1 0\n",
  "words.ppm": "P3\n2 1\n1000\n1 2 3  4 5 1000\n",
  "slice.mha": "ObjectType = Image\nNDims = 2\nDimSize = 3 2\nElementNumberOfChannels = 1\n" +
    "ElementType = MET_SHORT\nElementByteOrderMSB = True\nElementDataFile = LOCAL\nabcdefghijkl",
  "slice.mr": ("IMGF" + [156, 3, 2, 16, 3].map((n) => `\0\0\0${String.fromCharCode(n)}`).join(""))
    .padEnd(156, "\0") + "\x3f\x7f\x9f\xff\xa0\0\xc0\xab\xcd\x40",
};

export const MATERIALS =
  `newmtl a\nKa 0 0 0\nKd 1 0.5 0\nKs 1 1 1\nKe 0 0 0\nNs 9\nd 0.5\nTr 0.5\nillum 2
map_Kd -s 2 2 1 -o 0 1 0 -clamp on a.ppm\nmap_d a.ppm\nnewmtl b\nKd spectral b.rfl\n`;

export const CONFIGURATION = `{ "version": 1, // A comment
  "options": { "limits": { "depth": 64 }, "render.background": "#102030", "render.size": [40, 30] },
  "flags": { "quiet": true, "load-path": ["parts", "~/more\\u0021"] },
  "commands": { "convert": { "flags": { "to": "stl" } }, "info": { "options": { "geometry.dice": 4 } } },
  "bindings": { "preset": "geomview", "keys": { "ctrl+f": "camera.orbit 3 4 @c0", "d d": null } }, }`;

/** Text for each type of option. */
export const OPTION_TEXTS = {
  bool: ["yes", "0"],
  int: ["-12"],
  double: ["1.5e3"],
  ratio: ["16:9", "50%", "1/3"],
  string: ["a b"],
  path: ["~/a/../b"],
  color: ["teal", "#102030", "1,0.5,0", "rgb(1, 2, 3)", "hsl(120, 50%, 25%)", "cmyk(0, 9%, 0, 1%)"],
  direction: ["-X+Z", "1,2,3"],
  colormap: ["viridis", "0,red,0.5,rgb(1, 2, 3),1,0,0,1"],
};

/** An argument of each type that a GCL command declares; keywords come from the declaration. */
export const GCL_ARGUMENTS = {
  number: ["0.5", "2"],
  integer: ["1", "0"],
  word: ["a", '"ball"'],
  id: ["ball", "c0"],
  switch: ["on", "no"],
  list: ["(1 2 3)", "(0 1)"],
  value: ["(+ 1 2)", '"text"'],
  expression: ["(echo 1)", "a"],
  data: ["(a b)", "a"],
  oogl: ["{ SPHERE 1 0 0 0 }", `{ ${ROWS} }`],
  geometry: ["{ SPHERE 1 0 0 0 }", "{ : ball }"],
  appearance: [`{ ${APPEARANCE} }`, "{ +edge }"],
  camera: [`{ ${CAMERA} }`, "{ fov 30 }"],
  window: [`{ ${WINDOW} }`, "{ size 9 9 }"],
  transform: [`{ ${ROWS} }`, "{ : place }"],
  ntransform: [`{ ${NTRANSFORM} }`, "{ 1 1 1 }"],
};
