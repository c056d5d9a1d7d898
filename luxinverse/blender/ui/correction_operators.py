"""Correcting or completing what a photometric file says."""

# mypy: disable-error-code="valid-type"

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, StringProperty

from ...design.brief import Brief, Correction
from ...design.products.corrections import corrected
from ...design.reading.check import RANGES, check_brief
from ...errors import LuxinverseError
from ...photometry.catalogue import read_product
from ...photometry.names import short_name
from ...photometry.traits import KINDS, MOUNTINGS
from ..state import corrections
from ..write import lights
from . import browser
from .action import Action, enter_object_mode

_AS_READ = "as_read"
_WORDS, _FIGURES = ("kind", "mounting"), ("cct", "cri", "watts", "lumens", "emergency_lumens", "emergency_share")


def _word(name: str, words: tuple[str, ...]) -> Any:
    items = [(_AS_READ, "As Read", "What the file says, or was judged from it"), *browser.items(words)]
    return EnumProperty(name=name, description=f"The luminaire's {name.lower()}", items=items, options={"SKIP_SAVE"})


def _figure(key: str, name: str, description: str, precision: int = 0) -> Any:
    more = {"min": 0, "max": RANGES[key][1], "precision": precision, "step": 100, "options": {"SKIP_SAVE"}}
    return FloatProperty(name=name, description=f"{description}. 0: as read from the file", **more)


class LUXINVERSE_OT_correct(Action, bpy.types.Operator):
    """Correct or complete what this luminaire's file says. The file stays as it is"""

    bl_idname = "luxinverse.correct"
    bl_label = "Correct"

    file: StringProperty(
        description="The photometric file. Empty: the one chosen in the list", options={"SKIP_SAVE", "HIDDEN"}
    )
    kind: _word("Kind", KINDS)
    mounting: _word("Mounting", MOUNTINGS)
    cct: _figure("cct", "Colour (K)", "Its colour temperature")
    cri: _figure("cri", "CRI", "Its colour rendering index")
    watts: _figure("watts", "Power (W)", "What it draws, with its driver", 1)
    lumens: _figure("lumens", "Flux (lm)", "What leaves the luminaire. Its curve is scaled to this")
    emergency_lumens: _figure("emergency_lumens", "Emergency (lm)", "What it gives when the mains fail")
    emergency_share: _figure("emergency_share", "Or Its Share", "Share of its light that it gives in an emergency", 3)

    @classmethod
    def needs(cls, context: Any) -> str:
        return "" if browser.is_ready(context) else "The catalogue is still being read"

    def invoke(self, context: Any, _event: Any) -> Any:
        try:
            self.file = browser.chosen_file(context, self.file)
            known = [one for one in corrections.read(context.scene.luxinverse) if one.file == self.file]
        except LuxinverseError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        for key in (*_WORDS, *_FIGURES) if known else ():
            if value := getattr(known[-1], key):
                setattr(self, key, value)
        return context.window_manager.invoke_props_dialog(self, title=short_name(self.file))

    def act(self, context: Any) -> str:
        """Replaces the file's earlier correction, so with nothing set it takes that back."""
        settings, file = context.scene.luxinverse, browser.chosen_file(context, self.file)
        given: dict[str, Any] = {key: word for key in _WORDS if (word := getattr(self, key)) != _AS_READ}
        given |= {
            key: round(figure, 4 if key == "emergency_share" else 2)
            for key in _FIGURES
            if (figure := getattr(self, key))
        }
        own = (Correction(file=file, **given),) if given else ()
        check_brief(Brief(corrections=own))
        (product,) = corrected([read_product(file)], own)
        corrections.write(settings, [*(one for one in corrections.read(settings) if one.file != file), *own])
        placed = lights.read_luminaires(context)
        if any(one.product.file == file for one in placed):
            enter_object_mode(context)
            brief = Brief(maintenance_factor=settings.maintenance_factor, point_sources=settings.point_sources)
            lights.place(
                context, [replace(one, product=product) if one.product.file == file else one for one in placed], brief
            )
        browser.loaded(context)
        return f"Corrected {product.name}" if own else f"{product.name} is as its file says"


CLASSES = (LUXINVERSE_OT_correct,)
