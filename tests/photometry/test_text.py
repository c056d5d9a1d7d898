import pytest

from luxinverse.errors import InputError
from luxinverse.text import decode, read_text

WESTERN = "Größe 120° à 5 €\nLumière\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert decode(WESTERN.encode(encoding)) == WESTERN


def test_a_stray_legacy_byte_does_not_spoil_utf_8():
    assert decode(WESTERN.encode() + b"90\xb0") == WESTERN + "90°"


def test_cyrillic_code_page():
    assert decode("[LUMCAT] Светильник Шар 183".encode("cp1251")) == "[LUMCAT] Светильник Шар 183"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_line_ends_keep_empty_lines(end):
    assert decode(f"a{end}{end}b{end}\x1a".encode()) == "a\n\nb\n"


def test_errors_name_the_file(tmp_path):
    (tmp_path / "a.txt").write_text("12345")
    assert read_text(tmp_path / "a.txt", 5) == "12345"
    with pytest.raises(InputError, match=r"a\.txt: the file is too large"):
        read_text(tmp_path / "a.txt", 4)
    with pytest.raises(InputError, match=r"b\.txt: the file cannot be read"):
        read_text(tmp_path / "b.txt", 5)
