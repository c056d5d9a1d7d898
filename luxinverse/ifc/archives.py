"""Taking the IFC file out of an .ifczip, which is an ordinary zip with one model in it."""

import io
import zipfile
from pathlib import PurePosixPath

from ..errors import InputError
from ..text import check_size, excerpt

MAX_MEMBERS = 10_000  # the model, and its textures
_MEMBER_MARK = b"PK\1\2"  # starts each entry of a zip's list
_MOST_NAMED = 6


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\3\4", b"PK\5\6"))


def unzipped(data: bytes, max_bytes: int) -> bytes:
    """The error gives the cause alone, for the caller to say which file it was."""
    if data.count(_MEMBER_MARK) > MAX_MEMBERS:  # before zipfile reads the whole list
        raise InputError(f"the zip holds more files than the limit of {MAX_MEMBERS:,}")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            member = _the_model(archive.infolist())
            check_size(member.file_size, max_bytes)
            if member.flag_bits & 1:
                raise InputError("the zip is protected by a password. Unpack it first")
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                # With the other methods, zipfile unpacks without regard to the size asked for.
                raise InputError("the zip is not packed with the usual method (deflate). Unpack it first")
            with archive.open(member) as stream:
                return stream.read(member.file_size)
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib have many kinds of error for damaged bytes
        raise InputError(f"the zip is damaged ({error}). Copy or export it again") from error


def _the_model(members: list[zipfile.ZipInfo]) -> zipfile.ZipInfo:
    names = {member: PurePosixPath(member.filename.replace("\\", "/")) for member in members if not member.is_dir()}
    suffixes = {member: name.suffix.lower() for member, name in names.items() if not name.name.startswith("._")}
    models = [member for member, suffix in suffixes.items() if suffix == ".ifc"]
    if len(models) == 1:
        return models[0]
    if models:
        some = ", ".join(excerpt(names[member].name) for member in models[:_MOST_NAMED])
        raise InputError(
            f"the zip holds {len(models)} IFC files ({some}). Unpack it, open the architect's, and link the others"
        )
    if ".ifcxml" in suffixes.values():
        raise InputError("the zip holds ifcXML. Export the model as plain IFC")
    if {".zip", ".ifczip"} & set(suffixes.values()):
        raise InputError("the zip holds no IFC file, but another zip. Unpack the outer one")
    raise InputError("the zip holds no IFC file")
