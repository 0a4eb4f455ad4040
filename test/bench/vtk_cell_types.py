"""Probes distorted cells of every type, and any files named, and prints how far oogl is from VTK.

    python test/bench/vtk_cell_types.py [FILE.vtu ...]

VTK's cell classes give a position and its weights at random parameters; oogl has to find the
parameters again. Differences are shares of the field's range. The generated cells are read in
VTK's XML and legacy forms, and VTK reads back what oogl writes of them.
"""

import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from vtkmodules import vtkCommonDataModel as model
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import reference, vtkIdList, vtkPoints
from vtkmodules.vtkIOLegacy import vtkDataSetReader, vtkUnstructuredGridWriter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader, vtkXMLUnstructuredGridWriter

OOGL = ["deno", "run", "-qA", "--no-check", str(Path(__file__).parents[2] / "cli/main.ts")]
FIXED = [3, 5, 9, 10, 12, 13, 14, 15, 16, *range(21, 36), 37]
LAGRANGE = [(68, 5, [4, 1, 1]), (69, 7, [2] * 3), (69, 21, [5] * 3), (70, 25, [4] * 3),
            (70, 12, [2, 3, 1]), (71, 15, [2] * 3), (71, 84, [6] * 3), (72, 64, [3] * 3),
            (72, 60, [2, 4, 3]), (73, 21, [2] * 3), (73, 75, [4] * 3), (73, 63, [5, 5, 2])]
POLYGON, QUADRATIC_POLYGON, POLYHEDRON = 7, 36, 42
rng = np.random.default_rng(1)


def reference_nodes(kind, size=0, degrees=None):
    generic = model.vtkGenericCell()
    generic.SetCellType(kind)
    cell = generic.GetRepresentativeCell()
    if size:
        cell.GetPointIds().SetNumberOfIds(size)
        cell.GetPoints().SetNumberOfPoints(size)
        if kind in (70, 72, 73):
            cell.SetOrder(*degrees[: cell.GetCellDimension()], *[size] * (kind == 73))
        cell.Initialize()
    nodes = np.array(cell.GetParametricCoords()).reshape(-1, 3)
    if kind in (14, 27):  # Their parameters fill a cube.
        nodes[:, :2] = 0.5 + (nodes[:, :2] - 0.5) * (1 - nodes[:, 2:])
    return nodes


def prism_faces(n):
    sides = [[k, (k + 1) % n, n + (k + 1) % n, n + k] for k in range(n)]
    return [list(range(n))[::-1], list(range(n, 2 * n)), *sides]


