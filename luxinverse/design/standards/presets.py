"""Starting values by room type, second-hand or our own: docs/presets.md says which. No proof of compliance."""

from dataclasses import dataclass

WORK_PLANE_M = 0.8


@dataclass(frozen=True)
class Preset:
    """A preset sets `average`, `uniformity`, `ugr` and `height`; its other figures are recommendations."""

    label: str
    average: float
    uniformity: float
    ugr: float | None  # homes and outdoor areas have no such limit
    cylindrical: float | None = None
    wall: float | None = None
    ceiling: float | None = None
    height: float = WORK_PLANE_M  # above a floor; 0 where the light is judged on the surface itself


# A .blend file stores a preset by its position: add new ones at the end.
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
    "living_room": Preset("Living room", 150, 0.3, None),
    "bedroom": Preset("Bedroom", 100, 0.3, None),
    "home_kitchen": Preset("Home kitchen", 300, 0.4, None),
    "bathroom": Preset("Bathroom", 200, 0.4, None),
    "home_office": Preset("Home office", 300, 0.4, None),
    "utility_room": Preset("Utility room", 150, 0.4, None),
    "garage": Preset("Home garage", 100, 0.3, None, height=0.0),
    "laboratory": Preset("Laboratory", 500, 0.6, 19),
    "plant_room": Preset("Plant room", 200, 0.4, 25),
    "workshop": Preset("Workshop", 300, 0.6, 22),
    "changing_room": Preset("Changing room", 200, 0.4, 25),
    "break_room": Preset("Break room, kitchenette", 200, 0.4, 22),
    "waiting_room": Preset("Waiting room, lounge", 200, 0.4, 22),
    "sports_hall": Preset("Sports hall", 300, 0.6, 22, height=0.0),
    "rack_aisle": Preset("Rack aisle", 150, 0.4, 25, height=0.0),
    "outdoor_car_park": Preset("Outdoor car park", 10, 0.25, None, height=0.0),
}
