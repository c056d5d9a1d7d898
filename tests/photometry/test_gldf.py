"""GLDF files: made here from scratch, and makers' against figures worked out independently."""

import csv
import zipfile

import numpy as np
import pytest
from photometric_samples import GAMMA, assert_valid, ies, lambertian, ldt

from luxinverse.design.brief import Goal
from luxinverse.engine.room.choice import prices_of
from luxinverse.errors import InputError
from luxinverse.photometry import archives, sphere
from luxinverse.photometry.catalogue import load_catalogue, read_product
from luxinverse.photometry.names import numbered

RATIO = 0.3 * np.pi * 0.9943  # of the sample LDT, whose table is coarse
COLOUR = (
    "<ColorInformation><ColorRenderingIndex>90</ColorRenderingIndex>"
    "<CorrelatedColorTemperature>2700</CorrelatedColorTemperature></ColorInformation>"
)
PRICE = (
    "<DescriptiveAttributes><Marketing><ListPrices><ListPrice currency='eur'>{}</ListPrice></ListPrices></Marketing>"
    "</DescriptiveAttributes>"
)
DEFINITIONS = f"""<GeneralDefinitions>
<Files>
  <File id="down" type="localFileName">Ä.ldt</File><File id="up" type="localFileName">up.ies</File>
  <File id="far" type="url">https://example.invalid/a.ldt</File>
</Files>
<Photometries>
  <Photometry id="down"><PhotometryFileReference fileId="down"/></Photometry>
  <Photometry id="up"><PhotometryFileReference fileId="up"/></Photometry>
  <Photometry id="far"><PhotometryFileReference fileId="far"/></Photometry>
</Photometries>
<LightSources>
  <FixedLightSource id="led"><RatedInputPower>15.5</RatedInputPower>{COLOUR}</FixedLightSource>
  <ChangeableLightSource id="tube">
    <RatedInputPower>18</RatedInputPower><RatedLuminousFlux>1300</RatedLuminousFlux>
  </ChangeableLightSource>
</LightSources>
<Equipments><Equipment id="three">
  <LightSourceReference changeableLightSourceId="tube" lightSourceCount="3"/><RatedInputPower>60</RatedInputPower>
</Equipment></Equipments>
<Emitters>
  <Emitter id="fixed"><FixedLightEmitter>
    <PhotometryReference photometryId="down"/><LightSourceReference fixedLightSourceId="led" lightSourceCount="2"/>
    <RatedLuminousFlux>4000</RatedLuminousFlux>
  </FixedLightEmitter></Emitter>
  <Emitter id="up"><FixedLightEmitter>
    <PhotometryReference photometryId="up"/><LightSourceReference fixedLightSourceId="led"/>
    <RatedLuminousFlux>1000</RatedLuminousFlux>
  </FixedLightEmitter></Emitter>
  <Emitter id="tubes"><ChangeableLightEmitter>
    <PhotometryReference photometryId="down"/><EquipmentReference equipmentId="three"/>
  </ChangeableLightEmitter></Emitter>
  <Emitter id="battery"><ChangeableLightEmitter emergencyBehaviour="EmergencyOnly">
    <PhotometryReference photometryId="down"/>
  </ChangeableLightEmitter></Emitter>
  <Emitter id="far"><ChangeableLightEmitter><PhotometryReference photometryId="far"/></ChangeableLightEmitter></Emitter>
</Emitters></GeneralDefinitions>"""


def variant(*emitters, more=""):
    cited = "".join(f'<EmitterReference emitterId="{one}"/>' for one in emitters)
    name = f"<Name><Locale language='en'>{emitters[0]}</Locale></Name>"
    return f"<Variant>{name}{more}<Geometry>{cited}</Geometry></Variant>"


