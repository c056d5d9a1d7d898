import re
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sample_results import product

from luxinverse.design.brief import Brief, FixtureRule, Goal, Luminaire, Mount, Zone
from luxinverse.design.brief_file import check_brief, read_brief
from luxinverse.design.packing import pack, unpack
from luxinverse.design.reading.keys import KEYS
from luxinverse.design.standards.presets import PRESETS
from luxinverse.errors import InputError
from luxinverse.plan.settings import PlanSettings

ZONE = '[[zone]]\nobject = "Floor"\n'
MOUNT = '[[mount]]\nobject = "Ceiling"\n'
LUMINAIRE = '[[luminaire]]\nfile = "lamps/one.ies"\nposition = [1, 2, 3]\n'
FULL = f"""catalogue = ["lamps"]
maintenance_factor = 0.75  # für das Büro
[reflectance]
"Wand weiß" = 0.5
{MOUNT}within = [[5, 0, 3], [0, 5, 0]]
rotations = [0, 45]
facing = "down"
{ZONE}preset = "office"
{LUMINAIRE}dimming = 0.5
[goal]
layout = "free"
max_luminaires = 8
"""


@pytest.fixture
def read(tmp_path):
    (tmp_path / "room.obj").touch()
    (tmp_path / "lamps").mkdir()
    shutil.copy(product().file, tmp_path / "lamps" / "one.ies")

    def read(text, encoding="utf-8", line_end="\n"):
        path = tmp_path / "brief.toml"
        path.write_bytes(f'scene = "room.obj"\n{text}'.replace("\n", line_end).encode(encoding))
        return read_brief(path)

    return read


def test_a_full_brief(read, tmp_path):
    brief = read(FULL)
    assert (brief.scene, brief.catalogue) == (str(tmp_path / "room.obj"), (str(tmp_path / "lamps"),))
    assert (brief.maintenance_factor, brief.reflectance) == (0.75, {"Wand weiß": 0.5})
    box = ((0, 0, 0), (5, 5, 3))
    assert brief.mounts == (Mount(object="Ceiling", within=box, rotations=(0, 45), facing="down"),)
    limits = {"average": 500, "uniformity": 0.6, "ugr": 19}
    assert brief.zones == (Zone(object="Floor", name="Floor", preset="office", **limits),)
    assert brief.goal == Goal(layout="free", max_luminaires=8)
    (placed,) = brief.luminaires
    assert placed == Luminaire(placed.product, (1, 2, 3), dimming=0.5, locked=True)
    assert placed.product.lumens == product().lumens


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_line_ends_and_decimal_commas_change_nothing(read, encoding, line_end):
    other = read(FULL.replace("0.75", "0,75").replace("0.5", "0,500"), encoding, line_end)
    assert other.luminaires[0].dimming == 0.5
    assert replace(other, luminaires=()) == replace(read(FULL), luminaires=())


def test_a_number_in_quotes_is_a_number(read):
    more = "[[room]]\ncct = 4000\nugr = false\nskip = true\nheight = -0.0\n"
    quoted = re.sub(r"(?<=[ \[])(-?\d[\d.]*|true|false)(?=[,\]\s])", r'"\1"', FULL + more)
    assert quoted.count('"') == FULL.count('"') + 2 * 19
    for text in quoted, quoted.replace('"0.75"', '" 0,75 "').replace('"8"', '"8.0"').replace('"4000"', '"4e3"'):
        assert replace(read(text), luminaires=()) == replace(read(FULL + more), luminaires=())
        assert read(text).luminaires[0].position == (1, 2, 3)


def test_a_file_that_is_no_text_is_refused_without_its_bytes(tmp_path):
    archive = shutil.make_archive(tmp_path / "brief", "zip", Path(__file__).parent / "cases" / "products")
    with pytest.raises(InputError, match="neither a brief") as refusal:
        read_brief(Path(archive).rename(tmp_path / "brief.toml"))
    assert str(refusal.value).isprintable()


