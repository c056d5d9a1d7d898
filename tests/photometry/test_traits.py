"""Kinds, mountings and colours: from words, from shapes, and against a model-labelled sample of makers' files.

`model_labelled_traits.csv` was labelled by a language model from each file's header, size and beam, before it
saw the reader's answers. "a|b" allows either, "?" is a trait that it could not tell, and an empty cell is a
figure that the header does not give. Run with -s to see the counts.
"""

import csv
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from photometric_samples import GAMMA, ies, lambertian, ldt

from luxinverse import cache
from luxinverse.design.products.suitability import kinds_for, unsuited
from luxinverse.design.standards.presets import PRESETS
from luxinverse.photometry.catalogue import load_catalogue, read_product
from luxinverse.photometry.eulumdat import read_eulumdat
from luxinverse.photometry.ies import read_ies
from luxinverse.photometry.ies_writer import write_ies
from luxinverse.photometry.vocabulary import cct_named, cri_named

PANEL, SMALL, STRIP = (0.56, 0.56, 0), (-0.15, -0.15, 0), (0.06, 1.2, 0)
NO_FILTER = {"kinds": None, "mountings": None, "cct": None, "cri": None}


def described(text="", size=PANEL, more="", **options):
    return read_ies(ies(keywords=f"[LUMINAIRE] {text}\n{more}", size=size, **options), "/a.ies")


@pytest.mark.parametrize(
    ("text", "size", "kind", "mounting"),
    [
        ("Lensed troffer with linear prisms", PANEL, "panel", "recessed"),
        ("Narrow troffer", STRIP, "linear", "recessed"),
        ("Surface-mounted downlight", SMALL, "downlight", "surface"),
        ("Downlight with wall-wash kicker", SMALL, "wall_washer", None),
        ("Track head", SMALL, "spot", "track"),
        ("LED wall pack", SMALL, "flood", "wall"),
        ("Suspended aisle lighter", STRIP, "high_bay", "pendant"),
        ("Wall bracket, downlight only", STRIP, "linear", "wall"),
        ("Under-cabinet strip", STRIP, "other", None),
        ("Sicherheitsleuchte, Deckenanbau", SMALL, "emergency", "surface"),
        ("Einbaustrahler", SMALL, "downlight", "recessed"),
        ("Panel with emergency battery", PANEL, "panel", "recessed"),
        ("Panel, non-emergency", PANEL, "panel", "recessed"),
        ("Straßenleuchte", SMALL, "flood", "pole"),
    ],
)
def test_words_give_the_kind_and_the_mounting(text, size, kind, mounting):
    one = described(text, size)
    assert (one.kind, one.mounting) == (kind, mounting)


def test_a_luminaire_measured_on_its_battery_is_an_emergency_one():
    assert described("High bay with emergency battery", multiplier=0.3).kind == "emergency"


def test_without_words_shape_and_beam_decide():
    narrow, far = lambertian() ** 30 / 1000**29, np.array([[200, 220, 300, 500, 900, 300, 0]])
    assert [described(size=size).kind for size in (PANEL, SMALL, STRIP)] == ["panel", "downlight", "linear"]
    assert described(size=(-0.07, 0, 0), candela=narrow).kind == "spot"
    assert described(size=(-0.3, 0, 0), multiplier=6).kind == "high_bay"
    assert described(size=SMALL, candela=far).mounting == "pole"
    assert described(size=SMALL, candela=lambertian()[:, ::-1], gamma=GAMMA + 90).kind == "other"
    unknown = described(size=(0, 0, 0))
    assert (unknown.kind, unknown.mounting, unknown.mountings, unknown.cct, unknown.cri) == (
        None,
        None,
        set(),
        None,
        None,
    )