def document(*variants):
    meta = f"<Name><Locale language='de'>Linie</Locale><Locale language='en'>Line</Locale></Name>{PRICE.format(80)}"
    products = f"<ProductMetaData>{meta}</ProductMetaData><Variants>{''.join(variants)}</Variants>"
    return f"<Root>{DEFINITIONS}<ProductDefinitions>{products}</ProductDefinitions></Root>"


@pytest.fixture
def load(tmp_path):
    def load(xml, **more):
        path = tmp_path / "line.gldf"
        members = {"ldc/ä.ldt": ldt(), "ldc/up.ies": ies(lambertian()[:, ::-1], gamma=GAMMA + 90), "product.xml": xml}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in (members | more).items():
                if content is not None:
                    archive.writestr(name, content)
        return load_catalogue([str(tmp_path)])

    return load


def test_each_variant_has_its_rated_power_flux_colour_mounting_and_price(load):
    mountings = "<Mountings><Ceiling><SurfaceMounted/><Pendant/></Ceiling><Wall/></Mountings>"
    found = load(document(variant("fixed", more=mountings + PRICE.format("129.5")), variant("tubes")))
    fixed, tubes = found.products
    assert (fixed.name, fixed.watts, fixed.cct, fixed.cri, fixed.price) == ("Line fixed", 31, 2700, 90, 129.5)
    assert (fixed.mounting, fixed.mountings, fixed.currency) == ("surface", {"surface", "pendant", "wall"}, "EUR")
    assert (tubes.watts, tubes.cct, tubes.cri, tubes.price) == (60, 4000, 80, 80)
    assert (fixed.lumens, tubes.lumens) == pytest.approx((4000 * RATIO, 3900 * RATIO), rel=1e-3)
    assert tubes.file.endswith("line.gldf#2") and read_product(tubes.file).watts == 60
    with pytest.raises(InputError, match="has no product 3"):
        read_product(fixed.file + "#3")


def test_the_files_prices_count_only_if_every_product_has_one(load):
    priced = load(document(variant("fixed", more=PRICE.format(120)), variant("tubes"))).products
    assert list(prices_of(priced, Goal(minimize="cost"))[0].values()) == [120, 80]
    mixed = priced + load_catalogue([]).products
    assert set(prices_of(mixed, Goal(minimize="cost", luminaire_price=55))[0].values()) == {55}


def test_emitters_add_up_but_not_those_for_emergencies(load):
    both, battery = load(document(variant("fixed", "up", "battery"), variant("battery"))).products
    assert_valid(both)
    assert (both.watts, both.lumens) == (46.5, pytest.approx(4000 * RATIO + 1000, rel=1e-3))
    assert both.lumens * (1 - both.downward_fraction) == pytest.approx(1000, rel=1e-3)
    assert (both.kind, battery.kind) == ("linear", "emergency")


def test_a_variant_that_cannot_be_read_leaves_the_others(load):
    found = load(document(variant("far"), variant("fixed"), variant("none"), variant("up")), **{"ldc/up.ies": None})
    assert [one.file[-2:] for one in found.products] == ["#2"]
    causes = ("only a URL", "cites the Emitter 'none'", "'up.ies': the zip holds no such file")
    assert all(cause in reason for cause, (_, reason) in zip(causes, found.skipped, strict=True))


def test_an_edited_member_is_noticed(load):
    xml = document(variant("fixed"))
    before, after = load(xml), load(xml, **{"ldc/ä.ldt": ldt(conversion=0.5)})
    assert after.key != before.key and after.products[0].lumens == pytest.approx(before.products[0].lumens / 2)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8-sig", "cp1252"])
def test_the_xml_may_misstate_its_encoding(load, encoding):
    xml = '<?xml version="1.0" encoding="utf-8"?>\n' + document(variant("fixed"))
    assert load(xml.encode(encoding)).products[0].watts == 31


