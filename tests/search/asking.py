"""Quick briefs for the search's tests."""

from collections import Counter

import numpy as np

from luxinverse.design.brief import Brief, Goal, Mount, Zone
from luxinverse.engine.optimize import optimize
from tests.rooms import generic, model_of, shoebox

OFFICE = {"average": 500, "uniformity": 0.6}
PANELS = generic("generic_panel", "louvre", "batwing")


def ask(limits=OFFICE, room=None, mount=None, settings=None, progress=None, **goal):
    """`limits`, `mount` and `settings` are keys of the zone, the mount and the brief."""
    brief = {
        "catalogue": PANELS,
        "quality": "draft",
        "mounts": (Mount(**{"object": "Ceiling", **(mount or {})}),),
        "zones": (Zone(**{"object": "Floor", **limits}),),
        "goal": Goal(**{"alternatives": 1, **goal}),
    }
    return optimize(model_of(room or shoebox()), Brief(**{**brief, **(settings or {})}), progress=progress)


def positions(design):
    return np.array([placed.position for placed in design.luminaires])


def bill(design):
    return Counter(placed.product.file for placed in design.luminaires)


def footprints(design):
    """The lower and upper corner in plan of each luminaire that lies along the axes."""
    halves = [
        np.abs([one.c0, np.cross(one.c0, one.aim)]).T @ one.product.body_size_m[:2] / 2 for one in design.luminaires
    ]
    return (positions(design) - halves)[:, :2], (positions(design) + halves)[:, :2]


def overlaps(design):
    lower, upper = footprints(design)
    return int(((lower[:, None] < upper - 1e-3) & (upper[:, None] > lower + 1e-3)).all(axis=2).sum()) - len(lower)
