"""What an object is in IFC's terms: by its custom properties, by Bonsai's link, or else by its name."""

import re
from contextlib import suppress
from typing import Any

import bpy

from ...ifc.labels import Label, label_of, storey_names
from ...ifc.roles import role_of_class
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
}
_TITLE = re.compile(r"(Ifc[A-Z][A-Za-z]+)[/_](.*)", re.DOTALL)  # USD allows no slash in a name


def store_label(obj: Any, label: Label) -> None:
    for field, key in _PROPERTIES.items():
        if value := getattr(label, field):
            obj[key] = value


class Labels:
    """Looks objects up. It holds Blender's data, so keep it for one step only."""

    def __init__(self, scene: Any) -> None:
        self._scene = scene
        self._known: dict[Any, Label | None] = {}
        self._linked: tuple[Any, dict[int, str]] | None = None

    def of(self, obj: Any) -> Label | None:
        if obj not in self._known:
            self._known[obj] = _stored(obj) or self._by_link(obj) or _by_name(obj)
        return self._known[obj]

    def role(self, obj: Any) -> str:
        label = self.of(obj)
        return label.role if label else "surface"

    def is_surface(self, obj: Any) -> bool:
        return self.role(obj) in ("surface", "terrain")

    def _by_link(self, obj: Any) -> Label | None:
        number = bonsai_value(obj, "BIMObjectProperties", "ifc_definition_id")
        if not number:
            return None
        if self._linked is None:
            file = linked_file(self._scene)
            self._linked = file, storey_names(file) if file else {}
        file, storeys = self._linked
        with suppress(RuntimeError):  # the entity is gone
            label = label_of(file.by_id(number), storeys) if file else None
            named = _by_name(obj)
            if label and (not named or named.ifc_class == label.ifc_class):  # or else the file was exported anew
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