def test_links_and_fixtures(read, tmp_path):
    (tmp_path / "electrical.ifc").touch()
    rules = '[[fixture]]\ntype = 1121\nfile = "lamps/one.ies"\n[[fixture]]\nlamp = "Compact fluorescent"\n'
    brief = read(f'links = "electrical.ifc"\n{rules}[goal]\nlayout = "existing"')
    assert (brief.links, brief.goal.layout) == ((str(tmp_path / "electrical.ifc"),), "existing")
    file = str(tmp_path / "lamps" / "one.ies")
    assert brief.fixtures == (FixtureRule(type="1121", file=file), FixtureRule(lamp="compact_fluorescent"))


def test_the_settings_of_a_plan(tmp_path):
    def read(keys):
        (tmp_path / "brief.toml").write_text(f'scene = "floor.DXF"\n[plan]\n{keys}')
        return read_brief(tmp_path / "brief.toml")

    (tmp_path / "floor.DXF").touch()
    brief = read('unit = "MM"\nwalls = "A-WALL*"\nwithin = [[40, 0], [0, 25]]\nheight = 3')
    assert brief.plan == PlanSettings(unit="mm", walls=("A-WALL*",), within=((0, 0), (40, 25)), height=3)
    assert unpack(pack(brief)) == brief
    for keys, cause in ("height = 2700", "in metres"), ("within = [[0, 0], [0, 9]]", "opposite"), ("within = 5", "two"):
        with pytest.raises(InputError, match=f"line 3.*{cause}"):
            read(keys)


def test_no_break_spaces_from_a_web_page_count_as_spaces_outside_names(read):
    assert read('[[zone]]\n\xa0object\xa0=\xa0"Raum\xa01"').zones[0].object == "Raum\xa01"


def test_explicit_keys_beat_the_preset(read):
    (zone,) = read(ZONE + 'preset = "Car park"\naverage = 90\nugr = false\nwall = true').zones
    assert (zone.average, zone.uniformity, zone.ugr, zone.height) == (90, 0.4, None, 0)
    assert (zone.wall, zone.ceiling, zone.cylindrical) == (50, None, None)


def test_every_preset_makes_a_valid_zone(read):
    zones = read("".join(f'{ZONE}preset = "{key}"\n' for key in PRESETS)).zones
    assert [zone.average for zone in zones] == [preset.average for preset in PRESETS.values()]


def test_points_face_up_unless_told_otherwise(read):
    points = "[[zone]]\npoints = [[0, 0, 1], [1, 0, 1]]\n"
    up, sideways = read(points + points + "normals = [[2, 0, 0]]").zones
    assert (up.name, up.normals, sideways.normals) == ("Zone 1", ((0, 0, 1),) * 2, ((1, 0, 0),) * 2)


@pytest.mark.parametrize("aim", [[0, 0, 2], [1, 0, 0], [-3, 0, 0], [0, 1, 0], [1, 1, -1], [1, 0, -0.01]])
def test_any_aim_gets_a_square_frame(read, aim):
    (placed,) = read(f"{LUMINAIRE}aim = {aim}").luminaires
    assert placed.aim == pytest.approx(aim / np.linalg.norm(aim))
    assert (np.linalg.norm(placed.c0), np.dot(placed.aim, placed.c0)) == pytest.approx((1, 0))


def test_a_slanted_c0_keeps_its_plane(read):
    assert read(f"{LUMINAIRE}c0 = [0, 2, 5]").luminaires[0].c0 == pytest.approx((0, 1, 0))


