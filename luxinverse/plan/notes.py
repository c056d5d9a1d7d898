"""Saying what was guessed about a drawing, and which setting overrules it."""

from collections import Counter
from collections.abc import Iterator

from .plan import Drawing, Layer, Plan
from .raising import HEAD_M, SILL_M
from .roles import listed
from .settings import PlanSettings
from .unfolding import Unfolded
from .units import NAMES

_MOST = 8
_OFF_ITS_LABEL = 0.2


def on_unit(plan: Plan, sign: str) -> Iterator[str]:
    if not sign:
        return
    if plan.unit == plan.stated_unit:
        yield f"The drawing is in {NAMES[plan.unit]}, as its header says. If not, give [plan] unit."
    else:
        header = f"says {NAMES[plan.stated_unit]}" if plan.stated_unit else "gives no unit"
        yield f"The drawing's header {header}; by {sign} it is in {NAMES[plan.unit]}. If not, give [plan] unit."


def on_file(unfolded: Unfolded) -> Iterator[str]:
    if unfolded.hidden:
        yield f"These layers are frozen or off, and were left out: {listed(sorted(unfolded.hidden), _MOST)}."
    if unfolded.missing:
        yield f"The drawing refers to others, which were not read: {listed(unfolded.missing, _MOST)}. Bind them to it."
    if unfolded.faulty:
        yield f"{unfolded.faulty:,} of the drawing's entities could not be read, and were left out."


def on_layers(layers: list[Layer], settings: PlanSettings) -> Iterator[str]:
    parts = [
        f"{words} {listed(names, _MOST)}"
        for role, words in (
            ("walls", "walls on"),
            ("doors", "doors on"),
            ("windows", "windows on"),
            ("labels", "labels on"),
            ("furniture", "furniture on"),
            ("mixed", "and, told apart by their shapes, the lines on"),
        )
        if getattr(settings, role, None) is None and (names := [one.name for one in layers if one.role == role])
    ]
    if parts:
        found = "; ".join(parts).removeprefix("and, ")
        yield f"Layers were guessed: {found}. [plan] walls, doors, windows, labels and furniture name others."


def on_drawings(drawings: list[Drawing], settings: PlanSettings) -> Iterator[str]:
    if len(drawings) < 2 or settings.within:
        return
    chosen = [one for one in drawings if one.chosen]
    if len(chosen) > 1:
        boxes = " or ".join(f"{_box(one)} ({one.rooms} rooms)" for one in chosen[:_MOST])
        yield f"The sheet has {len(chosen)} plans, raised side by side. For one, give [plan] within = {boxes}."
    if left := [one for one in drawings if not one.chosen]:
        boxes = " or ".join(map(_box, left[:3]))
        yield (
            "Drawings titled as sections or elevations, or with no doors and no labels, were left out. "
            f"If one is a plan, give [plan] within = {boxes}."
        )


def on_raising(plan: Plan, settings: PlanSettings, windows_are_guessed: bool, unwalled: list[str]) -> Iterator[str]:
    counts = Counter(one.kind for one in plan.openings)
    height = f"Rooms were raised to {plan.height:g} m" + ("" if settings.height else " ([plan] height)")
    yield (
        f"A plan gives no heights or colours. {height}, with doors of {HEAD_M:g} m, windows from {SILL_M:g} to "
        f"{HEAD_M:g} m and standard finishes. Doors: {counts['door']}. Open doorways: {counts['passage']}. "
        f"Windows: {counts['window']}. Pieces of furniture: {len(plan.furniture)}."
    )
    if windows_are_guessed and counts["window"]:
        yield "No layer or block is named as windows, so they were told by their lines. Check them for daylight."
    if unwalled:
        yield f"These rooms are drawn open to the outside, and were shut with a wall: {listed(unwalled, _MOST)}."
    off = [
        f"{room.name} ({room.outline.area:.0f} m², labelled {room.stated_m2:.0f})"
        for room in plan.rooms
        if room.stated_m2 and abs(room.outline.area / room.stated_m2 - 1) > _OFF_ITS_LABEL
    ]
    if off:
        yield f"These rooms differ from the area that their label gives: {listed(off, _MOST)}."


def on_labels(lost: list[str]) -> Iterator[str]:
    if lost:
        yield (
            f"No closed room was found at these labels, so nothing is lit there: {listed(lost, _MOST)}. "
            "Check [plan] walls."
        )


def _box(drawing: Drawing) -> str:
    return str([list(corner) for corner in drawing.within])
