"""Distances from positions to a mesh, as CSV: peer_distance.py open3d|igl MESH POSITIONS OUT."""
import sys

import numpy as np

library, mesh_path, positions_path, out_path = sys.argv[1:]
positions = np.loadtxt(positions_path, delimiter=",", skiprows=1)

if library == "open3d":
    import open3d

    scene = open3d.t.geometry.RaycastingScene()
    scene.add_triangles(open3d.t.io.read_triangle_mesh(mesh_path))
    distances = scene.compute_distance(positions.astype(np.float32)).numpy()
else:
    import igl

    vertices, faces = igl.read_triangle_mesh(mesh_path)
    distances = np.sqrt(igl.point_mesh_squared_distance(positions, vertices, faces)[0])

np.savetxt(out_path, np.column_stack([positions, distances]), "%.9g", ",", header="x,y,z,distance", comments="")
