"""Running IfcOpenShell for someone who has no Bonsai, in a way that cannot break a Bonsai that they install later.

Blender keeps one version of each wheel for all extensions, and one process can load only one IfcOpenShell. So the
zip's copy is not among the manifest's wheels, and Blender's own process never imports it: a child process does.
"""

import hashlib
import importlib
import importlib.util
import pkgutil
import shutil
import sys
import uuid
import zipfile
from collections.abc import Callable
from dataclasses import is_dataclass
from pathlib import Path
from typing import IO, Any, TypeVar

from .. import calls, wire
from ..design.packing import pack, unpack
from ..errors import LuxinverseError
from ..files import home_folder
from ..steps import Steps, finish

T = TypeVar("T")

PRIVATE_WHEELS = Path(__file__).parent.parent / "private_wheels"  # tools/build.py fills it in each zip


def with_library(function: Callable[..., T], *arguments: Any) -> T:
    """Call a function of the `ifc` package: here if Bonsai or pip has brought IfcOpenShell, or else with the zip's.

    The arguments are paths, or plain data as the answer is.
    """
    return finish(apart(function, *arguments)) if _needed_wheels() else function(*arguments)


def apart(function: Callable[..., T], *arguments: Any) -> Steps[T]:
    """`with_library` in a process of its own, whichever the library is. Closing the generator ends the process."""
    libraries = [str((yield from unpacked(wheels)))] if (wheels := _needed_wheels()) else []
    paths = [place for place, argument in enumerate(arguments) if isinstance(argument, Path)]
    plain = [str(argument.absolute()) if isinstance(argument, Path) else argument for argument in arguments]
    request: dict[str, Any] = {"libraries": libraries, "paths": paths}
    request |= {"home": function.__module__, "name": function.__name__}
    try:
        answer = yield from calls.call("blender.ifc_process", pack(plain, _data_classes()), **request)
    except calls.Died as fate:
        raise LuxinverseError(f"IfcOpenShell {fate}. The IFC file may be damaged: export it again.") from fate
    return unpack(answer["blocks"][0], _data_classes())


def serve(incoming: IO[bytes], outgoing: IO[bytes]) -> None:
    calls.answer(incoming, outgoing, _called)


def _called(request: wire.Message, _tell: object) -> calls.Answer:
    sys.path[:0] = request["libraries"]
    plain = unpack(request["blocks"][0], _data_classes())
    arguments = [Path(argument) if place in request["paths"] else argument for place, argument in enumerate(plain)]
    function = getattr(importlib.import_module(request["home"]), request["name"])
    return [pack(function(*arguments), _data_classes())], {}


def unpacked(wheels: list[Path]) -> Steps[Path]:
    """The folder that holds these wheels' contents. It is made on first use, whole or not at all."""
    key = hashlib.sha256(" ".join(wheel.name for wheel in wheels).encode()).hexdigest()[:8]
    folder = home_folder() / f"ifc-{key}"  # short, since Windows limits the length of a path
    if folder.is_dir():
        return folder
    draft = folder.with_name(f".ifc-{uuid.uuid4().hex[:8]}")
    try:
        for outdated in set(folder.parent.glob("ifc-????????")) - {folder}:
            shutil.rmtree(outdated, ignore_errors=True)
        for wheel in wheels:
            with zipfile.ZipFile(wheel) as archive:
                for member in archive.infolist():
                    archive.extract(member, draft)
                    yield None
        draft.rename(folder)
    except zipfile.BadZipFile as error:
        raise LuxinverseError("The extension's copy of IfcOpenShell is damaged. Install the zip again.") from error
    except OSError as error:
        if not folder.is_dir():  # or else another Blender has just made it
            raise LuxinverseError(f"Cannot unpack IfcOpenShell into {folder}: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return folder


def _needed_wheels() -> list[Path]:
    return [] if importlib.util.find_spec("ifcopenshell") else sorted(PRIVATE_WHEELS.glob("*.whl"))


def _data_classes() -> list[type]:
    """Those of the `ifc` package, none of whose modules loads IfcOpenShell when it is imported."""
    ifc = importlib.import_module("..ifc", __package__)
    modules = [importlib.import_module(f"{ifc.__name__}.{found.name}") for found in pkgutil.iter_modules(ifc.__path__)]
    return [kind for one in modules for kind in vars(one).values() if isinstance(kind, type) and is_dataclass(kind)]
