"""Furnished rooms, and briefs that ask for the whole standard."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from luxinverse import calculate, optimize
from luxinverse.design.brief import Brief, Goal, Luminaire, RoomRule
from luxinverse.design.standards.presets import EN_12464
from luxinverse.photometry.catalogue import read_product
from tests.rooms import box, generic, model_of, shoebox


def table(x, y, width=1.6, depth=0.8, height=0.74, z=0.0):
    """A top on four legs, from its lower left corner."""
    legs = [(x + i * (width - 0.04), y + j * (depth - 0.04)) for i in (0, 1) for j in (0, 1)]
    faces = [face for u, v in legs for face in box((u, v, z), (u + 0.04, v + 0.04, z + height - 0.03))]
    return "wood", faces + box((x, y, z + height - 0.03), (x + width, y + depth, z + height))


def block(x, y, width, depth, height, z=0.0):
    return "wood", box((x, y, z), (x + width, y + depth, z + height))


def room(width=6.0, depth=4.0, height=2.8, **things):
    return model_of(shoebox(width, depth, height) | things, {"glass": 0.08}, {"glass": 0.8})


def product_named(words):
    return read_product(generic(words)[0])


def array(words, width=6.0, depth=4.0, z=2.78, counts=(3, 2)):
    cells = (np.indices(counts).reshape(2, -1).T + 0.5) / counts * (width, depth)
    product = product_named(words)
    return tuple(Luminaire(product, (x, y, z)) for x, y in cells.tolist())


def brief_for(preset="office", rule=None, **keys):
    rules = (RoomRule(preset=preset, **(rule or {})),)
    usual = {"standard": EN_12464.name, "quality": "draft", "goal": Goal(minimize="cost", alternatives=1)}
    return Brief(rooms=rules, **(usual | keys))


def judged(model, luminaires, preset="office", rule=None, **keys):
    return calculate(model, brief_for(preset, rule, luminaires=tuple(luminaires), **keys))


def designed(model, preset="office", rule=None, **keys):
    with ThreadPoolExecutor(1) as executor:
        return optimize(model, brief_for(preset, rule, **keys), executor=executor)


def checks(zone):
    return {check.limit: check for check in zone.checks}


def missed(design):
    return {check.limit for zone in design.zones for check in zone.checks if not check.met}


def surfaces(zone, role):
    return [one for one in zone.surfaces if one.role == role]


def not_judged(result):
    return " ".join(text for texts in result.not_judged(result.best).values() for text in texts)
