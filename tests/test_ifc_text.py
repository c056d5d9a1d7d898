"""The text of an IFC file as exporters write it, and zips that hold one."""

import io
import zipfile

import pytest

pytest.importorskip("ifcopenshell")

from luxinverse.errors import InputError
from luxinverse.ifc import archives
from luxinverse.ifc.files import open_ifc, wall_count
from tests.blender.ifc_samples import house

TEXT = house().file.to_string()
NAMES = {
    "cp1252": [("Büro", "Größe 2", "Fläche 20 m²"), ("Salle à manger", "Entrée"), ("Køkken", "Værelse"), ("Baño",)],
    "latin-1": [("Küche", "Façade", "Tür"), ("1½x2", "20°C", "Ø110"), ("Baðherbergi", "Þvottahús"), ("Recepção",)],
    "cp1250": [("Kancelář", "Příruční sklad"), ("Łazienka", "Pokój gościnny")],
    "cp1254": [("Toplantı odası", "Giriş")],
    "cp1251": [("Кабинет", "Коридор"), ("КУХНЯ", "ЗАЛ"), ("Офис",)],
    "cp1253": [("Γραφείο", "Διάδρομος", "Αποθήκη")],
    "gbk": [("办公室", "走廊"), ("会议室A",), ("卫生间", "楼梯"), ("档案", "前台")],
    "cp932": [("事務室", "予備室"), ("トイレ", "ホール"), ("表示", "ソファ")],
    "cp949": [("사무실", "복도"), ("회의실",), ("화장실", "창고")],
    "cp950": [("辦公室", "會議室"), ("廁所", "功能")],
}


def with_names(names):
    spaces = "".join(f"#{9000 + i}=IFCGROUP('{i:022}',$,'{name}',$,$);\n" for i, name in enumerate(names))
    return TEXT.replace("DATA;\n", "DATA;\n" + spaces)


@pytest.fixture
def read(tmp_path):
    def read(data, name="model.ifc"):
        (tmp_path / name).write_bytes(data)
        file, warnings = open_ifc(tmp_path / name)
        assert len(file.by_type("IfcWall")) == wall_count(tmp_path / name) == 5
        return tuple(each.Name for each in file.by_type("IfcGroup")), warnings

    return read


@pytest.mark.parametrize(("codec", "names"), [(codec, names) for codec, sets in NAMES.items() for names in sets])
@pytest.mark.parametrize("form", ["raw", "escaped bytes", "utf-8"])
def test_names_are_read_in_any_code_page_and_a_guess_is_told(read, codec, names, form):
    def escaped(name):
        return "".join(
            f"\\X\\{byte:02X}" if byte > 127 else chr(byte).replace("\\", "\\\\") for byte in name.encode(codec)
        )

    text = with_names(map(escaped, names) if form == "escaped bytes" else names)
    found, warnings = read(text.encode(codec if form == "raw" else "utf-8"))
    assert found == names
    assert len(warnings) == (form != "utf-8" and codec not in ("cp1252", "latin-1"))


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"D:\Jobs\S\X\new", r"D:\Jobs\S\X\new"),
        (r"D:\\Jobs\\", "D:\\Jobs\\"),
        ("Plans\\", "Plans\\"),
        (r"WC\Shower B\X\FCro", r"WC\Shower Büro"),
        (r"A:\X2\4F1A\X0\ \X4\0001F600\X0\ 1", "A:会 😀 1"),
        (r"B\S\|ro \S\' 3", "Büro § 3"),
        (r"\PE\\S\P\S\Q", "аб"),
        (r"\X2\12 broken", r"\X2\12 broken"),
        ("Nurse''s * /* room */", "Nurse's * /* room */"),
        ("B\\X2\\00\nFC\\X0\\ro", "Büro"),
        ("Nurse's room", "Nurse's room"),
    ],
)
def test_escapes_are_kept_and_stray_signs_are_text(read, written, meant):
    assert read(with_names([written]).encode()) == ((meant,), [])


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(data := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize("name", ["model.ifczip", "MODEL.ZIP", "model.ifc"])
def test_a_zip_gives_its_one_model(read, name):
    members = {"Job/House.IFC": with_names(["Büro"]), "__MACOSX/Job/._House.IFC": "", "Job/brick.png": ""}
    assert read(zipped(members), name) == (("Büro",), [])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (zipped({}), "holds no IFC file"),
        (zipped({"a.ifc": TEXT, "b.ifc": TEXT}), "holds 2 IFC files .'a.ifc', 'b.ifc'"),
        (zipped({"a.ifcXML": "<?xml"}), "ifcXML"),
        (zipped({"a.ifczip": zipped({"a.ifc": TEXT})}), "another zip"),
        (zipped({"a.ifc": TEXT}, zipfile.ZIP_BZIP2), "usual method"),
        (zipped({"a.ifc": TEXT})[:-40], "damaged"),
        (zipped({"a.ifc": " " * 60_000}), "too large"),
        (zipped({f"{number}.png": "" for number in range(11)}), "limit of 10"),
    ],
    ids=range(8),
)
def test_a_zip_that_will_not_do_says_why(read, monkeypatch, data, cause):
    monkeypatch.setattr("luxinverse.ifc.files.MAX_IFC_BYTES", 50_000)
    monkeypatch.setattr(archives, "MAX_MEMBERS", 10)
    with pytest.raises(InputError, match=f"model.zip: .*{cause}"):
        read(data, "model.zip")
