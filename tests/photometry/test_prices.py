import random
import re
from dataclasses import replace

import pytest
from photometric_samples import ies

from luxinverse.design.products.prices import read_prices
from luxinverse.errors import InputError
from luxinverse.photometry.ies import read_ies

NAMES = {"/lights/a.ies": "Aria 600", "/lights/b.LDT": "Büro, 2 × 28 W", "/lights/old/a.ies": "Aria old"}
LUMINAIRES = [replace(read_ies(ies(), file), name=name) for file, name in NAMES.items()]
A, B, OLD = NAMES


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", luminaires=LUMINAIRES[:2]):
        (tmp_path / "prices.csv").write_bytes(text.encode(encoding))
        return read_prices(tmp_path / "prices.csv", luminaires)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "file,price\na.ies,12.5\nb.ldt,1200",
        "a.ies,12.5\nb.ldt,1200\n",
        "a;12,50\r\nB;1.200\r\n",
        'File,Price\ra.ies,"12,50"\r"Büro, 2 × 28 W","1.200,00"\r',
        "sep=|\nfile|price\na.ies|12.5|\nb.ldt|1,200|\n",
        "Prices, 2025;;\n;;\nDatei;Watt;Preis (€)\n\naria  600;20;12,50 €\nb.ldt;56;1 200,- €\n;;\n",
        'Unit price\tQty\tTotal price\tProduct\n$12.50\t2\t$25.00\tAria 600\n"$1,200"\t1\t$1,200\tb\n',
        ",Name,File,Cost price,Price\n,Aria 600,,9,12.5\n,Other,C:\\IES\\b.ldt,9,1.2E+03\n",
        'file, EUR\n "a.ies", 12.5\nfile, EUR\nb.ldt, 1200\na.ies, 12.50',
        'file,price,note\na.ies,12.5,"two\nlines"\nb.ldt,1200,"two\nlines"',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_layouts(read, text, encoding):
    assert read(text, encoding) == ({A: 12.5, B: 1200}, [])


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1.234,56 €", 1234.56),
        ("£1,234.56", 1234.56),
        ("CHF 1’234.50", 1234.5),
        ("1\u202f234,5\xa0zł", 1234.5),
        ("Fr. 12.–", 12),
        ("₹1,23,456.00", 123456),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("1234.567", 1234.567),
        (".5", 0.5),
    ],
)
def test_notations(read, cell, value):
    assert read(f"a.ies;{cell}")[0] == {A: value}


def test_a_file_outranks_a_name_and_a_longer_path_a_shorter(read):
    text = "Aria 600;1\nold/a.ies;3\na.ies;2"
    assert read(text, luminaires=LUMINAIRES)[0] == {A: 2, OLD: 3}


@pytest.mark.parametrize("no_price", ["on request", "", "#DIV/0!"])
def test_warnings(read, no_price):
    prices, warnings = read(f"file;Betrag\na.ies;0\nb.ldt;{no_price}\nc.ies;5")
    assert prices == {A: 0}
    expected = ["'Betrag' was taken", "zero", "line 4: no such luminaire", "line 3: no price", "1 of 2"]
    for warning, words in zip(warnings, expected, strict=True):
        assert warning.startswith("prices.csv: ") and words in warning


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a.ies;1.250\nb.ldt;30", "line 1: '1.250' could mean 1.25 or 1250"),
        ("a.ies;1,250\nb.ldt;3.5\nc.ies;3,5", "line 1: '1,250' could mean"),
        ("file,price\na.ies,12,50", "line 2: there are more cells than headings"),
        ("a.ies,12,50", "line 1: it is not clear which column"),
        ("file,list price,net price\na.ies,2,1", "line 1: 'list price' and 'net price' could each"),
        ("a.ies;5\nb.ldt;-5", "line 2: '-5' is not a price"),
        ("a.ies;12. Mai", "line 1: '12. Mai' is not a price"),
        ("a.ies;1.2.3", "line 1: '1.2.3' is not a price"),
        ("a.ies;5\nA.IES;6", "line 2: a.ies costs 6 here, but 5 on line 1"),
        ("a.ies;5 EUR\nb.ldt;$5", "line 2: the price is in $, but that on line 1 is in €"),
        ('a.ies;5\n"x;6\nb.ldt;7\n', "line 2: a quotation mark is never closed"),
        ("x.ies;5", "no row names a luminaire"),
        ("", "no row names a luminaire"),
        ("PK\x03\x04", "this is a workbook"),
        ("\n" * 500_001, "a price list may have at most 500,000 lines"),
        ("a.ies" + ";1" * 200, "line 1: a price list may have at most 200 columns"),
    ],
    ids=lambda value: value[:30],
)
def test_what_is_unclear_is_refused(read, text, message):
    with pytest.raises(InputError, match=re.escape(f"prices.csv: {message}")):
        read(text)


def test_every_input_gives_prices_or_a_named_error(read):
    rng, read_well = random.Random(0), 0
    pieces = [*';,\t\n".-€5\0', "", "sep=", "price", "a.ies", "1e9", "٣", "²"]
    for _ in range(1500):
        parts = re.split(r"([;\n])", rng.choice(["file;price;note\n", ""]) + "a.ies;12,50\nb.ldt;1.200\n")
        for _ in range(rng.randint(1, 4)):
            parts.insert(rng.randrange(len(parts)), rng.choice(pieces))
        try:
            prices, _ = read("".join(parts))
        except InputError as error:
            assert "prices.csv: " in str(error)
        else:
            read_well += 1
            assert all(0 <= price < 1e40 for price in prices.values())
    assert read_well > 100
