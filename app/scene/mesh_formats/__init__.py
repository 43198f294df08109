"""Mesh files to triangles.

Each reader gives two arrays of shape (triangles, 3, 3): the corners, and their normals, which are
zero where the file has none. The readers are our own because trimesh, the usual library, cuts
every polygon into a fan, and leaves out glTF's instances, sparse data, skins and morphs.
"""
