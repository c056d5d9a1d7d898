"""From a model to the CAD plan: the tiles that the search used, in the coordinates of the drawing that went in."""

from dataclasses import replace

import ezdxf
import numpy as np
import shapely

from luxinverse.design.brief import Brief, RoomRule
from luxinverse.engine.optimize import optimize
from luxinverse.geometry.drawn import Drawn
from luxinverse.report.exports.cad_plans import write_cad_plans
from tests.building.plans import nameless, storey
from tests.rooms import moved


def test_each_luminaire_of_a_turned_room_is_in_the_middle_of_a_drawn_tile(tmp_path):
    move = moved({}, 25, (100, 50, 0))[1]
    model = replace(
        nameless(storey([shapely.box(0, 0, 5.3, 4.1)], 0.0, 2.7), move=move), drawn={"": Drawn(0.001, (100.0, 0.0))}
    )
    rule = RoomRule(preset="corridor", mount={"module": 0.6, "kinds": ("downlight",)})
    result = optimize(model, Brief(rooms=(rule,), quality="draft"))
    space = ezdxf.readfile(write_cad_plans(result, tmp_path)[0]).modelspace()
    centres = np.array([one.dxf.insert.vec2 for one in space.query("INSERT")])
    assert np.allclose(centres / 1000 + (100, 0), [one.position[:2] for one in result.best.luminaires])
    bars = shapely.linestrings(
        [(one.dxf.start.vec2, one.dxf.end.vec2) for one in space.query('LINE[layer=="CEILING_TILES"]')]
    )
    nearest = np.sort(shapely.distance(shapely.points(centres)[:, None], bars), axis=1)[:, :4]
    assert len(centres) > 1 and np.allclose(nearest, 300, atol=1)
