"""Storeys that were stacked from one sheet each go back to their place on it."""

import ezdxf
import pytest
from dxf_samples import sheet
from ezdxf.bbox import extents

from luxinverse import calculate, read_model
from luxinverse.blender.read.plan_import import add_plan
from luxinverse.design.brief import Brief, RoomRule
from luxinverse.design.packing import pack, unpack
from luxinverse.plan.reader import read_plan
from luxinverse.plan.settings import PlanSettings
from luxinverse.report.exports.cad_plans import write_cad_plans


def test_each_ceiling_plan_lies_over_its_own_drawing(context, tmp_path):
    path = sheet(tmp_path / "sheet.dxf", (0, ["Office"]), (30_000, ["Store"]))
    for level, (name, x) in enumerate({"Ground": 0, "First": 30}.items()):
        settings = PlanSettings(unit="mm", within=((x - 2, -2), (x + 8, 8)))
        add_plan(read_plan(path, settings), name, level=3.0 * level, offset=(-x, 0))
    context.view_layer.update()
    result = calculate(read_model(context), Brief(rooms=(RoomRule(),), quality="draft"))
    assert [room.outline[:, 0].min() for room in result.rooms] == pytest.approx([0, 0], abs=0.01)
    plans = [ezdxf.readfile(one) for one in write_cad_plans(unpack(pack(result)), tmp_path / "out")]
    for plan, x in zip(plans, (0, 30_000), strict=True):
        box = extents(plan.modelspace().query('LWPOLYLINE[layer=="ROOMS"]'))
        assert plan.units == ezdxf.units.MM
        assert (*box.extmin.vec2, *box.extmax.vec2) == pytest.approx((x, 0, x + 4000, 5000), abs=10)  # a wall's joint
