"""Starting values by room type, after EN 12464-1 as makers' guides quote it. No proof of compliance."""

from dataclasses import dataclass

WORK_PLANE_M = 0.8


@dataclass(frozen=True)
class Preset:
    """A preset sets `average`, `uniformity`, `ugr` and `height`; its other figures are recommendations."""

    label: str
    average: float
    uniformity: float
    ugr: float
    cylindrical: float | None = None
    wall: float | None = None
    ceiling: float | None = None
    height: float = WORK_PLANE_M  # above a floor; 0 where the light is judged on the surface itself


PRESETS = {
    "office": Preset("Office", 500, 0.6, 19, 150, 150, 100),
    "cad": Preset("CAD workstation", 500, 0.6, 19, 150, 150, 100),
    "technical_drawing": Preset("Technical drawing", 750, 0.7, 16, 150, 150, 100),
    "meeting_room": Preset("Meeting room", 500, 0.6, 19, 150, 150, 100),
    "filing": Preset("Filing, copying", 300, 0.4, 19, 100, 100, 75),
    "reception": Preset("Reception desk", 300, 0.6, 22, 100, 100, 75),
    "archive": Preset("Archive", 200, 0.4, 25, 75, 75, 50),
    "classroom": Preset("Classroom", 500, 0.6, 19, 150, 150, 100),
    "lecture_hall": Preset("Lecture hall", 500, 0.6, 19),
    "library": Preset("Library reading", 500, 0.6, 19),
    "board": Preset("Board (vertical)", 500, 0.7, 19, height=0.0),
    "corridor": Preset("Corridor", 100, 0.4, 28, 50, 50, 30, height=0.0),
    "stairs": Preset("Stairs", 100, 0.4, 25, 50, 50, 30, height=0.0),
    "entrance_hall": Preset("Entrance hall", 100, 0.4, 22, 50, 50, 30, height=0.0),
    "canteen": Preset("Canteen", 200, 0.4, 22, 75, 75, 50),
    "toilet": Preset("Toilet, washroom", 200, 0.4, 25, 75, 75, 50),
    "retail": Preset("Retail sales area", 300, 0.4, 22, 75, 75, 30),
    "till": Preset("Retail till", 500, 0.6, 19),
    "store_room": Preset("Store room", 100, 0.4, 25, 50, 50, 30),
    "warehouse": Preset("Warehouse packing", 300, 0.6, 25),
    "ward": Preset("Ward, general", 100, 0.4, 19, height=0.0),
    "ward_reading": Preset("Ward, reading", 300, 0.7, 19),
    "examination_room": Preset("Examination room", 500, 0.6, 19),
    "kitchen": Preset("Commercial kitchen", 500, 0.6, 22),
    "car_park": Preset("Car park lane", 75, 0.4, 25, 50, 50, 30, height=0.0),
}
