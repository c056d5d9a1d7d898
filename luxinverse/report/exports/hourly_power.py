"""hourly_power.csv: the mean watts of each room in each hour of the year."""

import csv
from pathlib import Path

import numpy as np

from ...daylight.weather import days_of
from ...design.result import Result
from ...errors import InputError
from ...files import replacing
from .schedule import text_cell


def write_hourly_power(result: Result, path: str | Path, design: int = 0) -> None:
    """Hours count as in a weather file: hour 1 is from midnight to 1:00, standard time."""
    energy = result.designs[design].energy
    if not (energy and result.daylight):
        raise InputError("This result has no hourly power. That needs a weather file for the daylight.")
    hours = result.daylight.year_hours
    names = list(dict.fromkeys([*(room.name for room in result.rooms if not room.skipped), *energy.watts]))
    watts = np.reshape([energy.watts.get(name, np.zeros(hours)) for name in names], (-1, hours)).T.astype(float)
    times = ((day.month, day.day, hour) for day in days_of(hours) for hour in range(1, 25))
    figures = np.column_stack([watts.sum(axis=1), watts]).round(2).tolist()
    with replacing(Path(path)) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["month", "day", "hour", "total", *(text_cell(name or "Outside the rooms") for name in names)])
        writer.writerows([*time, *row] for time, row in zip(times, figures, strict=True))
