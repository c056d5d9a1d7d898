"""The files of tests/cases/products, each with its right answer. tests/blender/test_product_jobs.py runs the briefs."""

import json
from pathlib import Path

import pytest

from luxinverse.cli import main
from luxinverse.design.brief import Brief, Correction
from luxinverse.design.measure.ugr_table import projected_area, room_ugr
from luxinverse.design.products.prices import read_prices
from luxinverse.engine.room.choice import usable_products
from luxinverse.errors import InputError
from luxinverse.photometry.catalogue import load_catalogue, read_product
from luxinverse.photometry.ies import read_ies
from luxinverse.photometry.ies_writer import write_ies

CASES = Path(__file__).parent.parent / "cases" / "products"


def product(name):
    return read_product(str(CASES / name))


def usable(folder, **brief):
    return usable_products(load_catalogue([str(CASES / folder)]), Brief(**brief))


def inspected(name, capsys):
    assert main(["inspect", str(CASES / name), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_flux_that_contradicts_the_header():
    assert "8977 lm, more than the 3000 lm" in product("ldt_flux/factor_twice.ldt").warnings[0]
    assert "ratio of 60 %, but its table gives 100 %" in product("ldt_flux/ratio_60.ldt").warnings[0]
    choice, _ = usable("ldt_flux")
    assert [Path(one.file).name for one in choice.products] == ["ratio_60.ldt"]
    assert choice.left_out == [(str(CASES / "ldt_flux/factor_twice.ldt"), "at odds with its own header")]


def test_a_correction_lets_a_contradictory_file_back_in():
    file = str(CASES / "ldt_flux/factor_twice.ldt")
    choice, warnings = usable("ldt_flux", corrections=(Correction(file=file, lumens=3000, watts=31),))
    mended = choice.products[0]
    assert (mended.file, mended.watts, mended.lumens, mended.warnings) == (file, 31, pytest.approx(3000), ())
    assert not warnings and choice.key != usable("ldt_flux")[0].key
    assert "does nothing" in usable("headers", corrections=(Correction(file=file, watts=3),))[1][0]


def test_a_room_types_product_must_be_usable():
    with pytest.raises(InputError, match=r"product for office.*at odds with its own header"):
        usable("ldt_flux", product_for={"office": str(CASES / "ldt_flux/factor_twice.ldt")})


def test_sizes_that_cannot_be_right_are_mended():
    strip, turned = product("sizes/cat/strip.ldt"), product("sizes/turned.ies")
    assert (strip.luminous_size_m, strip.round) == (pytest.approx((0.06, 1.2, 0)), False)
    assert room_ugr(strip, 4, 8, 1) == pytest.approx(26.6, abs=0.05) and "housing" in strip.warnings[0]
    assert turned.luminous_size_m == pytest.approx((0.06, 1.2, 0.06)) and "across its beam" in turned.warnings[0]


@pytest.mark.parametrize(("name", "ugr"), [("sphere.ies", 16.4), ("tube.ies", 20.6), ("one_side.ldt", 26.6)])
def test_glare_of_shapes(name, ugr):
    one = product(f"shapes/{name}")
    assert room_ugr(one, 4, 8, 1) == pytest.approx(ugr, abs=0.05)
    written = read_ies(write_ies(one), "/a.ies")
    assert (written.luminous_form, written.luminous_size_m) == (one.luminous_form, pytest.approx(one.luminous_size_m))


def test_a_type_a_face_turns_with_its_beam():
    assert projected_area(product("shapes/type_a_face.ies"), 0, [0, 90]) == pytest.approx([0.0314, 0], abs=1e-4)


def test_prices_by_article_number():
    products = load_catalogue([str(CASES / "prices/cat")]).products
    a, b = (one.file for one in products)
    assert read_prices(CASES / "prices/by_article.csv", products) == ({a: 49, b: 129}, [])
    assert read_prices(CASES / "prices/article_and_name.csv", products)[0] == {a: 49}


@pytest.mark.parametrize("article", ["0700101", "700101.0", "700,101", "700 101", "7.00101E+05"])
def test_an_article_number_as_a_spreadsheet_saves_it(article, tmp_path):
    products = load_catalogue([str(CASES / "prices/cat")]).products
    (tmp_path / "prices.csv").write_text(f"Article;Price\n{article};49\n")
    assert read_prices(tmp_path / "prices.csv", products)[0] == {products[0].file: 49}


def test_one_price_for_several_luminaires_is_remarked(tmp_path):
    (tmp_path / "prices.csv").write_text("Name;Price\nSlim panel;49\n")
    prices, (warning,) = read_prices(tmp_path / "prices.csv", load_catalogue([str(CASES / "prices/cat")]).products)
    assert list(prices.values()) == [49, 49] and "line 2: one price is taken for several" in warning


def test_a_year_of_two_digits():
    assert product("headers/short_year.ies").lumens == pytest.approx(3134, abs=1)


def test_inspect_lists_a_gldf_file_with_its_traits(capsys):
    honest, gldf = inspected("other_formats", capsys)
    assert (gldf["watts"], gldf["lumens"]) == (25, pytest.approx(2992, abs=1))
    traits = [[entry[key] for key in ("kind", "mounting", "cct", "cri")] for entry in (honest, gldf)]
    assert traits == [["panel", "recessed", None, None], ["panel", "recessed", 4000, 80]]


def test_inspect_keeps_further_lamp_sets_in_their_files_entry(capsys):
    (entry,) = inspected("lamp_sets/cat", capsys)
    (second,) = entry["lamp_sets"]
    assert (entry["watts"], second["watts"], second["lumens"]) == (10, 28, pytest.approx(4 * entry["lumens"]))
    assert read_product(second["file"]).watts == 28


def test_a_path_excludes_every_lamp_set_and_a_number_one():
    file = str(CASES / "lamp_sets/cat/two_sets.ldt")
    assert [one.watts for one in usable("lamp_sets/cat", exclude=(f"{file}#1",))[0].products] == [28]
    with pytest.raises(InputError, match="Every product is excluded"):
        usable("lamp_sets/cat", exclude=(file,))
