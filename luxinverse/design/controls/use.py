"""How a building and each of its rooms are used and switched, as far as that is known before there is a design."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...arrays import Array
from ...building.room import Room, Task
from ..brief import Brief, EnergySettings
from ..codes.mandatory import Mandatory, mandatory_controls
from ..rooms.uses import use_of
from ..schemes.scheme import Scheme
from ..schemes.scheme_file import read_schemes
from .hours import USES, guessed_building, hours_of_use
from .records import SENSED, Switching

# The figures of EN 15193-1, none of which has a source.
_FOC: dict[Switching, float] = {"manual": 1.0, "timed": 0.95, "presence": 0.9, "absence": 0.8}
MOST_SWITCHED_M2 = 30.0  # an absence saves nothing where more than this goes on and off together
_OFFICES = ("office", "cad", "technical_drawing")
_ALONE, _SHARED, _OPEN_PLAN_SENSED = 0.4, 0.3, 0.2  # FA of an office; the last with a sensor for each person
_MOST_SHARING = 6
_A_PERSON_M2 = 10.0


def occupancy_factor(switching: Switching, absence: float) -> float:
    """Fo, of luminaires that are switched in small enough groups."""
    if switching == "central":
        return 1.0
    foc = _FOC[switching]
    return min(1 - (1 - foc) * absence / 0.2, foc + 0.2 - absence, (7 - 10 * foc) * (absence - 1))


@dataclass(frozen=True, eq=False)
class RoomUse:
    room: Room
    scheme: Scheme
    switching: Switching
    group_m2: float  # the most that is to switch together
    usual_absence: float  # FA
    mandatory: Mandatory

    def absence(self, sensors: int) -> float:
        is_sensed_closely = self.room.preset in _OFFICES and sensors * _A_PERSON_M2 >= self.room.area_m2
        return self.usual_absence or _OPEN_PLAN_SENSED * is_sensed_closely

    def factor(self, switching: Switching, switched_m2: float, sensors: int = 0) -> float:
        """Fo, where so much goes on and off together."""
        if switched_m2 > MOST_SWITCHED_M2 + 1e-6 and self.room.preset != "meeting_room":
            return 1.0
        return occupancy_factor(switching, self.absence(sensors))

    @property
    def expected_factor(self) -> float:
        return self.factor(self.switching, min(self.group_m2, self.room.area_m2))


class Use:
    def __init__(self, brief: Brief, asked: EnergySettings, rooms: Sequence[Room], is_day: Array | None = None) -> None:
        """`rooms` have the presets that they are lit to. `is_day` is as for `hours_of_use`."""
        self.asked = asked
        self.building = asked.building or guessed_building(rooms)
        self.hours = hours_of_use(brief, self.building, is_day)
        self.constant_factor = 1 - (1 - brief.maintenance_factor) / 2 if asked.constant_illuminance else 1.0  # Fc
        schemes, kind = read_schemes(brief.schemes), use_of(rooms)
        mandatory = mandatory_controls(asked.code, rooms)
        self.rooms: Mapping[str, RoomUse] = {
            room.name: self._of(room, schemes.of(room.preset, kind, _tasks(room), ceiling), mandatory[room.name])
            for room in rooms
            for ceiling in [room.ceiling.type if room.ceiling else ""]
        }

    def share(self, room: str) -> float:
        """Of their power over the hours of use, what a room's luminaires are expected to draw but for daylight."""
        own = self.rooms.get(room)
        return self.constant_factor * own.expected_factor if own and not own.room.outdoors else 1.0

    def mean_share(self, some: Iterable[Room | None]) -> float:
        rooms = list(filter(None, some))
        area_m2 = sum(room.area_m2 for room in rooms)
        return sum(self.share(room.name) * room.area_m2 for room in rooms) / area_m2 if area_m2 else 1.0

    def _of(self, room: Room, scheme: Scheme, mandatory: Mandatory) -> RoomUse:
        at_home = self.building == "home"
        if room.outdoors:
            return RoomUse(room, scheme, "manual" if at_home else "central", math.inf, 0.0, mandatory)
        switching = _under_a_code(scheme.switching_at_home if at_home else scheme.switching, mandatory)
        if switching in SENSED and self.asked.occupancy == "none":
            switching = "timed" if mandatory.shut_off else "manual"
        group_m2 = min(scheme.group_area, mandatory.largest_zone_m2 or math.inf)
        return RoomUse(room, scheme, switching, group_m2, self._absence(room), mandatory)

    def _absence(self, room: Room) -> float:
        if room.preset in _OFFICES:
            people = _tasks(room).count("desk") or max(round(room.area_m2 / _A_PERSON_M2), 1)
            return _ALONE if people == 1 else _SHARED if people <= _MOST_SHARING else 0.0
        return float((USES["absence"] | USES["absence_in"].get(self.building, {})).get(room.preset, 0.0))


def _under_a_code(switching: Switching, asked: Mandatory) -> Switching:
    """The scheme's own, or else the nearest to it that the code allows."""
    if switching in SENSED or asked.full_off or asked.partial_off or asked.largest_zone_m2:
        return "absence" if asked.manual_on or switching == "absence" else "presence"
    if (asked.shut_off and switching == "manual") or (asked.manual_on and switching == "central"):
        return "timed"
    return switching


def _tasks(room: Room) -> list[Task]:
    return [task for task in room.tasks if not task.dismissed]
