"""Fire and first-aid equipment, told by its name."""

import re

import numpy as np

from ..arrays import Array
from ..geometry.model import Model

_EQUIPMENT = re.compile(
    r"extinguish|hose ?(reel|cabinet)|fire ?(hose|hydrant|cabinet)|call ?point|manual ?pull|pull ?station|first ?aid|"
    r"defibrillat|\baed\b|feuerl(ö|oe)sch|wandhydrant|handfeuermelder|druckknopfmelder|erste ?hilfe|verbands?kasten|"
    r"extincteur|d[ée]clencheur manuel|extintor|botiqu[ií]n|estintore|brandblus|огнетушит|аптечка"
)
_LARGEST_M = 2.5  # anything larger is only named after it, as a first-aid room's wall is


def safety_equipment(model: Model) -> Array:
    """[piece, xyz]: the middle of each, in the model's coordinates."""
    found = []
    for name, own in model.objects.items():
        if len(own) and _EQUIPMENT.search(f"{name} {model.sorts.get(name, '')}".casefold().replace("_", " ")):
            corners = model.vertices[model.triangles[own]].reshape(-1, 3)
            found += [(corners.min(axis=0) + corners.max(axis=0)) / 2] * bool(
                np.ptp(corners, axis=0).max() < _LARGEST_M
            )
    return np.reshape(found, (-1, 3))