@pytest.mark.parametrize(
    ("xml", "cause"),
    [
        (None, "holds no product.xml"),
        ("<Root>\n<Files></Root>", "product.xml, line 2: this is not valid XML"),
        ("<Root/>", "has 0 variants"),
        ('<!DOCTYPE r [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><Root>&b;</Root>', "DOCTYPE"),
        ('<!DOCTYPE r [<!ENTITY a SYSTEM "up.ies">]><Root>&a;</Root>'.encode("utf-16"), "DOCTYPE"),
        ("<a>" * 200 + "</a>" * 200, "nested 100 deep"),
        (document(variant("fixed")).replace("15.5", "many"), "RatedInputPower as 'many'"),
        (document(variant("fixed")).replace("4000", "4,000"), "two ways"),
        (document(variant(*["fixed"] * 101)), "at most 100 emitters"),
    ],
    ids=range(9),
)
def test_a_bad_file_is_skipped_with_its_cause(load, xml, cause):
    found = load(xml)
    assert not found.products and cause in found.skipped[0][1]


def test_it_has_the_limits_of_a_zip(load, monkeypatch, tmp_path):
    xml = document(variant("fixed"), variant("tubes"))
    padding = {f"ldc/{number}.ies": " " * 9 * 1024**2 for number in range(2)}
    assert "the zip unpacks to" in load(xml, **padding).skipped[0][1]
    monkeypatch.setattr(sphere, "MAX_VALUES_IN_ALL", 20)
    assert "together exceed" in load(xml).skipped[0][1]
    monkeypatch.setattr(archives, "MAX_FILE_BYTES", 1000)
    assert "product.xml: the file is too large" in load(xml).skipped[0][1]
    with zipfile.ZipFile(tmp_path / "outer.zip", "w") as archive:
        archive.writestr("inner.gldf", "")
    assert "GLDF file inside a zip" in load_catalogue([str(tmp_path / "outer.zip")]).skipped[0][1]


