"""New records for an IFC file, in its schema and its units."""

import re
import time
import uuid
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Array
from ..version import __version__
from .bodies import matrix_of
from .files import library

_APPLICATION = "Luxinverse"
_LONGEST_LABEL = 255
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_UNITS = {
    "IfcPowerMeasure": ("POWERUNIT", "WATT"),
    "IfcLuminousFluxMeasure": ("LUMINOUSFLUXUNIT", "LUMEN"),
    "IfcThermodynamicTemperatureMeasure": ("THERMODYNAMICTEMPERATUREUNIT", "KELVIN"),
}

Value = tuple[str, Any]  # the name of an IFC type, and a value; None if it is unknown


def label(text: str) -> str | None:
    return _UNPRINTABLE.sub(" ", text)[:_LONGEST_LABEL].strip() or None


class Records:
    def __init__(self, file: Any) -> None:
        self.file, self.new = file, file.create_entity
        self.is_2x3 = file.schema == "IFC2X3"
        self.metres, self.radians, self.lumens = (
            library().util.unit.calculate_unit_scale(file, kind)
            for kind in ("LENGTHUNIT", "PLANEANGLEUNIT", "LUMINOUSFLUXUNIT")
        )
        self._project = file.by_type("IfcProject")[0]
        self._taken = {each.GlobalId for each in file.by_type("IfcRoot")}
        self._history = self._owner_history()
        self._units: dict[str, Any] = {}
        self._matrices: dict[int, Array] = {}

    def rooted(self, kind: str, identity: str, **values: Any) -> Any:
        """The same `identity` in the same project gets the same GlobalId, so that other programs can follow it."""
        seed = uuid.uuid5(uuid.NAMESPACE_OID, ascii((_APPLICATION, self._project.GlobalId, kind, identity)))
        while (global_id := library().guid.compress(seed.hex)) in self._taken:
            seed = uuid.uuid5(seed, "next")
        self._taken.add(global_id)
        return self.new(kind, GlobalId=global_id, OwnerHistory=self._history, **values)

    def property_set(self, name: str, owner: Any, values: dict[str, Value], *more: Any) -> Any:
        """Measures name their unit, since many files declare temperatures in Celsius and no unit of flux."""
        properties = [
            self.new("IfcPropertySingleValue", key, None, self.new(kind, value), self._unit(kind))
            for key, (kind, value) in values.items()
            if value is not None
        ]
        return self.rooted("IfcPropertySet", name + owner.GlobalId, Name=name, HasProperties=[*properties, *more])

    def enumerated(self, name: str, choice: str) -> Any:
        """`choice` is spelt as in IFC2X3. Later schemas have it in capitals."""
        value = self.new("IfcLabel", choice if self.is_2x3 else choice.upper())
        return self.new("IfcPropertyEnumeratedValue", name, None, [value])

    def matrix_of(self, placement: Any) -> Array:
        """For one that will not be moved any more. Many products lie in each, and it takes long to work out."""
        if placement.id() not in self._matrices:
            self._matrices[placement.id()] = matrix_of(placement)
        return self._matrices[placement.id()]

    def point(self, metres: ArrayLike) -> Any:
        return self.new("IfcCartesianPoint", (np.round(np.divide(metres, self.metres), 7) + 0.0).tolist())

    def direction(self, vector: ArrayLike) -> Any:
        return self.new("IfcDirection", (np.round(np.asarray(vector, float), 12) + 0.0).tolist())

    def axes(self, origin: ArrayLike = (0, 0, 0), *z_and_x: ArrayLike) -> Any:
        return self.new("IfcAxis2Placement3D", self.point(origin), *map(self.direction, z_and_x))

    def context(self, identifier: str) -> Any:
        """The subcontext of the 3D model that has this identifier, which is made if there is none."""
        contexts = self.file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
        solid = [each for each in contexts if each.CoordinateSpaceDimension == 3]
        if not solid:
            solid = [self.new("IfcGeometricRepresentationContext", None, "Model", 3, 1e-5, self.axes())]
            self._project.RepresentationContexts = [*(self._project.RepresentationContexts or ()), *solid]
        model = next((each for each in solid if each.ContextType == "Model"), solid[0])
        for each in model.HasSubContexts:
            if (each.ContextIdentifier, each.TargetView) == (identifier, "MODEL_VIEW"):
                return each
        named = {"ContextIdentifier": identifier, "ContextType": "Model", "TargetView": "MODEL_VIEW"}
        return self.new("IfcGeometricRepresentationSubContext", ParentContext=model, **named)

    def _unit(self, measure: str) -> Any:
        if measure in _UNITS and measure not in self._units:
            kind, name = _UNITS[measure]
            self._units[measure] = self.new("IfcSIUnit", UnitType=kind, Name=name)
        return self._units.get(measure)

    def _owner_history(self) -> Any:
        known = [each for each in self.file.by_type("IfcApplication") if each.ApplicationIdentifier == _APPLICATION]
        maker = known[0].ApplicationDeveloper if known else self.new("IfcOrganization", Name=_APPLICATION)
        program = known[0] if known else self.new("IfcApplication", maker, __version__, _APPLICATION, _APPLICATION)
        user = self.new("IfcPersonAndOrganization", self.new("IfcPerson", FamilyName="Unknown"), maker)
        now = int(time.time())
        return self.new("IfcOwnerHistory", user, program, None, "ADDED", now, user, program, now)
