"""Small drawings for tests."""

import ezdxf


def floor(space, x, names):
    """In millimetres: rooms of 4 x 5 m in a row, each with a door in its south wall."""

    def box(left, low, right, high):
        corners = [(x + left, low), (x + right, low), (x + right, high), (x + left, high)]
        space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "A-WALL"})

    box(-200, 5000, 4200 * len(names), 5200)
    box(-200, -200, 0, 5000)
    for number, name in enumerate(names):
        left = 4200 * number
        box(left + 4000, -200, left + 4200, 5000)
        box(left, -200, left + 1000, 0)
        box(left + 1900, -200, left + 4000, 0)
        space.add_arc((x + left + 1000, 0), 900, 0, 90, dxfattribs={"layer": "A-DOOR"})
        space.add_line((x + left + 1000, 0), (x + left + 1000, 900), dxfattribs={"layer": "A-DOOR"})
        space.add_text(name, height=200, dxfattribs={"layer": "A-ANNO", "insert": (x + left + 1500, 2500)})


def sheet(path, *floors):
    document = ezdxf.new(units=ezdxf.units.MM)
    for x, names in floors:
        floor(document.modelspace(), x, names)
    document.saveas(path)
    return path
