"""Choosing and placing luminaires."""

from collections.abc import Sequence
from concurrent.futures import Executor

from ..cache import writing_behind
from ..design.brief import Brief, Visibility
from ..design.finding import warnings_of
from ..design.reading.check import check_brief
from ..design.result import Result
from ..errors import InputError
from ..geometry.model import Model
from ..photometry.catalogue import load_catalogue
from ..progress import Progress
from ..transport.renderer import Renderer
from .building.by_type import DesignerByType
from .building.daylighting import add_daylight, hours_with_daylight, led_by_the_best_year
from .building.designer import Designer
from .building.merge import merged
from .building.project import Project, Results
from .building.replacing import Replacer
from .building.within_allowance import Allowance
from .controls import add_controls
from .emergency import EmergencyLighting
from .energy_code import add_compliance
from .existing import ExistingLighting
from .room.choice import Choice, tell_of_products, usable_products
from .room.design import Device
from .stages import Stages

_NOTHING_TO_REPLACE = (
    "There is nothing to replace one for one: the model has no light fixtures that are luminaires. "
    "Link the electrical model, or choose another layout."
)


def optimize(
    model: Model,
    brief: Brief,
    *,
    progress: Progress | None = None,
    visibility: Visibility = "auto",
    renderer: Renderer | None = None,
    executor: Executor | None = None,
) -> Result:
    """The best design and its alternatives. If the limits cannot be met, the closest design and advice.

    The rooms of a building are handed to `executor`, or else to a process for each core.
    """
    check_brief(brief, searching=True)
    stages, emergency, brief = Stages(progress or Progress()), EmergencyLighting(brief, True), brief.in_normal_use
    device, places_anew = Device(visibility, renderer), not brief.is_one_for_one
    with writing_behind(), Project(model, brief, places_anew, stages, device, executor, ahead=True) as project:
        with stages.timed("precompute"):
            stages.begin("Reading the catalogue", 0.04)
            catalogue = load_catalogue(brief.catalogue)
            choice, warnings = usable_products(catalogue, brief)
        if not (brief.goal.aim.fit or any(area.is_lit for cutout in project.cutouts for area in cutout.suite.areas)):
            raise InputError("No zone asks for any light. Give one a preset, an average or a minimum.")
        existing = ExistingLighting(project)
        if brief.is_one_for_one and not existing.seats:
            raise InputError(_NOTHING_TO_REPLACE)
        existing.judge()
        if brief.goal.aim.counts_prices and brief.has_weather:
            project.hours_per_year = hours_with_daylight(project)
        allowance = Allowance(project, choice.prices, lambda again: _designer(again, choice, existing).offers())
        designer = _designer(project, choice, existing)
        offers = allowance.kept_by(designer.offers())
        result = _result(project, offers, choice)
        if (reordered := led_by_the_best_year(result, offers)) is not offers:
            result = _result(project, reordered, choice)
    result.designs = result.designs[: brief.goal.alternatives]
    existing.add_to(result, choice.prices)
    emergency.add_to(result, project, stages)
    add_controls(result, project, stages)
    add_compliance(result, searched=True)
    result.left_out, result.skipped = designer.left_out, catalogue.skipped
    result.findings += designer.notes + allowance.notes + warnings_of("catalogue", warnings)
    tell_of_products(result, choice)
    stages.report("Done", 1.0)
    return result


def _designer(project: Project, choice: Choice, existing: ExistingLighting) -> Designer | Replacer:
    if project.brief.is_one_for_one:
        return Replacer(project, choice, existing.free)
    goal = project.brief.goal
    has_schemes = any(one.scheme for cutout in project.cutouts for one in cutout.suite.mount_surfaces)
    return (DesignerByType if has_schemes and goal.layout == "grid" and not goal.aim.fit else Designer)(project, choice)


def _result(project: Project, offers: Sequence[tuple[str, Results]], choice: Choice) -> Result:
    result = merged(project, offers, choice.prices)
    add_daylight(project, offers, result)
    return result