def test_windows_paths_are_understood(read, tmp_path):
    assert read(r"catalogue = 'lamps\one.ies'").catalogue == (str(tmp_path / "lamps" / "one.ies"),)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("catalog = []", 2, 'Did you mean "catalogue"'),
        ("[[zones]]", 2, 'Did you mean "zone"'),
        (ZONE + ZONE + "avrage = 5", 6, 'zone 2: unknown key "avrage". Did you mean "average"'),
        (ZONE + "seed = 1", 4, "belongs at the top"),
        (ZONE + "max_types = 1", 4, "belongs under [goal]"),
        (ZONE + 'preset = "ofice"', 4, 'Did you mean "office"'),
        ('[goal]\nminimize = "watts"', 3, "power, cost, variation, difference"),
        (ZONE + "uniformity = 60", 4, "For 60 %, write 0.6"),
        (ZONE + "average = nan", 4, "average is nan"),
        (ZONE + "average = 1,000", 4, "Write 1000 or 1.000"),
        (ZONE + "average = 500 lx", 4, "no unit"),
        (ZONE + 'average = "500 lx"', 4, "must be a number"),
        (ZONE + 'average = "nan"', 4, "must be a number"),
        (ZONE + 'average = "1,000"', 4, "Write 1000 or 1.000"),
        ('[plan]\nunit = "mm"', 2, "for a 2D drawing"),
        ('links = ["gone.ifc"]', 2, "does not exist"),
        ('[[fixture]]\nlamp = "neon"', 3, "lamp cannot be"),
        ("[[fixture]]\nwatts = -5", 3, "must be from"),
        (ZONE + "average = 1" + "0" * 400, 4, "must be a number"),
        (ZONE + "minimum = 500\nmaximum = 300", 5, "minimum 500 lx is above maximum 300 lx"),
        (ZONE + 'preset = "office"\nmaximum = 300', 5, "contradict"),
        (ZONE + "wall = true", 4, "needs a preset"),
        (ZONE + "spacing = 0", 4, "more than 0"),
        (ZONE + "points = [[0, 0, 0]]", 4, "not both"),
        ("[[zone]]\naverage = 5", 2, "object is missing"),
        ("[[zone]]\npoints = [[0, 0, inf]]", 3, "finite"),
        ("[[zone]]\npoints = [[0, 0, 0]]\ntarget = [1, 2]", 4, "2 values for 1"),
        ("[[zone]]\npoints = [[0, 0, 0]]\nnormals = [[0, 0, 0]]", 4, "not all zero"),
        (MOUNT + "rotations = []", 4, "such as [0, 90]"),
        (MOUNT + "aim = [0, 0,5, 1]", 4, "decimals need a point"),
        (MOUNT + "facing = down", 4, "in quotes"),
        (LUMINAIRE + "aim = [0, 1, 0]\nc0 = [0, -2, 0]", 6, "c0 lies along aim"),
        ('[[luminaire]]\nfile = "room.obj"\nposition = [0, 0, 0]', 3, "room.obj"),
        ('[[luminaire]]\nfile = "lamps/one.ies"', 2, "position is missing"),
        ("[reflectance]\nwall = 1.5", 3, "from 0 to 1"),
        ("[goal]\nmax_luminaires = 2.5", 3, "whole number"),
        ("[goal]\nmax_luminaires = 1000000", 3, "from 1 to 2000"),
        ("[[goal]]", 2, "one table"),
        ("point_sources = True", 2, "lower case"),
        ('catalogue = ["nowhere"]', 2, "nowhere does not exist"),
        (r'catalogue = ["C:\Users"]', 2, "paths with /"),
        (r'catalogue = ["lamps\new"]', 2, "paths with /"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_errors_name_file_line_and_cause(read, text, line, words):
    with pytest.raises(InputError) as caught:
        read(text)
    assert f"brief.toml, line {line}: " in str(caught.value)
    assert words in str(caught.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [("a = " + "[" * 5000, "nested"), (LUMINAIRE * 2001, "limit is 2,000"), ("#" * 17_000_000, "too large")],
    ids=["nesting", "luminaires", "bytes"],
)
def test_sizes_are_limited(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_any_value_of_any_key_gives_a_brief_or_a_named_error(read):
    starts = {"": "", "zone": ZONE, "mount": MOUNT, "luminaire": LUMINAIRE, "goal": "[goal]\n"}
    values = ["-1", "0", "inf", "true", '""', "[]", "[[]]", "[1, 2, 3]", '["a"]', "{a = 1}", "2020-01-01"]
    faults = []
    for table, start in starts.items():
        for text in (f"{start}{key} = {value}" for key in KEYS[table] for value in values):
            try:
                check_brief(read(text))
            except InputError as error:
                faults.append(str(error))
    assert faults and all("brief.toml" in fault for fault in faults)


@pytest.mark.parametrize(
    ("goal", "words"),
    [
        (Goal(max_luminaires=1), "2 are already placed"),
        (Goal(minimize="difference"), "needs a target"),
    ],
)
def test_only_a_search_needs_a_goal_that_can_be_pursued(goal, words):
    brief = Brief(goal=goal, luminaires=(Luminaire(product(), (0, 0, 0)),) * 2)
    check_brief(brief)
    with pytest.raises(InputError, match=words):
        check_brief(brief, searching=True)


def test_the_benchmark_briefs_read(shared):
    briefs = [read_brief(path) for path in (shared / "briefs").glob("*.toml")]
    assert briefs and all(brief.mounts and brief.zones and Path(brief.scene).is_file() for brief in briefs)


def test_a_mount_and_a_room_say_which_products_they_take(read):
    keys = 'kinds = ["Panel", "wall washer"]\nmounting = "pendant"\ncri = 90\nhang_at = 2.6\nmodule_origin = [1, 2]\n'
    brief = read(f"{MOUNT}{keys}cct = 4000\n[[room]]\n{keys}cct = [3000, 4000]\npower_density = 6\n")
    asked = {"kinds": ("panel", "wall_washer"), "mounting": "pendant", "cri": 90, "hang_at": 2.6}
    assert brief.mounts == (Mount(object="Ceiling", cct=(4000, 4000), module_origin=(1, 2), **asked),)
    assert brief.rooms[0].mount == {**asked, "cct": (3000, 4000), "module_origin": (1, 2)}
    assert brief.rooms[0].limits == {"power_density": 6}
    assert read("[[room]]\npower_density = false\n").rooms[0].limits == {"power_density": None}


def test_a_product_may_stand_on_the_floor_but_a_ceiling_carries_none_that_does(read):
    brief = read('catalogue = ["lamps"]\n[[product]]\nfile = "one.ies"\nmounting = "Standing"\n')
    assert brief.corrections[0].mounting == "standing"
    for table in MOUNT, "[[room]]\n":
        with pytest.raises(InputError, match=r"mounting.*standing"):
            read(f'{table}mounting = "standing"\n')


def test_corrections_reach_the_luminaires_that_are_placed(read):
    brief = read(f'catalogue = ["lamps"]\n{LUMINAIRE}[[product]]\nfile = "one.ies"\nwatts = 31\nlumens = 1234\n')
    placed = brief.luminaires[0].product
    assert (brief.corrections[0].file, placed.watts, placed.lumens) == (placed.file, 31, pytest.approx(1234))


def test_a_room_type_may_name_its_product_by_path_or_by_name(read):
    fixed = read('[product_for]\noffice = "lamps/one.ies"\n"store room" = "Generic linear opal 2500 lm"\n').product_for
    assert {preset: Path(file).name for preset, file in fixed.items()} == {
        "office": "one.ies",
        "store_room": "generic_linear_opal_2500_lm.ies",
    }


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (MOUNT + 'kinds = ["pannel"]', 'line 4.*Did you mean "panel"'),
        (MOUNT + "kinds = [1]", "line 4.*a list of kinds"),
        (MOUNT + 'mounting = "glued"', "line 4.*mounting cannot be"),
        (MOUNT + "cct = [4000, 3000]", "line 4.*lowest colour temperature and then"),
        (MOUNT + "cct = 40", "line 4.*must be from 1500"),
        (MOUNT + 'cct = "warm"', "line 4.*a number of kelvin"),
        (MOUNT + "module_origin = [0, 0, 0]", "line 4.*two numbers"),
        (MOUNT + "module_origin = [0, nan]", "line 4.*finite"),
        (MOUNT + 'mounting = "recessed"\nhang_at = 2', "line 5.*for pendants"),
        ("[[room]]\ncri = 120", "line 3.*from 0 to 100"),
        (ZONE + "power_density = -1", "line 4.*power_density"),
        ("[goal]\nmax_building_types = 0", "line 3.*max_building_types"),
        ("[[product]]\nwatts = 3", "line 2.*file is missing"),
        ('[[product]]\nfile = "lamps/one.ies"', "line 3.*nothing to correct"),
        ('[[product]]\nfile = "lamps/one.ies"\nwatts = 0', "line 4.*watts is 0"),
        ('[[product]]\nfile = "none.ies"\nwatts = 3', "line 3.*no product of the catalogue"),
        ('[product_for]\nofice = "lamps/one.ies"', 'line 3.*Did you mean "office"'),
        ('exclude = ["lamps/one.ies"]\n[product_for]\noffice = "lamps/one.ies"', "line 4.*also excluded"),
    ],
)
def test_faults_about_products_name_their_line_and_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text + "\n")
