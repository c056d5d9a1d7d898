"""Reading a scene that Bonsai loaded: which of its objects need their IFC file, and what there is to warn of."""

from typing import Any

import bpy

from ...arrays import Array
from ...ifc.bodies import body_representation
from ...ifc.finishes import IfcFinish
from ...ifc.labels import label_of
from ...ifc.north import north_warnings
from . import bonsai
from .bonsai_styles import linked_style, style_number
from .ifc_links import Labels
from .ifc_source import bonsai_value, is_bonsais, linked_file, source_path
from .materials import material_of_finish, read_material
from .meshes import Shape
from .presence import listed


class Project:
    """It holds neither Blender's data nor the file's, so it may be kept while the user edits."""

    def __init__(self) -> None:
        self._slots: dict[Any, tuple[IfcFinish | None, bool]] = {None: (None, False)}
        self._uncut: dict[int, Array] = {}  # by product: the way from the file's coordinates to its object's
        self._unbuilt: list[str] = []
        self._edited: list[str] = []

    def rebuilt(self, objects: list[Any], labels: Labels) -> dict[Any, Shape | None]:
        """For each of these that does not show its product's body: that body, if there is one."""
        materials = {style_number(each): each.session_uid for each in bpy.data.materials if style_number(each)}
        shapes: dict[Any, Shape | None] = {}
        for obj in objects:
            if (product := labels.product(obj)) is None or not product.is_a("IfcProduct"):
                continue
            if bonsai.shows_body(obj, labels.file):
                if bonsai.may_be_uncut(product, labels.scene):
                    self._uncut[product.id()] = bonsai.from_file(obj, product, labels.scene)
            elif body_representation(product) is None:
                shapes[obj] = None
            elif body := bonsai.built(labels.file, product):
                shapes[obj] = bonsai.shape_of(body, bonsai.from_file(obj, product, labels.scene), materials)
            else:
                shapes[obj] = None
                self._unbuilt.append(obj.name)
        return shapes

    def amended(self, shape: Shape, name: str, product: Any, scene: Any) -> Shape:
        if (to_own := self._uncut.get(product.id())) is not None:
            cut = bonsai.with_openings(shape, linked_file(scene), product, to_own)
            self._edited += [name] if cut is None else []
            shape = cut or shape
        if missing := set(shape.materials) - self._slots.keys():
            self._slots |= {one.session_uid: _slot(one) for one in bpy.data.materials if one.session_uid in missing}
        styled, is_users = zip(*(self._slots.get(uid, (None, False)) for uid in shape.materials), strict=True)
        return bonsai.with_finishes(shape, product, list(styled), list(is_users))

    def warnings(self) -> list[str]:
        texts = {
            "The shapes of these elements could not be built, so light passes them: {}.": self._unbuilt,
            "Bonsai cuts no openings in an element that has many, and these were edited since, so their windows may "
            "be blind: {}. Raise Bonsai's Void Limit, and load the project again.": self._edited,
        }
        return [text.format(listed(names)) for text, names in texts.items() if names]


def project_warnings(labels: Labels) -> list[str]:
    scene = labels.scene
    if not is_bonsais(scene):
        return []
    if (file := labels.file) is None:
        return [
            f"This scene is Bonsai's, and its IFC file ({source_path(scene) or 'not saved'}) cannot be read. Without "
            "it, colours, glass and openings may be wrong. Enable Bonsai and load the project, or use Open Model."
        ]
    loaded = {bonsai_value(obj, "BIMObjectProperties", "ifc_definition_id") for obj in bpy.data.objects}
    absent = [each for each in file.by_type("IfcProduct") if each.id() not in loaded and body_representation(each)]
    names = [label.title for each in absent if (label := label_of(each, {})).role in ("surface", "space")]
    lacking = [f"Bonsai has not loaded these parts of the IFC file, so they are left out: {listed(names)}."]
    return north_warnings(file) + (lacking if names else [])


def _slot(material: Any) -> tuple[IfcFinish, bool]:
    """Its finish, and whether the user has had the last word on how much light it passes."""
    read, style = read_material(material), linked_style(material)
    is_overridden = getattr(getattr(material, "luxinverse", None), "override", False) and read.transmittance
    if style and not is_overridden and abs(read.transmittance - material_of_finish(style.finish).transmittance) < 1e-4:
        return style.finish, False
    return IfcFinish(material.name, transparency=read.transmittance), True
