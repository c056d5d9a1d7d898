"""Rooms that have light fixtures, made without Blender or IFC."""

from dataclasses import replace

import numpy as np
from rooms import box, model_of, moved, shoebox

from luxinverse.design.brief import Brief, Goal, RoomRule
from luxinverse.design.existing.survey import survey_fixtures
from luxinverse.engine.building.survey import surveyed
from luxinverse.geometry.fixtures import ModelFixture, StatedType

TROFFER = StatedType(name="L1", description="Troffer 4x18W T8", watts=84.0)


def fixture(centre, size, stated=TROFFER, turn=0.0, axes=None):
    """A box, whose placement is not turned with it unless `axes` says."""
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    corners = np.unique(np.reshape(box(-np.divide(size, 2), np.divide(size, 2)), (-1, 3)), axis=0)
    turned = np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) if axes is None else np.array(axes)
    return ModelFixture(type=stated, body=corners @ turned + centre, axes=np.eye(3) if axes is None else turned)


def troffers(stated=TROFFER):
    return [fixture((x, y, 2.85), (0.6, 0.6, 0.1), stated) for x in (1, 3, 5) for y in (1, 3)]


def lit(fixtures, objects=None, turn=0.0, shift=(0, 0, 0)):
    """6 x 4 x 2.8 m, unless `objects` say otherwise."""
    objects, move = moved(objects or shoebox(), turn, shift)
    there = [replace(one, body=move(one.body), axes=move(one.axes) - shift) for one in fixtures]
    return replace(model_of(objects), fixtures=there)


def brief(*fixtures, layout="grid", rooms=None, goal=None, **more):
    asked = Goal(**{"minimize": "cost", "layout": layout, "alternatives": 1, **(goal or {})})
    return Brief(rooms=rooms or (RoomRule(preset="office"),), fixtures=fixtures, goal=asked, quality="draft", **more)


def surveyed_fixtures(model, *rules):
    return survey_fixtures(surveyed(model, brief()).building, brief(*rules))
