"""What an object is in IFC's terms: by its custom properties, by Bonsai's link, or else by its name."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any, get_args

import bpy

from ...ifc.files import WRONG_KIND, copy_of
from ...ifc.labels import Label, label_of, storey_names
from ...ifc.roles import Role, role_of_class
from .ifc_source import bonsai_value, linked_file

_PROPERTIES = {
    "ifc_class": "ifc_class",
    "role": "ifc_role",
    "name": "ifc_name",
    "long_name": "ifc_long_name",
    "storey": "ifc_storey",
    "global_id": "ifc_global_id",
    "sort": "ifc_sort",
    "illuminance": "ifc_illuminance",
    "fixture": "ifc_fixture",
    "area": "ifc_area",
    "entity": "ifc_entity",
    "link": "ifc_link",
}
_TITLE = re.compile(r"(Ifc[A-Z][A-Za-z]+)[/_](.*)", re.DOTALL)  # USD allows no slash in a name


def store_label(obj: Any, label: Label) -> None:
    for field, key in _PROPERTIES.items():
        if value := getattr(label, field):
            obj[key] = value


class Labels:
    """Looks objects up. It holds Blender's data, so keep it for one step only."""

    def __init__(self, scene: Any) -> None:
        self.scene = scene
        self._known: dict[Any, Label | None] = {}
        self._products: dict[Any, Any] = {}

    @cached_property
    def file(self) -> Any:
        """Bonsai's, or None."""
        return linked_file(self.scene)

    @cached_property
    def mended_file(self) -> Any:
        """A copy with its exporter's slips mended, which Bonsai leaves in and can build no shape for."""
        return copy_of(self.file)

    def of(self, obj: Any) -> Label | None:
        if obj not in self._known:
            label = _stored(obj) or self._by_link(obj) or _by_name(obj)
            role = obj.get("ifc_role")
            self._known[obj] = replace(label, role=role) if label and role in get_args(Role) else label
        return self._known[obj]

    def product(self, obj: Any) -> Any:
        """The record of `file` that Bonsai has linked the object to, or None."""
        self.of(obj)
        return self._products.get(obj)

    def role(self, obj: Any) -> str:
        label = self.of(obj)
        return label.role if label else "surface"

    def is_surface(self, obj: Any) -> bool:
        return self.role(obj) in ("surface", "terrain")

    @cached_property
    def _storeys(self) -> dict[int, str]:
        return storey_names(self.file)

    def _by_link(self, obj: Any) -> Label | None:
        number = bonsai_value(obj, "BIMObjectProperties", "ifc_definition_id")
        if not number or self.file is None:
            return None
        with suppress(*WRONG_KIND):  # the entity is gone
            label, named = label_of(product := self.file.by_id(number), self._storeys), _by_name(obj)
            if not named or named.ifc_class == label.ifc_class:  # or else the file was exported anew
                self._products[obj] = product
                return label
        return None


def _stored(obj: Any) -> Label | None:
    values: dict[str, Any] = {field: str(obj.get(key, "")) for field, key in _PROPERTIES.items()}
    if not values["ifc_class"]:
        return None
    values["role"] = values["role"] or role_of_class(values["ifc_class"])
    if not (values["name"] or values["global_id"]):
        values["name"] = named.name if (named := _by_name(obj)) else obj.name
    return Label(**values)


def _by_name(obj: Any) -> Label | None:
    title = obj.name
    if (plain := re.sub(r"\.\d{3}$", "", title)) in bpy.data.objects:  # Blender's suffix, not a room's number
        title = plain
    found = _TITLE.fullmatch(title)
    if not found:
        return None
    role = role_of_class(found[1])
    homes = [each.name.partition("/") for each in obj.users_collection] if role == "space" else []
    storey = next((name for kind, _, name in homes if kind == "IfcBuildingStorey"), "")
    return Label(found[1], role, found[2], storey=found[2] if role == "storey" else storey)