def distorted_cells():
    ring = lambda n: np.array([[np.cos(a), np.sin(a), 0] for a in np.arange(n) * 2 * np.pi / n]) / 2
    shapes = [(kind, reference_nodes(kind), [1] * 3) for kind in FIXED]
    shapes += [(kind, reference_nodes(kind, size, d), d) for kind, size, d in LAGRANGE]
    shapes += [(POLYGON, ring(7), [1] * 3), (QUADRATIC_POLYGON, ring(10)[np.r_[0:10:2, 1:10:2]], [1] * 3),
               (POLYHEDRON, np.r_[ring(7), ring(7) + [0, 0, 1]], [1] * 3)]
    grid, points, degrees = model.vtkUnstructuredGrid(), [], []
    for number, (kind, nodes, own) in enumerate(shapes * 5):
        bent = nodes + 0.06 * np.sin(2 * nodes @ rng.normal(size=(3, 3)) + rng.normal(size=3))
        if kind in (POLYGON, QUADRATIC_POLYGON):
            bent[:, 2] = 0
        turned = bent @ (np.eye(3) + rng.uniform(-0.2, 0.2, (3, 3)))
        ids = vtkIdList()
        stream = range(len(points), len(points) + len(nodes))
        if kind == POLYHEDRON:
            faces = prism_faces(len(nodes) // 2)
            stream = [len(faces), *(x for f in faces for x in [len(f), *(stream[k] for k in f)])]
        for x in stream:
            ids.InsertNextId(x)
        grid.InsertNextCell(kind, ids)
        points += list(turned + 4 * np.array(divmod(number, 15) + (0,)))
        degrees.append(own)
    grid.SetPoints(vtkPoints())
    grid.GetPoints().SetData(numpy_to_vtk(np.array(points), deep=True))
    grid.GetPointData().AddArray(named("f", rng.uniform(0, 1, len(points))))
    grid.GetCellData().SetHigherOrderDegrees(named("HigherOrderDegrees", np.int32(degrees)))
    return grid


def named(name, values):
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


def sample(cell):
    """A position within the cell, and the weights of the nodes there."""
    size, kind = cell.GetNumberOfPoints(), cell.GetCellType()
    nodes, weights = np.array([cell.GetPoints().GetPoint(i) for i in range(size)]), [0.0] * size
    shares = rng.dirichlet(np.full(size, 2 / size)) * 0.8 + 0.2 / size
    if kind in (POLYGON, QUADRATIC_POLYGON):
        order = np.arange(size) if kind == POLYGON else np.arange(size).reshape(2, -1).T.ravel()
        polygon = model.vtkPolygon()
        polygon.SetUseMVCInterpolation(True)
        polygon.GetPoints().SetData(numpy_to_vtk(nodes[order], deep=True))
        polygon.GetPointIds().SetNumberOfIds(size)
        polygon.InterpolateFunctions(shares @ nodes, weights)
        return shares @ nodes, np.array(weights)[np.argsort(order)]
    if kind == POLYHEDRON:
        cell.InterpolateFunctions(shares @ nodes, weights)
        return shares @ nodes, np.array(weights)
    place = shares @ np.array(cell.GetParametricCoords()).reshape(-1, 3)
    cell.EvaluateLocation(reference(0), place, [0.0] * 3, weights)
    weights = np.array(weights) / sum(weights)  # Those of a pentagonal prism have six digits.
    return weights @ nodes, weights


def compare(grid, path, folder, worst):
    array = grid.GetPointData().GetArray(0)
    if not array:
        return print(f"{path.name} has no field on its points")
    values, labels, positions, expected = np.float64(vtk_to_numpy(array)), [], [], []
    for number in rng.integers(grid.GetNumberOfCells(), size=3000):
        cell = grid.GetCell(number)
        position, weights = sample(cell)
        ids = [cell.GetPointId(i) for i in range(len(weights))]
        labels.append(f"{cell.GetClassName()[3:]} of {len(ids)}")
        positions.append(position)
        expected.append(weights @ values[ids])
    np.savetxt(folder / "at.csv", positions, delimiter=",", header="x,y,z", comments="")
    flags = ["--json", "--field", array.GetName(), "--points", folder / "at.csv"]
    rows = json.loads(subprocess.check_output([*OOGL, "probe", path, *flags]))
    for label, row, value in zip(labels, rows, expected):
        gap = np.abs(row["values"][array.GetName()] - value).max() if row["found"] else np.inf
        worst[label] = max(worst[label], gap / np.ptp(values))


def read(path):
    reader = vtkDataSetReader() if path.suffix == ".vtk" else vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    if path.suffix == ".vtk":
        grid.GetCellData().SetActiveHigherOrderDegrees("HigherOrderDegrees")
    return grid


def report(title, worst):
    print(title, *(f"  {label:42}{gap:.1e}" for label, gap in sorted(worst.items())), sep="\n")


with tempfile.TemporaryDirectory() as name:
    folder, grid, worst = Path(name), distorted_cells(), defaultdict(float)
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(folder / "cells.vtu")
    writer.Write()
    compare(grid, folder / "cells.vtu", folder, worst)
    for copy in (folder / "copy.vtu", folder / "copy.vtk"):
        subprocess.check_call([*OOGL, "convert", folder / "cells.vtu", copy])
        compare(read(copy), folder / "cells.vtu", folder, worst)
    plain = model.vtkUnstructuredGrid()
    plain.DeepCopy(grid)
    plain.GetCellData().Initialize()  # VTK's legacy writer leaves out an array that is marked so.
    plain.GetCellData().AddArray(grid.GetCellData().GetHigherOrderDegrees())
    writer = vtkUnstructuredGridWriter()
    writer.SetInputData(plain)
    writer.SetFileTypeToBinary()
    writer.SetFileName(folder / "cells.vtk")
    writer.Write()
    compare(grid, folder / "cells.vtk", folder, worst)
    report("distorted cells", worst)
    for path in map(Path, sys.argv[1:]):
        worst = defaultdict(float)
        compare(read(path), path, folder, worst)
        report(path.name, worst)
