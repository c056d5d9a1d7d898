"""Finding products by what a person would write: a path, a file's name, an article number or a product's name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...photometry.names import split_number
from ...photometry.product import Product

BY_NAME, BY_ARTICLE = -1, 0  # a path's exactness is the number of its parts that match


class Match(NamedTuple):
    files: list[str]  # each a `Product.file`
    exactness: int


class ProductIndex:
    def __init__(self, products: Sequence[Product]) -> None:
        self._by_path: dict[str, list[str]] = defaultdict(list)
        self._by_article: dict[str, list[str]] = defaultdict(list)
        self._by_name: dict[str, list[str]] = defaultdict(list)
        for one in products:
            path, number = split_number(plain(one.file))
            parts = path.split("/")
            for start in range(len(parts)):
                tail = "/".join(parts[start:])
                for key in (f"{tail}#{number}", tail)[: 1 + (number == 1)]:
                    self._by_path[key].append(one.file)
            for key in {plain(one.article), _as_number(one.article)}:
                self._by_article[key].append(one.file)
            for key in {plain(one.name), parts[-1].rpartition(".")[0] if number == 1 else ""}:
                self._by_name[key].append(one.file)
        self._by_article.pop("", None)
        self._by_name.pop("", None)

    def find(self, text: str) -> Match:
        """Any end of a path outranks an article number, and that a name."""
        key = plain(text)
        parts = key.split("/")[-20:]
        for start in range(len(parts)):  # the path may be that of another computer
            if files := self._by_path.get("/".join(parts[start:])):
                return Match(files, len(parts) - start)
        if files := self._by_article.get(key) or self._by_article.get(_as_number(key)):
            return Match(files, BY_ARTICLE)
        return Match(self._by_name.get(key, []), BY_NAME)


def _as_number(text: str) -> str:
    """A long article number without what a spreadsheet adds or drops: 0700101, 700.101, 700101,0 or 7.00101E+05."""
    if re.fullmatch(r"\d[.,]\d{1,14}e\+?(0?\d|1[0-4])", text):
        text = f"{float(text.replace(',', '.')):.0f}"
    elif re.fullmatch(r"\d{1,3}([., ']\d{3})+", text):
        text = re.sub(r"\D", "", text)
    found = re.fullmatch(r"0*([1-9]\d{4,})([.,]0+)?", text)
    return found[1] if found else ""


def plain(text: str) -> str:
    """Without what typing, spreadsheets and file systems change: case, spacing, slashes and text marks."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().replace("\\", "/").split())
    return text.removeprefix("=").strip("\"'\ufeff\u200b ")
