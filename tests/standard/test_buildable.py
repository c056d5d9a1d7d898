"""A luminaire that cannot be built fails its room, whoever placed it."""

import pytest
from shapely import box as rect

from luxinverse.design.brief import Luminaire
from luxinverse.design.mounting import faults
from tests.building.plans import level, nameless, storey
from tests.standard.furnished import array, checks, designed, judged, product_named

PLAN = rect(0, 0, 6, 4)
PANELS = array("panel_600_low-glare_3500")


def under_a_void():
    return nameless(storey([PLAN], height=4.3), {"ceiling": level(PLAN, 2.8)})


@pytest.mark.parametrize(
    ("words", "position", "fault"),
    [
        ("downlight_opal_600", (-0.1, 2, 2.5), faults.IN_A_SOLID),
        ("panel_600_opal", (0.1, 2, 2.78), faults.THROUGH_A_WALL),
        ("panel_600_opal", (2, 2, 4.25), faults.OVER_THE_CEILING),
        ("panel_600_opal", (3.2, 1.1, 2.78), faults.IN_ANOTHER),
        ("panel_600_opal", (2, 2, 2.2), faults.IN_MID_AIR),
    ],
)
def test_it_fails_under_the_standard_and_is_warned_of_without(words, position, fault):
    lamps = [*PANELS, Luminaire(product_named(words), position)]
    design = judged(under_a_void(), lamps).best
    assert not checks(design.zones[0])["buildable"].met
    for one in design, judged(under_a_void(), lamps, standard="basic").best:
        (finding,) = (finding for finding in one.findings if finding.code == "unbuildable")
        assert fault in finding.text


def test_a_pendant_may_hang_and_panels_may_touch():
    more = Luminaire(product_named("pendant_30"), (2, 2, 2.2)), Luminaire(PANELS[0].product, (3.6, 1, 2.78))
    assert checks(judged(under_a_void(), PANELS + more).best.zones[0])["buildable"].met


def test_the_search_keeps_out_of_a_void_that_a_gap_in_the_ceiling_opens():
    model = nameless(storey([PLAN], height=4.3), {"ceiling": level(PLAN - rect(0, 0, 6, 0.15), 2.5)})
    design = designed(model).best
    assert design.feasible
    assert max(one.position[2] for one in design.luminaires) < 2.5


def test_a_locked_luminaire_that_cannot_be_built_fails_the_design_around_it():
    design = designed(under_a_void(), luminaires=(Luminaire(PANELS[0].product, (2, 2, 2.2)),)).best
    assert not design.feasible
    assert checks(design.zones[0])["average"].met
