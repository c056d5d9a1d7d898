"""Light on the room's surfaces, for false colours. It is for looking at; limits are judged on the zones."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.spatial import cKDTree

from .. import cache
from ..arrays import Array
from ..geometry import mesh
from ..geometry.rays import LIFT, visibility
from .direct import Sensors
from .lighting import Lighting, LocalLuminaire
from .radiosity import Radiosity

MAX_PIECES = 140_000  # beyond this, the smallest pieces of furniture are left uncoloured
_LIFT_M = 0.004
_SMOOTHING = 5
_EYES, _SEEDS = 24, 2_000  # sensors from which single patches are looked at, and from which the rooms are filled
_NEAREST = 8  # patches that a seed looks at
_OUTDOORS = 0.3  # of the light that leaves a patch goes to the sky
_FEW = 4  # patches that see only each other, glass and the sky may still be in a room
_SLIVER = 1e-3  # of a cell's area: the rays of so small a patch may start on the wrong side of a neighbour


@dataclass(frozen=True, eq=False)
class Picture:
    vertices: Array
    triangles: Array
    shown: Array  # patches
    touching: csr_matrix  # [vertex, shown patch]: the area of each patch that has the vertex

    def lux(self, lighting: Lighting, luminaires: list[LocalLuminaire], on_clusters: Array) -> Array:
        """Initial lux at the vertices: exact direct light, and the clusters' indirect light smoothed."""
        room, touching = lighting.room, self.touching
        if not len(self.shown):
            return np.zeros(0)
        sensors = Sensors(room.patches.centre[self.shown], room.patches.normal[self.shown])
        at_vertex, at_patch = (np.maximum(np.asarray(touching.sum(axis)).ravel(), 1e-30) for axis in (1, 0))
        indirect = room.by_patch(on_clusters)[self.shown]
        for _ in range(_SMOOTHING):
            indirect = touching.T @ (touching @ indirect / at_vertex) / at_patch
        return touching @ (lighting.direct_at(luminaires, sensors, float(room.patches.size) / 2) + indirect) / at_vertex


def picture_of(room: Radiosity, sensors: Sensors) -> Picture:
    """The side of each surface that faces the air in which the sensors are."""
    eyes = (sensors.points + 0.05 * sensors.normals)[:: len(sensors.points) // _SEEDS + 1]
    arrays = cache.cached("picture", cache.digest(room.shape_key, eyes), lambda: _build(room, eyes))
    shape = len(arrays["vertices"]), len(arrays["shown"])
    touching = csr_matrix((arrays["weights"], arrays["columns"], arrays["starts"]), shape)
    return Picture(arrays["vertices"], arrays["triangles"], arrays["shown"], touching)


def _build(room: Radiosity, eyes: Array) -> cache.Arrays:
    patches = room.patches
    kept = np.flatnonzero(_in_the_air_of(room, eyes)[patches.piece_patch] & (patches.piece_area > 0))
    if len(kept) > MAX_PIECES:
        kept = np.sort(kept[np.argsort(-patches.piece_area[kept], kind="stable")[:MAX_PIECES]])
    corners, patch = patches.pieces[kept].astype(float), patches.piece_patch[kept]
    place, way = mesh.weld(corners).ravel(), np.repeat(patches.cells.codes[patch] & 7, 3)
    vertex = _by_first_use(mesh.label_rows(np.column_stack([place, way, np.repeat(patches.space[patch], 3)])))
    lifted = corners.reshape(-1, 3) + _LIFT_M * _mitred(place, way, np.repeat(patches.normal[patch], 3, axis=0))
    vertices = mesh.totals(vertex, lifted) / np.bincount(vertex)[:, None]
    shown, column = np.unique(patch, return_inverse=True)
    weights = np.repeat(patches.area[patch], 3)
    touching = csr_matrix((weights, (vertex, np.repeat(column, 3))), (len(vertices), len(shown)))
    touching.data = patches.area[shown][touching.indices]
    a, b, c = (triangles := vertex.reshape(-1, 3).astype(np.int32)).T
    whole = triangles[(a != b) & (b != c) & (c != a)]
    parts = {"weights": touching.data, "columns": touching.indices, "starts": touching.indptr}
    return {"vertices": vertices, "triangles": whole, "shown": shown, **parts}


def _in_the_air_of(room: Radiosity, eyes: Array) -> Array:
    """Which patches can be reached from the eyes with no glass between.

    Light gets further: to the outside of a pane, and through its edges into the walls that hold it. Those dark faces
    would hide the room.
    """
    patches, tree = room.patches, room.geometry.tree
    wanted = (room.cluster >= 0) & patches.exposed
    outdoors = room.by_patch(room.sky) > _OUTDOORS
    joining = wanted & (patches.area > _SLIVER * patches.size**2)
    if not len(among := np.flatnonzero(joining)):
        return wanted
    source, sample = np.nonzero(wanted[:, None] & np.append(joining, False)[patches.sees])
    target = patches.sees[source, sample]
    clear = visibility(tree, patches.sample(source, sample)[0], patches.centre[target]) == 1
    joined = clear & joining[source]
    air = mesh.components(len(patches), source[joined], target[joined])
    air[source[clear & ~joined]] = air[target[clear & ~joined]]

    near = among[cKDTree(patches.centre[among]).query(eyes, k=list(range(1, min(len(among), _NEAREST) + 1)))[1]]
    reached = wanted & ~outdoors & np.isin(air, air[near[_in_sight(room, near, eyes[:, None])]])
    doubtful = np.flatnonzero(wanted & ~reached & (outdoors | (np.bincount(air)[air] <= _FEW)))
    reached[doubtful] = _in_sight(room, doubtful[:, None], eyes[:: len(eyes) // _EYES + 1]).any(axis=1)
    return reached


def _in_sight(room: Radiosity, patch: Array, eyes: Array) -> Array:
    """With no glass between. The arguments broadcast."""
    centre = room.patches.centre[patch]
    in_front = ((eyes - centre) * room.patches.normal[patch]).sum(axis=-1) > LIFT
    return in_front & (visibility(room.geometry.tree, centre, eyes) == 1)


def _mitred(place: Array, way: Array, normals: Array) -> Array:
    """Each corner's normal, plus those of the faces that meet it at an angle: lifted so, they leave no crack.

    `way` is twice the axis that a face looks along, plus one if it looks forward.
    """
    count, key = 6 * (place.max(initial=0) + 1), 6 * place + way
    means = mesh.totals(key, normals, count) / np.maximum(np.bincount(key, minlength=count), 1)[:, None]
    by_axis = means.reshape(-1, 3, 2, 3).sum(axis=2)
    return normals + by_axis.sum(axis=1)[place] - by_axis[place, way // 2]


def _by_first_use(labels: Array) -> Array:
    """Neighbours get numbers close together, which makes a saved mesh several times smaller."""
    return np.argsort(np.argsort(np.unique(labels, return_index=True)[1]))[labels]
