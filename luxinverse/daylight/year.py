"""The daylight at a room's points, under the overcast sky and in each hour of a year."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .. import cache
from ..arrays import Array
from ..errors import InputError
from ..geometry.model import Model
from ..transport.gather import Gather
from .coefficients import OVERCAST, Coefficients, coefficients_of, outdoors_of, sunshine
from .dome import CENTRES, GROUND
from .perez import Skies, skies_of
from .weather import Weather

MAX_POINTS = 12_000  # in one job


@dataclass(frozen=True, eq=False)
class Site:
    """What lies outside a room."""

    model: Model | None  # everything that may shade it; None where the room's own model is that
    north: float  # degrees anticlockwise from +Y
    ground: float  # its reflectance
    weather: Weather | None

    @cached_property
    def key(self) -> str:
        model = self.model
        whole = (model.vertices, model.triangles, model.material_of, model.materials) if model else ()
        return cache.digest(*whole, self.north, self.climate_key)

    @cached_property
    def climate_key(self) -> str:
        return cache.digest(*(vars(self.weather).values() if self.weather else ()), self.ground)

    @property
    def skies(self) -> Skies:
        weather = self.weather
        assert weather
        return Skies(**cache.cached("skies", self.climate_key, lambda: skies_of(weather, self.ground)._asdict()))


class Year(NamedTuple):
    """Of the hours that have any daylight."""

    length: int  # all its hours
    hours: Array
    diffuse_lux: Array  # on open ground
    lux: Array  # [point, hour]
    sun_lux: Array  # the part of that which comes straight from the sun
    from_the_sky: Array  # [point, patch]: lux for 1 cd/m², in a straight line
    patches: Array  # towards each, in the room's coordinates


def daylight_at(gather: Gather, own: Model, site: Site) -> tuple[Array, Year | None]:
    """The daylight factor of each sensor in per cent, and its year. `own` is the model that the room was made of."""
    room, sensors = gather.room, gather.sensors
    if len(sensors.points) > MAX_POINTS:
        raise InputError(
            f"Daylight is calculated at no more than {MAX_POINTS:,} points in a room, and this has "
            f"{len(sensors.points):,}. Use a wider spacing."
        )
    outdoors, outdoors_key = outdoors_of(site.model or own, room.geometry, site.north)
    key = cache.digest(room.key, gather.key, outdoors_key, site.ground)
    stored = cache.cached("daylight", key, lambda: coefficients_of(gather, outdoors, site.ground)._asdict())
    straight, reflected = Coefficients(**stored)
    factor = 100.0 * (straight + reflected)[:, OVERCAST].astype(float)
    if not site.weather:
        return factor, None

    skies = site.skies
    shining = np.flatnonzero(skies.sun_lux > 0)

    def trace() -> cache.Arrays:
        return {"shares": sunshine(room.geometry, outdoors, sensors, skies.sun[shining]).astype(np.float16)}

    sun_lux = np.zeros((len(factor), len(skies.hours)), np.float32)
    shares = cache.cached("sunshine", cache.digest(gather.key, outdoors_key, site.climate_key), trace)["shares"]
    sun_lux[:, shining] = shares * skies.sun_lux[shining].astype(np.float32)
    # Reflected sun is soft enough to be taken by patches.
    lux = (straight + reflected)[:, :OVERCAST] @ skies.sky.T + reflected[:, :OVERCAST] @ skies.blurred_sun.T + sun_lux
    view = straight[:, :GROUND], CENTRES @ outdoors.compass @ outdoors.move[:3].T
    return factor, Year(len(site.weather.direct), skies.hours, skies.diffuse_lux, lux, sun_lux, *view)
