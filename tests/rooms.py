"""Small models, products and briefs for tests and benchmarks, made without Blender."""

import re
from pathlib import Path

import numpy as np

from luxinverse.design.brief import Brief, Luminaire, Zone
from luxinverse.engine.calculate import calculate
from luxinverse.files import assets_folder
from luxinverse.geometry.model import Material, Model
from luxinverse.photometry.product import Product


def model_of(objects, reflectance=None, transmittance=None):
    """`objects` maps a name to (material, convex polygons)."""
    names = list(dict.fromkeys(material for material, _ in objects.values()))
    vertices, triangles, material_of, face_of, parts = [], [], [], [], {}
    for name, (material, polygons) in objects.items():
        first = len(triangles)
        for polygon in polygons:
            start = len(vertices)
            vertices += list(polygon)
            triangles += [(start, start + i, start + i + 1) for i in range(1, len(polygon) - 1)]
            face_of += [start] * (len(polygon) - 2)
        material_of += [names.index(material)] * (len(triangles) - first)
        parts[name] = np.arange(first, len(triangles))
    shades = {"floor": 0.2, "wall": 0.5, "ceiling": 0.7, **(reflectance or {})}
    materials = [Material(name, shades.get(name, 0.3), (transmittance or {}).get(name, 0.0)) for name in names]
    indices = (np.array(values, np.int32) for values in (triangles, material_of, face_of))
    return Model(np.array(vertices, float), *indices, materials, parts)


def read_obj(path):
    """A Z-up OBJ file of convex faces, with one material to an object."""
    vertices, objects = [], {}
    for word, *rest in filter(None, map(str.split, Path(path).read_text().splitlines())):
        if word == "v":
            vertices.append([float(value) for value in rest[:3]])
        elif word == "o":
            name = rest[0]
        elif word == "usemtl":
            objects[name] = (rest[0], [])
        elif word == "f":
            objects[name][1].append([vertices[int(corner.split("/")[0]) - 1] for corner in rest])
    return model_of(objects)


def box(lower, upper):
    """Six quads that face outward: bottom, top, then the sides."""
    corners = np.array([[(lower, upper)[i >> axis & 1][axis] for axis in range(3)] for i in range(8)], float)
    return list(corners[[[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]])


def shoebox(width=6.0, depth=4.0, height=2.8):
    floor, ceiling, *walls = box((0, 0, 0), (width, depth, height))
    return {"Floor": ("floor", [floor]), "Ceiling": ("ceiling", [ceiling]), "Walls": ("wall", walls)}


def prism(outline, height, convex_parts):
    """A room on any plan. `convex_parts` lists the outline's corners that make up the floor."""
    ring = np.array(outline, float)
    at = [np.column_stack([ring, np.full(len(ring), z)]) for z in (0, height)]
    walls = [[at[0][i - 1], at[0][i], at[1][i], at[1][i - 1]] for i in range(len(ring))]
    floor, ceiling = ([level[list(part)] for part in convex_parts] for level in at)
    return {"Floor": ("floor", floor), "Ceiling": ("ceiling", ceiling), "Walls": ("wall", walls)}


def l_shape():
    return prism([(0, 0), (9, 0), (9, 4), (4, 4), (4, 8), (0, 8), (0, 4)], 2.8, [(0, 1, 2, 6), (6, 3, 4, 5)])


def product(candela, watts=30.0, size=(0.0, 0.0, 0.0), name="test"):
    """A product from a function of C and gamma in radians."""
    c, gamma = np.linspace(0, 360, 73), np.linspace(0, 180, 361)
    table = candela(np.radians(c)[:, None], np.radians(gamma)) + np.zeros((len(c), len(gamma)))
    return Product(f"/{name}.ies", name, "", watts, c, gamma, np.maximum(table, 0), size, size)


def lambertian(peak=1000.0, **more):
    return product(lambda c, gamma: peak * np.cos(gamma), **more)


def isotropic(lumens=10_000.0):
    return product(lambda c, gamma: lumens / 4 / np.pi)


def points_zone(points, normals=(0, 0, 1), **limits):
    normals = np.broadcast_to(normals, np.shape(points))
    as_tuples = [tuple(map(tuple, np.array(rows, float).tolist())) for rows in (points, normals)]
    return Zone(name="Points", points=as_tuples[0], normals=as_tuples[1], **limits)


def lux_of(model, luminaires, *zones, **settings):
    """Initial lux in each zone, through the product's ordinary path."""
    placed = tuple(one if isinstance(one, Luminaire) else Luminaire(*one) for one in luminaires)
    brief = Brief(luminaires=placed, zones=zones, **{"maintenance_factor": 1.0, **settings})
    return [zone.lux for zone in calculate(model, brief).best.zones]


def moved(objects, turn_degrees=0.0, shift=(0, 0, 0)):
    """The same objects turned about Z and shifted, and the function that does this to points."""
    cos, sin = np.cos(np.radians(turn_degrees)), np.sin(np.radians(turn_degrees))

    def move(points):
        return np.asarray(points, float) @ np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) + shift

    return {name: (material, [move(one) for one in polygons]) for name, (material, polygons) in objects.items()}, move


def ball(centre, radius, rings):
    """A sphere of 4 x rings² triangles, as the arrays of a Model."""
    down, around = np.meshgrid(
        np.linspace(0, np.pi, rings + 1), np.linspace(0, 2 * np.pi, 2 * rings + 1), indexing="ij"
    )
    points = np.stack([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)], axis=-1)
    index = np.arange(down.size).reshape(down.shape)
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    return centre + radius * points.reshape(-1, 3), quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def with_furniture(model, meshes):
    """A model with more objects, given as (vertices, triangles), of reflectance 0.4."""
    for i, (vertices, triangles) in enumerate(meshes):
        added = len(model.triangles) + np.arange(len(triangles), dtype=np.int32)
        model = Model(
            np.vstack([model.vertices, vertices]),
            np.vstack([model.triangles, triangles + len(model.vertices)]).astype(np.int32),
            np.append(model.material_of, np.full(len(added), len(model.materials), np.int32)),
            np.append(model.face_of, model.face_of.max() + 1 + np.arange(len(added), dtype=np.int32)),
            [*model.materials, Material(f"furniture {i}", 0.4)],
            {**model.objects, f"Furniture {i}": added},
        )
    return model


def generic(*names, tinted=False):
    """The files of the generic range whose names hold any of these words: those of 4000 K and CRI 80, or all."""
    files = sorted((assets_folder() / "generic").glob("*.ies"))
    files = [file for file in files if tinted or not re.search(r"_\d{4}k_", file.name)]
    return tuple(str(file) for file in files if any(name in file.name for name in names))
