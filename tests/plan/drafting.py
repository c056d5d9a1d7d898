"""One small building, drawn in the ways that architects draw."""

from dataclasses import dataclass

import ezdxf
import numpy as np
import shapely
from shapely import box

from luxinverse.plan.reader import read_plan
from luxinverse.plan.settings import METRES, PlanSettings

ROOMS = {
    "Office": box(0, 1.92, 5, 6),
    "Meeting": box(5.12, 1.92, 9, 6),
    "Store": box(9.12, 1.92, 11, 6),
    "Corridor": box(0, 0, 11, 1.8),
}
# Each leaf's hinge, the way to its other jamb in degrees, its width, and the side that it opens to.
LEAVES = [
    ((1.0, 1.92), 0, 0.9, 1),
    ((6.0, 1.92), 0, 0.8, 1),
    ((7.6, 1.92), 180, 0.8, -1),
    ((10.5, 1.92), 180, 0.8, -1),
    ((-0.3, 0.4), 90, 1.0, 1),
]
DOORWAYS = [box(1, 1.8, 1.9, 1.92), box(6, 1.8, 7.6, 1.92), box(9.7, 1.8, 10.5, 1.92), box(-0.3, 0.4, 0, 1.4)]
WINDOWS = [box(1, 6, 4, 6.3), box(6, 6, 8, 6.3)]
WALLS = box(-0.3, -0.3, 11.3, 6.3) - shapely.union_all([*ROOMS.values(), *DOORWAYS, *WINDOWS])
LAYERS = {"walls": "A-WALL", "doors": "A-DOOR", "windows": "A-GLAZ", "labels": "A-AREA-IDEN", "furniture": "I-FURN"}


@dataclass
class Sheet:
    """Takes metres, and draws them in its unit, turned and then moved."""

    unit: str = "mm"
    header: int = 4
    layers: dict | None = None
    turn: float = 0.0
    shift: tuple = (0.0, 0.0)

    def __post_init__(self):
        self.document = ezdxf.new(units=self.header, setup=["linetypes"])
        self.space, self.scale = self.document.modelspace(), 1 / METRES[self.unit]

    def metres(self, points):
        cos, sin = np.cos(np.radians(self.turn)), np.sin(np.radians(self.turn))
        return np.asarray(points, float) @ [[cos, sin], [-sin, cos]] + self.shift

    def at(self, points):
        return self.metres(points) * self.scale

    def on(self, role, **more):
        layer = (LAYERS if self.layers is None else self.layers).get(role, "0" if role in LAYERS else role)
        return {"layer": layer, **more}

    def outline(self, shape, role, **more):
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            self.space.add_lwpolyline(self.at(ring.coords[:-1]), close=True, dxfattribs=self.on(role, **more))

    def line(self, start, end, role, **more):
        self.space.add_line(*self.at([start, end]), dxfattribs=self.on(role, **more))

    def text(self, words, at, role="labels"):
        style = self.on(role, char_height=0.15 * self.scale, attachment_point=5)
        self.space.add_mtext(words, dxfattribs=style).set_location(self.at(at))

    def door(self, hinge, angle, width, side, style="block"):
        if "A$C1" not in self.document.blocks:
            block = self.document.blocks.new("A$C1")
            block.add_arc((0, 0), 1, 0, 90)
            block.add_line((0, 0), (0, 1))
        size = width * self.scale
        placing = self.on("doors", rotation=angle + self.turn, xscale=size, yscale=side * size, zscale=size)
        insert = self.space.add_blockref("A$C1", self.at(hinge), dxfattribs=placing)
        if style == "block":
            return
        arc, leaf = insert.explode()  # a mirrored arc is left with its axes turned over
        arc.dxf.layer = leaf.dxf.layer = placing["layer"]
        if style == "spline":
            arc.to_spline()
        elif style == "lines":
            points = list(arc.flattening(size / 100))
            for start, end in zip(points, points[1:], strict=False):  # noqa: RUF007
                self.space.add_line(start, end, dxfattribs=self.on("doors"))
            self.space.delete_entity(arc)

    def building(self, doors="block", labels=True, walls=True):
        if walls:
            self.outline(WALLS, "walls")
        for leaf in LEAVES if doors else []:
            self.door(*leaf, style=doors)
        for left, bottom, right, top in shapely.bounds(WINDOWS):
            for y in bottom, (bottom + top) / 2 - 0.01, (bottom + top) / 2 + 0.01, top:
                self.line((left, y), (right, y), "windows")
        for name, room in ROOMS.items() if labels else []:
            self.text(name, room.centroid.coords[0])
        return self

    def save(self, folder, **options):
        self.document.saveas(path := folder / "plan.dxf", **options)
        return path

    def read(self, folder, **settings):
        return read_plan(self.save(folder), PlanSettings(**settings))

    def misfits(self, plan, rooms=ROOMS):
        """For each room, the share of its area by which the nearest found room differs from it."""
        placed = (shapely.transform(room, self.metres) for room in rooms.values())
        return [min((room ^ found.outline).area for found in plan.rooms) / room.area for room in placed]


def kinds(plan):
    return sorted(opening.kind for opening in plan.openings)
