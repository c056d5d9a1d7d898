"""Catalogues: the products in some files, folders and zips, cached by the files' content."""

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from .. import cache
from ..errors import InputError
from ..files import assets_folder
from ..language import phrase
from ..text import decode
from .archives import MAX_FILE_BYTES, Source, is_gldf, one_source, sources
from .eulumdat import read_eulumdat
from .gldf import read_gldf
from .ies import TILT_LINE, read_ies
from .names import numbered, split_number
from .product import Product
from .stored import facts, with_table

MAX_EFFICACY = 250.0  # lm/W
MAX_TABLE_BYTES = 2 * 1024**3  # of all a catalogue's candela tables
_BATCH = 128  # files in one cache entry, on average


class _Batch(NamedTuple):
    arrays: cache.Arrays
    products: list[Product]
    skipped: list[tuple[str, str]]


_last_batches: dict[str, _Batch] = {}  # so that the catalogue in use keeps its Luminaire objects


@dataclass(frozen=True, eq=False)
class Catalogue:
    products: list[Product]
    skipped: list[tuple[str, str]]  # each unreadable file, with the line and the cause
    key: str  # changes when any file's name or content does


def load_catalogue(paths: Sequence[str]) -> Catalogue:
    """Read files, folders and zips; no paths mean the generic range. A path that is not there is an error."""
    batches: dict[str, _Batch] = {}
    held = 0
    for found in _batches(sources(paths or [str(assets_folder() / "generic")])):
        key, arrays = _cached(found)
        known = _last_batches.get(key)
        batches[key] = known if known and known.arrays is arrays else _unpack(arrays)
        held += arrays["tables"].nbytes
        _check_held(held, found[-1].file)
    _last_batches.clear()
    _last_batches.update(batches)
    return Catalogue(
        products=[product for batch in batches.values() for product in batch.products],
        skipped=[fault for batch in batches.values() for fault in batch.skipped],
        key=cache.digest(*batches),
    )


def fill_cache(paths: Sequence[str]) -> None:
    """For a process that runs ahead of `load_catalogue`. It works backwards, so that if it is late the two share."""
    waiting: list[list[Source]] = []
    size = held = 0
    for found in chain(_batches(sources(paths)), [None]):
        if found:
            waiting.append(found)
            size += sum(source.size for source in found)
        if not found or size > MAX_FILE_BYTES:
            for batch in reversed(waiting):
                held += _cached(batch)[1]["tables"].nbytes
                _check_held(held, batch[-1].file)
            waiting, size = [], 0


def read_product(file: str) -> Product:
    """One file, a zip's member written as archive.zip/member.ies, or a file's further product, as lamps.ldt#2."""
    path, number = split_number(file)
    source = one_source(path)
    wanted = numbered(source.file, number)
    products, skipped = _read(source)
    if found := [one for one in products if one.file == wanted]:
        return found[0]
    faults = dict(skipped)
    cause = faults.get(wanted) or (not products and faults.get(source.file)) or f"the file has no product {number}"
    raise InputError(f"{wanted}: {cause}")


def doubt(product: Product) -> str | None:
    """Why the stated power or light is unbelievable, if it is. A search for the least power would pick it first."""
    if product.contradiction:
        return product.contradiction
    if product.watts <= 0:
        return phrase("The file states no power (0 W).")
    if product.watts == 1:
        return phrase("The file states exactly 1 W, which is what programs write when the power is unknown.")
    if (efficacy := product.lumens / product.watts) > MAX_EFFICACY:
        return phrase(
            "The file claims {efficacy:.0f} lm/W; no real luminaire gives over {most:.0f}.",
            efficacy=efficacy,
            most=MAX_EFFICACY,
        )
    return None


def _cached(batch: list[Source]) -> tuple[str, cache.Arrays]:
    key = cache.digest(*(part for source in batch for part in source.content()))
    return key, cache.cached("photometry", key, partial(_pack, batch))


def _read(source: Source) -> tuple[list[Product], list[tuple[str, str]]]:
    """The products of one file, and what of it cannot be read."""
    try:
        if is_gldf(source.file) and not source.fault:
            return read_gldf(source, lambda member: _parse(member)[0])
        return _parse(source), []
    except InputError as error:
        return [], [(source.file, str(error))]


def _parse(source: Source) -> list[Product]:
    """The content decides the format, since files are sometimes renamed."""
    if source.fault:
        raise InputError(source.fault)
    text = decode(source.data)
    if not text.strip():
        raise InputError("line 1: the file is empty")
    if TILT_LINE.search(text):
        return [read_ies(text, source.file)]
    indicators = [line.strip() for line in text.split("\n", 4)[1:4]]
    if source.file.lower().endswith(".ldt") or (len(indicators) == 3 and all(map(str.isdigit, indicators))):
        return read_eulumdat(text, source.file)
    raise InputError("line 1: this is not an IES file (it has no TILT= line), nor an EULUMDAT file")


def _check_held(size: int, file: str) -> None:
    if size > MAX_TABLE_BYTES:
        raise InputError(f"{file}: the catalogue exceeds {MAX_TABLE_BYTES:,} bytes of tables")


def _batches(found: Iterable[Source]) -> Iterator[list[Source]]:
    """A batch ends at certain names, not after a count, so a new or changed file leaves the others cached."""
    batch: list[Source] = []
    size = 0
    for source in found:
        batch.append(source)
        size += source.size
        full = size > MAX_FILE_BYTES or len(batch) >= 4 * _BATCH
        if full or zlib.crc32(source.file.encode(errors="replace")) % _BATCH == 0:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _pack(batch: list[Source]) -> cache.Arrays:
    """Read a batch into two arrays: all its tables end to end, and JSON for the rest."""
    records, skipped, tables = [], [], [np.zeros(0)]
    held = 0
    for source in batch:
        products, faults = _read(source)
        skipped += faults
        held += sum(one.candela.nbytes for one in products)
        _check_held(held, source.file)
        for one in products:
            records.append((facts(one), one.candela.shape, one.lumens, one.downward_fraction))
            tables += [one.c_angles, one.gamma_angles, one.candela.ravel()]
    index = np.frombuffer(json.dumps([records, skipped]).encode(), np.uint8)
    return {"index": index, "tables": np.concatenate(tables)}


def _unpack(arrays: cache.Arrays) -> _Batch:
    records, skipped = json.loads(arrays["index"].tobytes())
    rest = arrays["tables"]
    products = []
    for known, (planes, angles), lumens, downward_fraction in records:
        start, end = planes + angles, planes + angles + planes * angles
        one = with_table(known, rest[:planes], rest[planes:start], rest[start:end].reshape(planes, angles))
        vars(one).update(lumens=lumens, downward_fraction=downward_fraction)  # its cached properties
        products.append(one)
        rest = rest[end:]
    return _Batch(arrays, products, [(file, reason) for file, reason in skipped])
