"""Small IFC files for tests, written with IfcOpenShell. Arguments are in metres, whatever the file's unit."""

import ifcopenshell
import ifcopenshell.guid

METRES = {"m": 1.0, "mm": 0.001, "ft": 0.3048}


class Sample:
    def __init__(self, schema="IFC4", unit="m", site=(0, 0, 0)):
        self.file = file = ifcopenshell.file(schema=schema)
        self._scale = METRES[unit]
        length = file.createIfcSIUnit(None, "LENGTHUNIT", "MILLI" if unit == "mm" else None, "METRE")
        if unit == "ft":
            factor = file.createIfcMeasureWithUnit(file.createIfcLengthMeasure(0.3048), length)
            exponents = file.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
            length = file.createIfcConversionBasedUnit(exponents, "LENGTHUNIT", "FOOT", factor)
        self._context = file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, self._axes((0, 0, 0)))
        units = file.createIfcUnitAssignment([length])
        project = self.new("IfcProject", Name="Sample", UnitsInContext=units, RepresentationContexts=[self._context])
        self._placement = file.createIfcLocalPlacement(None, self._axes(site))
        self._building = self.new("IfcBuilding", ObjectPlacement=self._placement)
        self.join(project, self._building)
        self.storey("Ground", 0)

    def new(self, kind, **values):
        return self.file.create_entity(kind, GlobalId=ifcopenshell.guid.new(), **values)

    def join(self, whole, part):
        self.new("IfcRelAggregates", RelatingObject=whole, RelatedObjects=[part])

    def storey(self, name, level):
        """What is added from now on stands in this storey."""
        placement = self.file.createIfcLocalPlacement(self._placement, self._axes((0, 0, level)))
        self._storey = self.new("IfcBuildingStorey", Name=name, ObjectPlacement=placement)
        self.join(self._building, self._storey)

    def add(self, kind, name, *boxes, style=None, part_of=None, **values):
        """A box is its lowest and its highest corner, from the storey's origin. A style is name, grey, transparency."""
        file = self.file
        placement = file.createIfcLocalPlacement(self._storey.ObjectPlacement, self._axes((0, 0, 0)))
        product = self.new(kind, Name=name, ObjectPlacement=placement, **values)
        if solids := [self._solid(*box, style) for box in boxes]:
            body = file.createIfcShapeRepresentation(self._context, "Body", "SweptSolid", solids)
            product.Representation = file.createIfcProductDefinitionShape(None, None, [body])
        if kind == "IfcOpeningElement":
            self.new("IfcRelVoidsElement", RelatingBuildingElement=part_of, RelatedOpeningElement=product)
        elif part_of or kind == "IfcSpace":
            self.join(part_of or self._storey, product)
        elif kind != "IfcSite":
            self.new("IfcRelContainedInSpatialStructure", RelatingStructure=self._storey, RelatedElements=[product])
        return product

    def properties(self, owner, name, **values):
        file = self.file
        singles = [file.createIfcPropertySingleValue(key, None, file.createIfcReal(x)) for key, x in values.items()]
        self._define(owner, self.new("IfcPropertySet", Name=name, HasProperties=singles))

    def quantities(self, owner, **values):
        """Heights in metres, and areas in square metres."""
        new = self.file.create_entity
        listed = [
            new("IfcQuantityArea", key, AreaValue=x)
            if key.endswith("Area")
            else new("IfcQuantityLength", key, LengthValue=x / self._scale)
            for key, x in values.items()
        ]
        self._define(owner, self.new("IfcElementQuantity", Name="BaseQuantities", Quantities=listed))

    def footprint(self, space, *rings):
        file = self.file
        corners = [[file.createIfcCartesianPoint([x / self._scale for x in point]) for point in one] for one in rings]
        lines = file.createIfcGeometricCurveSet([file.createIfcPolyline([*ring, ring[0]]) for ring in corners])
        self._show(space, "FootPrint", "GeometricCurveSet", lines)

    def bounding_box(self, space, low, high):
        size = ((b - a) / self._scale for a, b in zip(low, high, strict=True))
        self._show(space, "Box", "BoundingBox", self.file.createIfcBoundingBox(self._axes(low).Location, *size))

    def _define(self, owner, definition):
        self.new("IfcRelDefinesByProperties", RelatedObjects=[owner], RelatingPropertyDefinition=definition)

    def _show(self, product, identifier, kind, item):
        earlier = product.Representation.Representations if product.Representation else ()
        shape = self.file.createIfcShapeRepresentation(self._context, identifier, kind, [item])
        product.Representation = self.file.createIfcProductDefinitionShape(None, None, [*earlier, shape])

    def save(self, path):
        self.file.write(str(path))
        return path

    def _axes(self, point):
        return self.file.createIfcAxis2Placement3D(self.file.createIfcCartesianPoint([x / self._scale for x in point]))

    def _solid(self, low, high, style):
        file = self.file
        width, depth, height = ((b - a) / self._scale for a, b in zip(low, high, strict=True))
        centre = file.createIfcAxis2Placement2D(file.createIfcCartesianPoint((width / 2, depth / 2)))
        profile = file.createIfcRectangleProfileDef("AREA", None, centre, width, depth)
        up = file.createIfcDirection((0.0, 0.0, 1.0))
        solid = file.createIfcExtrudedAreaSolid(profile, self._axes(low), up, height)
        if style:
            name, grey, transparency = style
            shading = file.createIfcSurfaceStyleRendering(file.createIfcColourRgb(None, grey, grey, grey), transparency)
            styles = [file.createIfcSurfaceStyle(name, "BOTH", [shading])]
            if file.schema == "IFC2X3":
                styles = [file.createIfcPresentationStyleAssignment(styles)]
            file.createIfcStyledItem(solid, styles)
        return solid


def house(**options):
    """An office and a toilet, 6 x 3 x 2.6 m together, with a window in the south wall."""
    sample = Sample(**options)
    plaster = ("Plaster", 0.6, 0.0)
    sample.add("IfcSlab", "Floor", ((-0.2, -0.2, -0.2), (6.2, 3.2, 0)))
    south = sample.add("IfcWall", "South", ((-0.2, -0.2, 0), (6.2, 0, 2.6)), style=plaster)
    sample.add("IfcOpeningElement", "Hole", ((1, -0.3, 1), (2, 0.1, 2)), part_of=south)
    sample.add("IfcWindow", "Window", ((1, -0.11, 1), (2, -0.1, 2)), style=("Pane", 0.5, 0.75))
    sample.add("IfcWall", "North", ((-0.2, 3, 0), (6.2, 3.2, 2.6)), style=plaster)
    for x in (-0.2, 4, 6):
        sample.add("IfcWall", "Cross", ((x, 0, 0), (x + 0.2, 3, 2.6)), style=plaster)
    sample.add("IfcSpace", "0.1", ((0, 0, 0), (4, 3, 2.6)), LongName="Office")
    sample.add("IfcSpace", "WC", ((4.2, 0, 0), (6, 3, 2.6)))
    sample.storey("Roof", 2.8)
    sample.add("IfcSlab", "Roof", ((-0.2, -0.2, -0.2), (6.2, 3.2, 0)))
    return sample