@pytest.mark.parametrize(
    ("text", "cct", "cri"),
    [
        ("4000 lumens, 3500K", 3500, None),
        ("35K 90CRI", 3500, 90),
        ("LED66S/940", 4000, 90),
        ("LP835, 5.000 K, Ra>90", 5000, 90),
        ("CRI: 80+ warm white", 3000, 80),
        ("850 lm, L840, 600x830, 750mm, 12840", None, None),
    ],
)
def test_colour_in_text(text, cct, cri):
    assert (cct_named(text), cri_named(text)) == (cct, cri)


@pytest.mark.parametrize(
    ("fields", "cct", "cri"),
    [(("ww/3000", "1B"), 3000, 80), (("830", ""), 3000, 80), (("4000K", ">90"), 4000, 90), (("0", "0"), None, None)],
)
def test_colour_in_eulumdat_fields(fields, cct, cri):
    (one,) = read_eulumdat(ldt(sets=((1, "LED", 2000, *fields, 20),)), "/a.ldt")
    assert (one.cct, one.cri) == (cct, cri)


def test_traits_survive_the_cache_and_a_written_file(tmp_path):
    def traits(one):
        return one.kind, one.mounting, one.mountings, one.cct, one.cri

    one = described("Batten 830", STRIP, "[_MOUNTING] Wall / ceiling")
    (tmp_path / "a.ies").write_text(write_ies(one))
    load_catalogue([str(tmp_path)])
    cache.forget()
    (again,) = load_catalogue([str(tmp_path)]).products
    assert traits(again) == traits(one) == ("linear", "wall", {"wall", "surface"}, 3000, 80)


def test_the_generic_range_has_something_for_every_preset():
    products = load_catalogue([]).products
    assert all(one.kind and one.mounting and one.cct and one.cri for one in products)
    for preset in PRESETS:
        assert any(not unsuited(one, **NO_FILTER | {"kinds": kinds_for(preset, False)}) for one in products)


def test_what_is_unsuited():
    emergency, unknown = described("Exit sign"), described(size=(0, 0, 0))
    panel = described("Troffer 4100K CRI 80")
    assert unsuited(emergency, **NO_FILTER) == "an emergency luminaire"
    assert unsuited(emergency, **NO_FILTER | {"kinds": {"emergency"}}) is None
    assert unsuited(panel, kinds={"panel"}, mountings={"recessed", "wall"}, cct=(4000, 4000), cri=80) is None
    for fault in ({"kinds": {"spot"}}, {"mountings": {"pendant"}}, {"cct": (2700, 3500)}, {"cri": 90}):
        assert unsuited(panel, **NO_FILTER | fault)
    usual = NO_FILTER | {"kinds": {"panel"}, "mountings": {"recessed"}}
    assert unsuited(unknown, **usual) is None
    for asked in ({"asked": {"kind"}}, {"asked": {"mounting"}}, {"cct": (3000, 4000)}, {"cri": 80}):
        assert "unknown" in unsuited(unknown, **usual | asked)


def verdict(label, answer):
    if label == "?":
        return "unlabelled"
    if answer is None:
        return "unknown" if label else "right"
    return "right" if (f"{answer:g}" if isinstance(answer, float) else answer) in label.split("|") else "wrong"


@pytest.mark.parametrize(("folder", "least_right", "most_wrong"), [("catalogue", 0.85, 0.08), ("awkward", 0.5, 0.3)])
def test_against_the_model_labelled_sample(shared, folder, least_right, most_wrong):
    with (Path(__file__).parent / "model_labelled_traits.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["file"].startswith(folder)]
    products = [read_product(str(shared / "photometry" / row["file"])) for row in rows]
    for trait in ("kind", "mounting", "cct", "cri"):
        counts = Counter(verdict(row[trait], getattr(one, trait)) for row, one in zip(rows, products, strict=True))
        print(folder, trait, dict(counts))
        labelled = len(rows) - counts["unlabelled"]
        assert counts["right"] >= least_right * labelled and counts["wrong"] <= most_wrong * labelled, trait
