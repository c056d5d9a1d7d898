"""Small buildings to escape from."""

from dataclasses import replace

from shapely import box as rect

from luxinverse import calculate
from luxinverse.design.brief import Brief, Emergency, RoomRule
from tests.building.plans import door, nameless, solid, storey


def with_doors(rooms, doors, height=2.8, **more):
    """Each door is the plan of its opening, and has a leaf."""
    leaves = [face for one in doors for face in solid(leaf(one), 0, 2.1)]
    return nameless(storey(rooms, height=height, doors=doors), {"Door": leaves, **more})


def leaf(opening):
    x0, y0, x1, y1 = opening.bounds
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    return rect(x0, y - 0.02, x1, y + 0.02) if x1 - x0 > y1 - y0 else rect(x - 0.02, y0, x + 0.02, y1)


def corridor(length=30.0, width=2.0, height=2.8):
    """With a door to the outside at its start."""
    return with_doors([rect(0, 0, length, width)], [door(-0.1, width / 2, along="y")], height)


def wing(outer_doors=True):
    """An L-shaped corridor, three offices, a hall of 80 m², and a store that has no door."""
    passage = rect(0, 0, 20, 2) | rect(18, 0, 20, 12)
    offices = [rect(4.2 * i, 2.2, 4.2 * i + 4, 7) for i in range(3)]
    doors = [*(door(4.2 * i + 1, 2.1) for i in range(3)), door(5, -0.1)]
    doors += [door(-0.1, 1, along="y"), door(19, 12.1)] * outer_doors
    return with_doors([passage, *offices, rect(0, -8.2, 10, -0.2), rect(12.6, 2.2, 15, 7)], doors)


def brief_for(corridor_at=(1, 1, 1), **asked):
    rules = RoomRule(preset="office"), RoomRule(at=corridor_at, preset="corridor", rename="Corridor")
    return Brief(rooms=rules, quality="draft", emergency=Emergency(**asked))


def escape_lit(model, luminaires=(), **asked):
    """The emergency lighting alone, which Calculate designs where none is placed."""
    return calculate(model, replace(brief_for(**asked), luminaires=tuple(luminaires))).best
