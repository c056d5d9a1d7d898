"""Amounts of money as spreadsheets show them, in any country's notation."""

import re
import unicodedata
from typing import NamedTuple

CURRENCY = (
    r"[a-z]{0,2}[$¢£¤¥\u20a0-\u20c0]|euros?|eur|usd|gbp|chf|sek|dkk|nok|pln|czk|huf|ron|aud|cad|nzd|jpy|cny|"
    r"inr|rub|brl|mxn|zar|aed|sgd|hkd|uyu|kr\.?|s?fr\.?|zł|kč|ft|руб\.?|rs\.?"
)
_DIGITS = r"[.,]?\d[\d.,'’ ]{0,20}?"
_AMOUNT = re.compile(rf"({CURRENCY})? ?({_DIGITS})(e[-+]?0?\d)?(?:[.,][-–—]+)? ?({CURRENCY})?")
_SYMBOLS = {"eur": "€", "euro": "€", "euros": "€", "usd": "$", "us$": "$", "gbp": "£"}


def _notation(mark: str, group: str) -> re.Pattern[str]:
    """Digits in groups of three, or as in India, or not grouped; then the decimals."""
    whole = rf"[1-9]\d{{0,2}}(?:[{group}'’ ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}|\d*"
    return re.compile(rf"({whole})(?:[{mark}](\d*))?")


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


class Amount(NamedTuple):
    values: dict[str, float]  # for each decimal mark that makes sense of it: "1,250" has two
    currency: str  # empty if not given


def read_amount(cell: str) -> Amount | None:
    """None for anything but one amount that is not negative."""
    found = _AMOUNT.fullmatch(" ".join(unicodedata.normalize("NFKC", cell).casefold().split()).lstrip("'"))
    if not found:
        return None
    before, digits, exponent, after = found.groups("")
    values = {
        mark: float(re.sub(r"\D", "", parts[1]) + f".{parts[2] or 0}{exponent}")
        for mark, notation in _NOTATIONS.items()
        if (parts := notation.fullmatch(digits.strip()))
    }
    currency = (before or after).rstrip(".")
    return Amount(values, _SYMBOLS.get(currency, currency.upper())) if values else None