def test_makers_files_give_the_expected_figures(shared):
    folder = shared / "photometry" / "gldf"
    found = load_catalogue([str(folder)])
    products, skipped = {one.file: one for one in found.products}, dict(found.skipped)
    with (folder / "expected.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert len(rows) == len(products) + len(skipped)
    assert "only a URL" in skipped[str(folder / "Just_URLs.gldf")]
    for index, row in enumerate(rows):
        if row["watts"]:
            number = sum(other["file"] == row["file"] for other in rows[: index + 1])
            one = products[numbered(str(folder / row["file"]), number)]
            assert (one.watts, one.lumens) == pytest.approx((float(row["watts"]), float(row["lumens"])), rel=0.002)
            assert one.kind != "emergency"
            if row["cct"].isdigit():
                assert (one.cct, one.cri) == (float(row["cct"]), float(row["cri"]))


def test_the_emergency_flux_is_a_share_of_the_whole_light(load):
    rated = "<RatedLuminousFlux>4000</RatedLuminousFlux>"
    by_hours = '<Flux hours="1">600</Flux><Flux hours="3">200</Flux>'
    timed = f"<DescriptiveAttributes><Emergency><DurationTimeAndFlux>{by_hours}</DurationTimeAndFlux></Emergency>"
    xml = document(variant("fixed"), variant("tubes"), variant("up", more=f"{timed}</DescriptiveAttributes>"))
    assert [one.emergency_share for one in load(xml).products] == [None, None, 0.2]
    xml = xml.replace(rated, f"{rated}<EmergencyRatedLuminousFlux>400</EmergencyRatedLuminousFlux>")
    xml = xml.replace("</Equipment>", "<EmergencyBallastLumenFactor>0.15</EmergencyBallastLumenFactor></Equipment>")
    assert [one.emergency_share for one in load(xml).products] == pytest.approx([0.1, 0.15, 0.2])


SIMPLE = '<SimpleGeometryReference geometryId="simple" emitterId="fixed"/>'
BOX = "<Cuboid><Width>620</Width><Length>320</Length><Height>50</Height></Cuboid>"
OBLONG = "<RectangularEmitter><Width>600</Width><Length>200</Length></RectangularEmitter>"
DISC = "<CircularEmitter><Diameter>80</Diameter></CircularEmitter>"
CYLINDER = '<Cylinder plane="{}"><Diameter>100</Diameter><Height>900</Height></Cylinder>'


def model(*emitters):
    """Each is an id, or an id and a format."""
    cited = (one.partition(" ") for one in emitters)
    references = (
        f'<EmitterReference emitterId="{one}" {kind and f"targetModelType={kind!r}"}/>' for one, _, kind in cited
    )
    return f'<ModelGeometryReference geometryId="model">{"".join(references)}</ModelGeometryReference>'


def with_geometry(references, simple=BOX + OBLONG):
    geometries = (
        f'<Geometries><SimpleGeometry id="simple">{simple}</SimpleGeometry><ModelGeometry id="model"/></Geometries>'
    )
    xml = document(f"<Variant><Name>A</Name><Geometry>{references}</Geometry></Variant>")
    return xml.replace("</GeneralDefinitions>", f"{geometries}</GeneralDefinitions>")


@pytest.mark.parametrize(
    ("references", "watts"),
    [
        (SIMPLE, 31),
        (f"<GeometryReferences>{SIMPLE}{model('fixed')}</GeometryReferences>", 31),
        (f"<GeometryReferences>{SIMPLE}{model('fixed', 'up')}</GeometryReferences>", 46.5),
        (f"<GeometryReferences>{SIMPLE}{model()}</GeometryReferences>", 31),
        (model("fixed") * 2, 31),
        (model("fixed") + '<EmitterReference emitterId="fixed"/>', 31),
        (model("fixed r3d", "fixed m3d"), 31),
        (model("fixed r3d", "up r3d", "fixed", "up"), 46.5),
        (model("fixed", "fixed"), 62),
    ],
    ids=range(9),
)
def test_alternative_geometries_are_not_added_up(load, references, watts):
    assert load(with_geometry(references)).products[0].watts == watts


@pytest.mark.parametrize(
    ("simple", "luminous", "body", "sides"),
    [
        (BOX + OBLONG, (0.6, 0.2, 0), (0.62, 0.32, 0.05), ()),
        (CYLINDER.format("Z") + DISC, (0.08, 0.08, 0), (0.1, 0.1, 0.9), ()),
        (CYLINDER.format("X") + OBLONG, (0.6, 0.2, 0), (0.9, 0.2, 0.1), ()),
        (
            BOX + OBLONG + "<C-Heights><C0>0</C0><C90>40</C90><C180>0</C180><C270>40</C270></C-Heights>",
            (0.6, 0.2, 0.03),
            (0.62, 0.32, 0.05),
            (0, 0.04, 0, 0.04),
        ),
    ],
    ids=["box", "upright", "lying", "sides"],
)
def test_a_simple_geometry_outranks_the_photometric_file_s_shape(load, simple, luminous, body, sides):
    (one,) = load(with_geometry(SIMPLE + model("fixed"), simple)).products
    assert (*one.luminous_size_m, *one.body_size_m, *one.side_heights_m) == pytest.approx((*luminous, *body, *sides))
    assert one.round == (DISC in simple)


@pytest.mark.parametrize("simple", [BOX, BOX + OBLONG.replace("600", "wide")], ids=["none", "no number"])
def test_one_with_no_usable_emitter_leaves_that_shape(load, simple):
    (one,), (plain,) = load(with_geometry(SIMPLE, simple)).products, load(document(variant("fixed"))).products
    assert one.luminous_size_m == plain.luminous_size_m and "size is that of the photometric file" in one.warnings[-1]


def test_the_shared_case_of_two_geometries(shared):
    found = load_catalogue([str(shared / "cases" / "files" / "gldf_geometries")]).products
    assert [(one.watts, round(one.lumens)) for one in found] == [(20, 2025)] * 3
    assert [one.luminous_size_m[0] for one in found] == [0.3, 0.6, 0.3]
