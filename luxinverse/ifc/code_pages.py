"""Guessing the code page of an IFC file's names. The format has none: some exporters write that of their Windows."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_LONE_SYMBOL = re.compile(r"(?<![^\0-\x7f])[°¹²³¼½¾×÷ºª§©®™±µ·•´«»–—‘’“”„…€£№Ø\xa0](?![^\0-\x7f])")  # of any language
_LONGEST_ACCENTED_RUN = 2  # as in "Größe" and "příruční"
_MOST_WORDS = 2_000


@dataclass(frozen=True)
class CodePage:
    codec: str
    script: str  # in words for the user
    alphabets: tuple[str, ...] = ()  # the letters beyond ASCII of each language that uses it
    common: tuple[tuple[int, int], ...] = ()  # or else the two-byte codes of its everyday characters
    frequent: str = ""  # of a script other than Latin: what most names of rooms and elements have some of

    def decoded(self, texts: list[bytes]) -> str:
        return b" ".join(texts).decode(self.codec, "replace")

    def likelihood(self, texts: list[bytes]) -> float:
        """The share of the letters that are at home, and as much again for those that are frequent."""
        decoded = _LONE_SYMBOL.sub(" ", self.decoded(texts))
        words = [word for word in _WORD.findall(decoded) if not word.isascii()][:_MOST_WORDS]
        signs = [sign for word in words for sign in word if not sign.isascii()]
        if self.common:
            return self._share(words, signs, self._is_common)
        return max(self._share(words, signs, _in_alphabet(letters)) for letters in self.alphabets)

    def _share(self, words: list[str], signs: list[str], is_at_home: Callable[[str], bool]) -> float:
        at_home = [sign for word in filter(self._is_spelt, words) for sign in word if is_at_home(sign)]
        # A Latin alphabet has no list of frequent letters, as its words are mostly ASCII. It gets the usual share.
        frequent = sum(sign.lower() in self.frequent for sign in at_home) if self.frequent else len(at_home) / 2
        return (len(at_home) + frequent) / len(signs) if signs else 2.0

    def _is_spelt(self, word: str) -> bool:
        """Latin words have an accent here and there, and other alphabets are not mixed with ASCII letters."""
        letters = [sign for sign in word if sign.isalpha()]
        if self.common:
            return not re.search(r"[a-z][^\0-\x7f]|[^\0-\x7f][a-z]{2}", word)
        if self.frequent:
            is_cased = word.isupper() or word[1:] == word[1:].lower()
            return is_cased and len(letters) > 1 and not any(map(str.isascii, letters))
        return max(map(len, re.findall(r"[^\0-\x7f]+", word))) <= _LONGEST_ACCENTED_RUN and any(map(str.isascii, word))

    def _is_common(self, sign: str) -> bool:
        code = sign.encode(self.codec, "ignore")
        is_assigned = unicodedata.category(sign) != "Co" and len(code) == 2
        if self.codec in ("gb18030", "cp949") and code[1:] < b"\xa1":  # these extend an older set by lower second bytes
            return False
        return is_assigned and any(low <= int.from_bytes(code) <= high for low, high in self.common)


WESTERN = CodePage("cp1252", "Western", ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúñüãõçâêôà", "æøåäöé", "àèéìòù", "áðéíóúþæö"))
_CODE_PAGES = (  # of two that are as likely, the first is taken
    WESTERN,
    CodePage("cp1250", "Central European", ("áčďéěíňóřšťúůýžľĺôä", "ąćęłńóśźż", "áéíóöőúüű", "ăâîşţ", "čćđšž")),
    CodePage("cp1254", "Turkish", ("çğıİöşüâ",)),
    CodePage("cp1257", "Baltic", ("ąčęėįšųūž", "āčēģīķļņšūž")),
    CodePage("cp1251", "Cyrillic", ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяієїґўјљњћђџ",), frequent="оеаинтсрлк"),
    CodePage("cp1253", "Greek", ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",), frequent="αοιετρηςνάίόέ"),
    CodePage(
        "gb18030",
        "Simplified Chinese",
        common=((0xA1A1, 0xA3FE), (0xB0A1, 0xD7F9)),
        frequent="室间厅房廊道库办公会议卫生楼梯层墙门窗板柱梁厨卧客教走大堂储藏电机屋顶地面玻璃土混凝一二三",
    ),
    CodePage(
        "cp932",
        "Japanese",
        common=((0x8140, 0x8396), (0x889F, 0x9872)),
        frequent="室間廊下庫事務会議便所階段壁床窓扉柱梁天井玄関台倉教寝居食堂屋根トイレホールスンラ",
    ),
    CodePage(
        "cp949",
        "Korean",
        common=((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)),
        frequent="실방복도창고사무회의화장계단층벽문바닥기둥보주거침교식당현관지붕유리로비",
    ),
    CodePage(
        "cp950",
        "Traditional Chinese",
        common=((0xA140, 0xC67E),),
        frequent="室間廳房廊道庫辦公會議廁所樓梯層牆門窗板柱樑廚臥客教走大堂儲藏電機屋頂地面玻璃土混凝一二三",
    ),
)


def guess_code_page(texts: list[bytes]) -> CodePage:
    """`texts` are the file's names, or those of them that have bytes beyond ASCII."""
    distinct = list(dict.fromkeys(texts))[:_MOST_WORDS]
    best = max(_CODE_PAGES, key=lambda page: page.likelihood(distinct))
    return WESTERN if best.decoded(distinct) == WESTERN.decoded(distinct) else best


def _in_alphabet(letters: str) -> Callable[[str], bool]:
    return lambda sign: sign in letters or sign.lower() in letters
