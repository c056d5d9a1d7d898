import os
import random
import re
import tracemalloc
import zipfile

import numpy as np
import pytest
from photometric_samples import assert_same_light, assert_valid, ies, ldt

from luxinverse import cache
from luxinverse.errors import InputError
from luxinverse.photometry import archives, catalogue
from luxinverse.photometry.catalogue import doubt, load_catalogue, read_product
from luxinverse.photometry.stored import to_dict


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return str(path)


def write_zip(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return str(path)


def only_fault(path):
    """Why the one file is skipped, which must be found out with little memory."""
    tracemalloc.start()
    found = load_catalogue([str(path)])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert not found.products and peak < 4e6
    ((_, reason),) = found.skipped
    return reason


@pytest.fixture
def parsed(monkeypatch):
    """The files that are really read, not taken from the cache."""
    files, parse = [], catalogue._parse
    monkeypatch.setattr(catalogue, "_parse", lambda source: files.append(source.file) or parse(source))
    return files


def test_files_folders_and_zips(tmp_path):
    first = write(tmp_path / "b é.IES", ies())
    bad = write(tmp_path / "bad.ies", ies(unit=7))
    nested = write(tmp_path / "sub" / "a.Ldt", ldt())
    write(tmp_path / "notes.txt", "not photometry")
    archive = write_zip(tmp_path / "c.ZIP", {"in/z.ies": ies(watts=7), "__MACOSX/in/._z.ies": "", "a.pdf": ""})
    member = os.sep.join([archive, "in", "z.ies"])  # noqa: PTH118

    found = load_catalogue([str(tmp_path), first, member])
    assert [one.file for one in found.products] == [first, member, nested]
    assert found.skipped == [(bad, "line 7: the unit of length is 7, not 1 (feet) or 2 (metres)")]
    assert read_product(member).watts == load_catalogue([member]).products[0].watts == 7
    with pytest.raises(InputError, match=re.escape(f"{bad}: line 7")):
        read_product(bad)


def test_missing_paths_are_named(tmp_path):
    with pytest.raises(InputError, match="gone: there is no such"):
        load_catalogue([str(tmp_path / "gone")])
    with pytest.raises(InputError, match=r"gone\.ies: the file cannot be read"):
        read_product(str(tmp_path / "gone.ies"))
    with pytest.raises(InputError, match=r"gone\.ies: the zip holds no such file"):
        read_product(write_zip(tmp_path / "a.zip", {"a.ies": ies()}) + "/gone.ies")


def test_content_decides_the_format(tmp_path):
    assert read_product(write(tmp_path / "a.ldt", ies())).name == "DL 20"
    assert read_product(write(tmp_path / "a.ies", ldt())).name == "Linea 12"
    assert "not an IES file" in only_fault(write(tmp_path / "page.ies", "<html>Not found</html>"))
    assert "empty" in only_fault(write(tmp_path / "empty.ldt", ""))


@pytest.mark.parametrize("text", [ies(), ldt()], ids=["ies", "ldt"])
@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(tmp_path, text, end, encoding):
    one = read_product(write(tmp_path / "saved", text.replace("\n", end) + "\x1a", encoding))
    assert_same_light(one, read_product(write(tmp_path / "plain", text)))
    assert one.maker == "Lumière"


@pytest.mark.skipif(os.name != "posix", reason="needs links and pipes")
def test_link_loops_and_pipes_do_not_hang(tmp_path):
    write(tmp_path / "a.ies", ies())
    (tmp_path / "loop").symlink_to(tmp_path)
    os.mkfifo(tmp_path / "pipe.ies")
    os.mkfifo(tmp_path / "pipe.zip")
    found = load_catalogue([str(tmp_path)])
    assert len(found.products) == 1
    assert [reason for _, reason in found.skipped] == ["this is not a file"] * 2


def test_the_cache_gives_the_same_catalogue_without_parsing(tmp_path, parsed):
    for name, text in {"a.ies": ies(size=(-200, 0, 0)), "b.ldt": ldt(), "c.ies": "bad"}.items():
        write(tmp_path / name, text)
    first = load_catalogue([str(tmp_path)])
    assert load_catalogue([str(tmp_path)]).products == first.products
    cache.forget()
    again = load_catalogue([str(tmp_path)])
    assert len(parsed) == 3 and (again.key, again.skipped) == (first.key, first.skipped)
    for one in again.products:
        fresh = read_product(one.file)
        assert to_dict(one) == to_dict(fresh)
        assert (one.lumens, one.downward_fraction) == (fresh.lumens, fresh.downward_fraction)


def test_a_change_is_noticed_and_only_its_batch_is_read_again(tmp_path, parsed, monkeypatch):
    monkeypatch.setattr(catalogue, "_BATCH", 4)
    files = [write(tmp_path / f"{i:03}.ies", ies(watts=11)) for i in range(200)]
    before = load_catalogue([str(tmp_path)])
    status = (tmp_path / "100.ies").stat()
    write(tmp_path / "100.ies", ies(watts=12))
    os.utime(files[100], ns=(status.st_atime_ns, status.st_mtime_ns))
    parsed.clear()
    after = load_catalogue([str(tmp_path)])
    assert after.key != before.key and after.products[100].watts == 12
    assert len(parsed) <= 16


def test_a_damaged_cache_is_rebuilt(tmp_path, monkeypatch):
    monkeypatch.setenv("LUXINVERSE_CACHE", str(tmp_path / "cache"))
    file = write(tmp_path / "a.ies", ies())
    load_catalogue([file])
    (entry,) = (tmp_path / "cache").iterdir()
    entry.write_bytes(entry.read_bytes()[:300])
    cache.forget()
    assert_same_light(load_catalogue([file]).products[0], read_product(file))
    assert "damaged" in cache.take_warnings()[-1]


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.ies").open("wb") as stream:
        stream.truncate(archives.MAX_FILE_BYTES + 1)
    assert "too large" in only_fault(tmp_path / "huge.ies")


def test_zip_bombs_are_refused_unpacked(tmp_path):
    zeros = bytes(archives.MAX_FILE_BYTES)
    assert "too large" in only_fault(write_zip(tmp_path / "one.zip", {"a.ies": zeros + b"0"}))
    assert "unpacks to" in only_fault(write_zip(tmp_path / "many.zip", {"a.ies": zeros, "b.ies": zeros}))

    with zipfile.ZipFile(tmp_path / "liar.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.ies", zeros)
        archive.infolist()[0].file_size = 100
    assert "damaged" in only_fault(tmp_path / "liar.zip")


def test_limits_on_counts_and_memory(tmp_path, monkeypatch):
    archive = write_zip(tmp_path / "a.zip", {f"{i}.ies": ies() for i in range(9)})
    files = [write(tmp_path / f"{i}.ies", ies()) for i in range(9)]
    with monkeypatch.context() as patch:
        patch.setattr(archives, "MAX_FILES", 8)
        assert "holds 9 files" in only_fault(archive)
        with pytest.raises(InputError, match="at most 8 files"):
            load_catalogue(files)
    with monkeypatch.context() as patch:
        patch.setattr(archives, "MAX_FILE_BYTES", 100)
        assert "list of files is too long" in only_fault(archive)
    monkeypatch.setattr(catalogue, "MAX_TABLE_BYTES", 1000)
    with pytest.raises(InputError, match="exceeds 1,000 bytes"):
        load_catalogue(files)


def test_zips_that_cannot_be_used_say_why(tmp_path):
    assert "cannot be read" in only_fault(write(tmp_path / "text.zip", "no zip"))
    assert "no IES or EULUMDAT" in only_fault(write_zip(tmp_path / "pdf.zip", {"a.pdf": ""}))
    assert "inside a zip" in only_fault(write_zip(tmp_path / "nested.zip", {"a.zip": ""}))
    assert "deflate" in only_fault(write_zip(tmp_path / "bz.zip", {"a.ies": ies()}, zipfile.ZIP_BZIP2))
    with zipfile.ZipFile(tmp_path / "locked.zip", "w") as archive:
        archive.writestr("a.ies", ies())
        archive.infolist()[0].flag_bits |= 1
    assert "password" in only_fault(tmp_path / "locked.zip")


def test_members_stay_inside_their_zip(tmp_path):
    (tmp_path / "in").mkdir()
    archive = write_zip(tmp_path / "in" / "a.zip", {"../../up.ies": ies(), "/root.ies": ies(), "d\\e.ies": ies()})
    found = load_catalogue([archive]).products
    assert len(found) == 3
    assert all(read_product(one.file).file.startswith(archive + os.sep) for one in found)
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["a.zip", "in"]


@pytest.mark.parametrize(("watts", "cause"), [(0, "0 W"), (1, "1 W"), (10, "lm/W"), (20, None)])
def test_doubt(tmp_path, watts, cause):
    found = doubt(read_product(write(tmp_path / "a.ies", ies(watts=watts))))
    assert cause in found if cause else found is None


def mutated(data, rng):
    odd = b"0 -1 1 2 3 90 180 270 360 -90 1e-7 1e-300 1e12 1e999 nan 3601 0.5 , . - \0 \xff\xfe \n TILT=INCLUDE"
    parts = re.split(rb"(\s+)", data)
    for _ in range(rng.randint(1, 3)):
        i = rng.randrange(len(parts))
        swap = rng.choice(odd.split(b" "))
        parts[i] = rng.choice([swap, swap, swap, b"", rng.choice(parts), rng.randbytes(3)])
    return b"".join(parts)[: rng.choice([None] * 9 + [rng.randrange(len(data))])]


@pytest.mark.filterwarnings("error")
def test_every_damaged_file_gives_a_luminaire_or_a_named_error(tmp_path):
    planes = np.arange(1, 22).reshape(3, 7)
    samples = [
        ies(),
        ies(planes, [0, 45, 90], tilt="INCLUDE\n1\n2\n0 90\n1 0.9"),
        ies(planes[:, :3], [0, 10, 20], [-20, 0, 20], kind=2),
        ldt(),
        ldt(planes, symmetry=3),
    ]
    rng = random.Random(0)
    members = {f"{i}.{rng.choice(['ies', 'ldt'])}": mutated(samples[i % 5].encode(), rng) for i in range(4000)}
    found = load_catalogue([write_zip(tmp_path / "fuzz.zip", members)])
    assert len(found.products) + len(found.skipped) == 4000
    assert min(len(found.products), len(found.skipped)) > 500
    for luminaire in found.products:
        assert_valid(luminaire)
    for _, reason in found.skipped:
        assert re.fullmatch(r"line \d+: .{10,250}", reason)


def test_every_damaged_zip_gives_luminaires_or_reasons(tmp_path):
    write_zip(tmp_path / "a.zip", {"a.ies": ies(), "b.ldt": ldt()})
    whole, rng = (tmp_path / "a.zip").read_bytes(), random.Random(0)
    for i in range(300):
        data = bytearray(whole)
        data[rng.randrange(len(data))] = rng.randrange(256)
        (tmp_path / f"{i}.zip").write_bytes(data)
    found = load_catalogue([str(tmp_path)])
    assert {one.watts for one in found.products} == {25.5, 20.5}
    assert len(found.skipped) > 100 and all(reason for _, reason in found.skipped)


def test_what_was_read_ahead_is_not_read_again(monkeypatch, tmp_path):
    monkeypatch.setattr(catalogue, "_BATCH", 2)
    for number in range(12):
        write(tmp_path / "lamps" / f"{number}.ies", ies())
    catalogue.fill_cache([str(tmp_path / "lamps")])
    monkeypatch.setattr(catalogue, "_read", None)
    assert len(load_catalogue([str(tmp_path / "lamps")]).products) == 12
