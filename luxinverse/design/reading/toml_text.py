"""TOML as people write it, with decimal commas and pasted spaces, and advice where it cannot be read."""

import re
import tomllib
from pathlib import Path

from ...errors import InputError
from .keys import Table, ambiguity

_DECIMAL_COMMA = re.compile(r"^([^=#\n]+=[ \t]*[-+]?)(\d+),(\d+)(?=[ \t]*(?:#.*)?$)", re.MULTILINE)
_BEFORE_QUOTES = re.compile(r"""^[^"'\n]+""", re.MULTILINE)
_NO_TEXT = re.compile(r"[\x00-\x08\x0e-\x19]")
_HEAD = 1024  # characters; zips, pictures and programs' own files all show such a byte sooner


def parse_toml(text: str, path: Path) -> Table:
    def with_point(match: re.Match[str]) -> str:
        start, whole, decimals = match.groups()
        if advice := ambiguity(whole, decimals):
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(f"{path}, line {line}: {advice}")
        return f"{start}{whole}.{decimals}"

    if _NO_TEXT.search(text, 0, _HEAD):
        raise InputError(
            f"{path}: this is neither a brief, which is a text file in TOML, nor a kind of model that can be read."
        )
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            spaced = _BEFORE_QUOTES.sub(lambda match: match[0].replace("\xa0", " "), text)  # from a web page
            return tomllib.loads(_DECIMAL_COMMA.sub(with_point, spaced))
    except RecursionError:
        raise InputError(f"{path}: lists are nested too deeply.") from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
        if not found:
            raise InputError(f"{path}: not valid TOML: {error}.") from None
        line = text.split("\n")[int(found[2]) - 1].strip()
        cause = f"not valid TOML: {found[1]}, in {line[:80]!r}.{_syntax_advice(line)}"
        raise InputError(f"{path}, line {found[2]}: {cause}") from None


def _syntax_advice(line: str) -> str:
    for pattern, advice in (
        (r"\\", "Write paths with / instead of \\."),
        (r"[“”„‘’]", 'Use straight quotes (").'),
        (r"=\s*(True|TRUE|False|FALSE)\b", "Write true and false in lower case."),
        (r"=\s*[^\W\d]", "Put text in quotes."),
        (r"\d[,;]|=\s*[-+.\d]", "Write numbers such as 0.8, with no unit, and commas between those of a list."),
    ):
        if re.search(pattern, line):
            return f" {advice}"
    return ""
