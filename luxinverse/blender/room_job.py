"""Finding the rooms: to the end for a script, or in the worker for the panel."""

from typing import Any

from ..design.brief import Brief, RoomRule, TaskRule, brief_for_rooms
from ..design.finding import texts
from ..design.standards.presets import STANDARDS
from ..errors import Cancelled, InputError
from ..steps import Steps
from ..worker.tasks import OpenTop, find_open_tops, find_rooms
from . import job
from .state import rooms, survey, tasks
from .state.properties import FORMAT
from .state.room_rules import add_rule, read_rule


def find(run: job.Run | None, context: Any, edit: RoomRule | TaskRule | None = None) -> Steps[str]:
    """List the rooms, here if there is no `run`. An `edit` joins the rules only if it can be carried out."""
    uid, rules = context.scene.session_uid, _rules(context)
    model, _ = yield from survey.read_room(context)
    brief = _brief(context.scene.luxinverse, rules, edit)
    if run:
        run.report("Finding the rooms", 0.1)
        found, findings = yield from job.worker.find_rooms(model, brief, run)
        yield from job.until_idle(context)
        if context.scene.session_uid != uid or _rules(context) != rules:
            raise Cancelled("The rooms were edited meanwhile, or another scene was chosen. Try again.")
    else:
        found, findings = find_rooms(model, brief)
    for finding in (one for one in findings if isinstance(edit, RoomRule) and one.rule == len(brief.rooms)):
        if finding.code == "rule_not_followed":
            raise InputError(f"Nothing was changed: {finding.words[-1]}")
        raise InputError("That room is no longer in the model. Find the rooms again.")
    context.scene.luxinverse.model.lacks_ceilings = roofless = any(one.code == "no_ceiling" for one in findings)
    if not found:
        raise InputError(
            "No room was found, as the floors have walls but no ceiling. Press Add Ceilings."
            if roofless
            else "No room was found. A room needs a floor, walls and a ceiling that all show in renders, at their real "
            "size. Outdoors, or in an open model, use Marked Surfaces or Draw a Room."
        )
    settings = context.scene.luxinverse
    settings.format = FORMAT
    if not rules:  # rooms have defaults of their own, for what the user has not chosen
        settings.finishes, settings.standard = brief.finishes, brief.standard
        if not settings.goal.is_property_set("minimize"):
            settings.goal.minimize = brief_for_rooms().goal.minimize
    for rule in brief.rooms[len(rules) :]:
        add_rule(settings.rooms, rule)
    tasks.add_rules(settings.tasks, [edit] if isinstance(edit, TaskRule) else [])
    rooms.fill(settings.building, found)
    settings.building.warnings = "\n".join(texts(findings))
    return rooms.census(settings.building)


def open_tops(run: job.Run | None, context: Any) -> Steps[list[OpenTop]]:
    """Where the model lacks ceilings."""
    uid, (model, _) = context.scene.session_uid, (yield from survey.read_room(context))
    brief = _brief(context.scene.luxinverse, [], None)
    if not run:
        return find_open_tops(model, brief)
    run.report("Looking for rooms with no ceiling", 0.1)
    found = yield from job.worker.find_open_tops(model, brief, run)
    yield from job.until_idle(context)
    if context.scene.session_uid != uid:
        raise Cancelled("Another scene was chosen meanwhile. Try again.")
    return found


def forget(settings: Any) -> None:
    settings.rooms.clear()
    settings.tasks.clear()
    settings.building.rooms.clear()
    settings.building.warnings = ""


def _rules(context: Any) -> list[RoomRule]:
    return list(map(read_rule, context.scene.luxinverse.rooms))


def _brief(settings: Any, rules: list[RoomRule], edit: RoomRule | TaskRule | None) -> Brief:
    """The finishes decide which materials are warned of. Rooms have defaults of their own, until the user chooses."""
    finishes, standard = (
        getattr(settings if rules or settings.is_property_set(key) else brief_for_rooms(), key)
        for key in ("finishes", "standard")
    )
    rooms = (*(rules or [RoomRule()]), *([edit] if isinstance(edit, RoomRule) else []))
    changes = (*tasks.read_rules(settings.tasks), *([edit] if isinstance(edit, TaskRule) else []))
    return Brief(
        finishes=finishes, standard=standard, rooms=rooms, tasks=changes if STANDARDS[standard].is_whole else ()
    )
