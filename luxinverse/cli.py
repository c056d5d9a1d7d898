"""The `luxinverse` command. Each subcommand imports only what it needs, when it needs it."""

import argparse
import json
import os
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from .errors import Cancelled, InputError, LuxinverseError
from .progress import Progress
from .version import __version__

if TYPE_CHECKING:
    from .building.room import Room
    from .design.brief import Brief
    from .design.result import Result

MET, BAD_INPUT, NOT_MET, INTERRUPTED = 0, 2, 3, 130
_JOBS = {
    "optimize": "choose and place luminaires",
    "calculate": "light levels for the luminaires that the brief places, or that the model has",
}
_LINKS = "more IFC models in the same coordinates, such as the electrical one"
_REPORT_FLAGS = {
    "project": ("TEXT", "its title"),
    "client": ("TEXT", "whom it is for"),
    "author": ("TEXT", "whom it is from"),
    "logo": ("PICTURE", "a PNG or JPEG file"),
    "language": ("CODE|FILE.po", "en, de, or your own translation"),
    "currency": ("TEXT", "what the prices are in, such as EUR"),
    "paper": ("SIZE", "A4 or Letter"),
    "pages": ("LIST", "those to have besides the summary, such as cover,contents,storeys,bill"),
}
# Any other file is taken for a brief. The last line's cannot be read, and are refused as the models that they are.
_MODELS = {".blend", ".ifc", ".obj", ".glb", ".gltf", ".fbx", ".usd", ".usda", ".usdc", ".usdz"}
_MODELS |= {".ifczip", ".zip", ".dxf", ".dwg"}
_MODELS |= {".ifcxml", ".rvt", ".pln", ".skp", ".3dm", ".dae", ".stl", ".ply", ".3ds"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, such as ["optimize", "office.toml", "--out", "out"], and return its exit status."""
    # OpenBLAS's threads otherwise spin between calls, and take the cores from the kernels'.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "12")
    try:
        options = _parser().parse_args(arguments)
        if options.command == "schemes":
            return _schemes()
        if options.command == "texts":
            return _texts(options.file)
        if options.command == "report":
            return _report(options)
        if options.command == "inspect":
            return _inspect(options.paths, options.json)
        return _rooms(options) if options.command == "rooms" else _job(options)
    except SystemExit as leaving:  # after --help; inside Blender it must not travel further
        return int(leaving.code or 0)
    except (Cancelled, KeyboardInterrupt):
        _say("luxinverse: stopped before there was a design to write.", sys.stderr)
        return INTERRUPTED
    except (LuxinverseError, OSError) as error:  # such as a full temporary folder
        _say(f"luxinverse: {error}", sys.stderr)
        return BAD_INPUT


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="luxinverse",
        description="Inverse lighting design: the luminaires that meet your limits at the least power.",
        epilog="Exit status: 0 all limits met; 3 limits not met, closest design written; 2 bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"luxinverse {__version__}")
    commands = parser.add_subparsers(
        dest="command", metavar="{optimize,calculate,report,rooms,inspect,schemes,texts}", required=True
    )
    for name, purpose in _JOBS.items():
        job = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        briefs = "a TOML brief, or a .blend set up in the panel"
        if name == "optimize":
            job.add_argument(
                "brief", metavar="BRIEF|MODEL", type=Path, help=f"{briefs}; or a model, to light every room"
            )
            job.add_argument(
                "--catalogue",
                metavar="PATH",
                nargs="+",
                action="extend",
                help="photometric files, folders and zips, in place of the brief's or of the generic range",
            )
        else:
            job.add_argument(
                "brief", metavar="BRIEF|MODEL", type=Path, help=f"{briefs}; or a model, to judge its own light fixtures"
            )
        job.add_argument("--link", metavar="IFC", nargs="+", action="extend", help=_LINKS)
        job.add_argument(
            "--out",
            metavar="DIR",
            type=Path,
            required=True,
            help="the folder for result.json, result.blend, schedule.csv and report.html",
        )
        job.add_argument(
            "--standard",
            metavar="NAME",
            help='"EN 12464-1:2021", "US practice" or "basic", in place of the brief\'s. With no brief: the first',
        )
        job.add_argument(
            "--emergency",
            action="store_true",
            help="the escape lighting too, as an [emergency] table asks for it",
        )
        job.add_argument(
            "--visibility",
            choices=("auto", "gpu", "cpu"),
            help="hemi-cubes on the GPU or rays on the CPU; auto, the default, takes the faster that works",
        )
        _add_report_flags(job).add_argument("--pdf", action="store_true", default=None, help="write report.pdf too")
    report = commands.add_parser("report", help="write the report of a saved result again", allow_abbrev=False)
    report.add_argument("blend", metavar="BLEND", type=Path, help="a result.blend, or a file saved with a result")
    report.add_argument("--out", metavar="FILE", type=Path, required=True, help="a name that ends in .pdf or .html")
    _add_report_flags(report)
    texts = commands.add_parser("texts", help="write the report's texts, to translate", allow_abbrev=False)
    texts.add_argument("file", metavar="FILE.po", type=Path, help="one that exists keeps its translations")
    rooms = commands.add_parser("rooms", help="list the rooms of a model", allow_abbrev=False)
    rooms.add_argument("model", metavar="MODEL", type=Path, help="a model, or a brief, whose room rules then apply")
    rooms.add_argument("--link", metavar="IFC", nargs="+", action="extend", help=_LINKS)
    rooms.add_argument("--json", action="store_true", help="print a JSON list, one entry a room")
    inspect = commands.add_parser("inspect", help="read photometric files", allow_abbrev=False)
    inspect.add_argument("paths", metavar="PATH", nargs="+", help="IES, EULUMDAT or GLDF files, folders and zips")
    inspect.add_argument("--json", action="store_true", help="print a JSON list, one entry a file or GLDF variant")
    commands.add_parser("schemes", help="print how each type of room is lit, to change and keep", allow_abbrev=False)
    return parser


def _add_report_flags(command: argparse.ArgumentParser) -> Any:
    flags = command.add_argument_group("the report", "each in place of the brief's or the file's own")
    for key, (form, purpose) in _REPORT_FLAGS.items():
        flags.add_argument(f"--{key}", metavar=form, help=purpose)
    flags.add_argument("--views", choices=("night", "day"), help="render a view of each distinct room, with Cycles")
    flags.add_argument("--view-quality", choices=("draft", "normal", "fine"), help="of those views; normal by default")
    return flags


def _views(options: argparse.Namespace) -> tuple[str, str] | None:
    is_asked = options.views or options.view_quality
    return (options.views or "night", options.view_quality or "normal") if is_asked else None


def _report_settings(options: argparse.Namespace) -> dict[str, Any]:
    """Those that were given, checked."""
    from .design.reading.check import check_report
    from .design.report_settings import ReportSettings

    given = {key: value for key in (*_REPORT_FLAGS, "pdf") if (value := getattr(options, key, None)) is not None}
    if given.get("logo"):
        (given["logo"],) = _paths("--logo", [given["logo"]])
    if given.get("language", "").lower().endswith(".po"):
        (given["language"],) = _paths("--language", [given["language"]])
    if "paper" in given:
        given["paper"] = {"a4": "A4", "letter": "Letter"}.get(given["paper"].lower(), given["paper"])
    if "pages" in given:
        given["pages"] = tuple(page for page in given["pages"].lower().replace(",", " ").split() if page != "summary")
    try:
        check_report(ReportSettings(**given))
    except InputError as error:
        raise InputError(f"--{str(error).removeprefix('In report: ')}") from None
    return given


def _report(options: argparse.Namespace) -> int:
    if options.out.suffix.lower() not in (".pdf", ".html"):
        raise InputError(f"--out must name a file that ends in .pdf or .html, not {options.out}.")
    given = _report_settings(options)
    with _naming(options.blend):
        if options.blend.suffix.lower() != ".blend":
            raise InputError("report needs a .blend file that has a result, such as the result.blend of a run.")
        batch, terminal = _import_blender(), _Terminal()
        with terminal.listening():
            warnings = batch.report_of(options.blend, options.out, given, _views(options), terminal)
    for warning in warnings:
        _say(f"Warning: {warning}", sys.stderr)
    _say(f"The report is {options.out}", sys.stdout)
    return MET


def _texts(path: Path) -> int:
    from .report.texts import write_template

    write_template(path)
    _say(f"Translate {path}, and give it as --language.", sys.stdout)
    return MET


def _schemes() -> int:
    from .design.schemes.scheme_file import OURS

    _say(OURS.read_text(encoding="utf-8").rstrip(), sys.stdout)
    return MET


def _job(options: argparse.Namespace) -> int:
    from .blender.ahead import reading_ahead
    from .design.reading.check import check_brief

    path, searching = options.brief, options.command == "optimize"
    standard = _standard(options.standard)
    source = _source(path, standard)
    catalogue, links = _paths("--catalogue", getattr(options, "catalogue", None)), _paths("--link", options.link)
    terminal, report = _Terminal(), _report_settings(options)
    with _naming(path):
        if not isinstance(source, Path):
            check_brief(source, searching=searching)
        ahead = catalogue or (source.catalogue if searching and not isinstance(source, Path) else ())
        with reading_ahead(ahead, stays=not isinstance(source, Path)) as helper:  # a whole model needs the memory
            batch = _import_blender()
            with terminal.listening():
                asked = catalogue, standard, options.emergency, links, report, _views(options), helper
                result = batch.run(options.command, source, options.out, options.visibility, terminal, *asked)
    _summarise(result, options.out)
    return MET if result.best.feasible else NOT_MET


def _rooms(options: argparse.Namespace) -> int:
    from .report.exports.plain_text import room_table

    path, as_json, links = options.model, options.json, _paths("--link", options.link)
    source = _source(path)
    with _naming(path):
        rooms, warnings = _found_rooms(source, links)
    for warning in warnings:
        _say(f"Warning: {warning}", sys.stderr)
    _say(_json_list([room.described() for room in rooms]) if as_json else "\n".join(room_table(rooms)), sys.stdout)
    return MET


def _found_rooms(source: "Brief | Path", links: tuple[str, ...]) -> tuple[list["Room"], list[str]]:
    """A drawing by itself needs no Blender, which would take longer to start than the drawing to read."""
    from .design.brief import brief_for_rooms
    from .plan.settings import SUFFIXES

    brief = brief_for_rooms(str(source)) if isinstance(source, Path) else source
    if links or brief.links or not brief.scene.lower().endswith(SUFFIXES):
        return _import_blender().find_rooms(source, links)
    from .plan.reader import read_plan_model

    model = read_plan_model(Path(brief.scene), brief.plan)
    from .design.finding import texts
    from .engine.building.survey import surveyed  # after the model, so that a bad file need not wait for numba

    found = surveyed(model, brief)
    return found.building.rooms, texts(found.findings)


def _standard(name: str | None) -> str | None:
    from .design.reading.check import unknown_standard
    from .design.standards.presets import standard_named

    if name is None:
        return None
    if not (standard := standard_named(name)):
        raise InputError(f"--{unknown_standard(name)}")
    return standard.name


def _source(path: Path, standard: str | None = None) -> "Brief | Path":
    from .design.brief_file import read_brief

    return path if path.suffix.lower() in _MODELS else read_brief(path, standard)


def _paths(flag: str, names: list[str] | None) -> tuple[str, ...]:
    paths = []
    for name in names or ():
        paths.append(os.path.abspath(os.path.expanduser(name)))  # noqa: PTH100, PTH111 (Path raises for an odd name)
        if not name or not os.path.exists(paths[-1]):  # noqa: PTH110
            raise InputError(f'{flag}: there is no file or folder "{name}".')
    return tuple(paths)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Let a message about bad input start with the file that the user gave."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(path)):
            raise
        raise InputError(f"{path}: {error}") from error


def _import_blender() -> Any:
    try:
        from .blender import batch
    except ImportError as error:
        if error.name != "bpy" and "bpy" in sys.modules:
            raise
        advice = (
            'Install it with pip install "luxinverse[blender]", or run blender -b -c luxinverse'
            if isinstance(error, ModuleNotFoundError)
            else "On Debian, install libx11-6 libxrender1 libxfixes3 libxi6 libxext6 libxkbcommon0 libsm6 "
            "libice6 libgl1 libxxf86vm1 and libgomp1"
        )
        raise LuxinverseError(f"This command needs Blender's bpy module ({error}). {advice}.") from error
    return batch


def _summarise(result: "Result", out: Path) -> None:
    from .design.products.left_out import summary
    from .report.exports.plain_text import result_lines

    for warning in (*result.warnings, *result.best.warnings):
        _say(f"Warning: {warning}", sys.stderr)
    if line := summary(result.left_out):
        _say(f"Note: {line} The report and result.json list them.", sys.stderr)
    last = f"{'All' if result.best.feasible else 'Not all'} limits are met. The results are in {out}"
    _say("\n".join([*result_lines(result), last]), sys.stdout)


def _json_list(entries: list[dict[str, Any]]) -> str:
    return "[\n" + ",\n".join(map(json.dumps, entries)) + "\n]" if entries else "[]"


def _inspect(paths: list[str], as_json: bool) -> int:
    """A file that cannot be read is an entry of the answer, not a failure of the command."""
    from .photometry import inspection

    entries = inspection.entries(paths)
    _say(_json_list(entries) if as_json else "\n".join(inspection.table(entries)), sys.stdout)
    return MET


def _say(text: str, stream: Any, end: str = "\n") -> None:
    """Print whatever the console's encoding, and whether or not anyone is still reading."""
    encoding = stream.encoding or "utf-8"
    try:
        print(text.encode(encoding, "backslashreplace").decode(encoding), end=end, file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _Terminal(Progress):
    """Progress on standard error: one line that rewrites itself on a terminal, a line a stage in a log.

    A log's first lines are held back for a moment, so that a brief which is refused leaves one message.
    """

    _HOLD_SECONDS = 3.0

    def __init__(self) -> None:
        self._rewrites = sys.stderr.isatty()
        self._stopping = False
        self._stage = self._line = ""
        self._held: list[str] = []
        self._started = self._last = 0.0

    def report(self, stage: str, fraction: float, best_watts: float | None = None) -> None:
        now = time.monotonic()
        self._started = self._started or now
        line = f"{fraction:4.0%} {stage}" + (f", best so far {best_watts:,.1f} W" if best_watts else "")
        if line != self._line and (stage != self._stage or now - self._last > (0.1 if self._rewrites else 2)):
            if self._rewrites:
                _say(f"\r{line:{len(self._line)}}", sys.stderr, end="")
            else:
                self._held.append(line)
            self._stage, self._line, self._last = stage, line, now
        if self._held and (best_watts or fraction >= 1 or now - self._started > self._HOLD_SECONDS):
            _say("\n".join(self._held), sys.stderr)
            self._held.clear()

    def stop_requested(self) -> bool:
        return self._stopping

    @contextmanager
    def listening(self) -> Iterator[None]:
        """The first Ctrl+C asks for the best design yet, and the second ends the command."""

        def interrupt(*_: Any) -> None:
            if self._stopping:
                raise KeyboardInterrupt
            self._stopping = True

        try:
            earlier = signal.signal(signal.SIGINT, interrupt) or signal.SIG_DFL
        except ValueError:  # not the main thread
            earlier = None
        try:
            yield
        finally:
            if earlier is not None:
                signal.signal(signal.SIGINT, earlier)
            if self._rewrites:
                _say(f"\r{'':{len(self._line)}}\r", sys.stderr, end="")
