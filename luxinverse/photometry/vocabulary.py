"""What the words of a photometric file's header say about a luminaire. No format has a field for most of it."""

import re
from functools import cache, lru_cache

from .traits import CCT_RANGE

# Patterns match from the start of a word, in text that `_words` has made plain. The first kind that matches wins.
_KINDS = {
    "emergency": r"emerg|exit\b|egress|escape|anti ?panic|battery|not(licht|leucht|beleucht)|"
    r"sicherheits(be)?leucht|rettungs|secours|noodverlicht|аварийн",
    "wall_washer": r"wall ?wash|wall ?graz|wandflut|l[eè]che ?mur|ba[ñn]ador de pared|(black|white|chalk) ?board|"
    r"tafelleucht",
    "other": r"under ?cabinet|cabinet light|bollard|poller|step ?light|in ?grade|in ?ground|bodeneinbau|underwater|"
    r"sconce|vanity|mini pendant|chandelier|(table|desk|floor|task) (lamp|light)|free ?standing|(steh|tisch)leucht|"
    r"night ?light|cove\b|торшер",
    "high_bay": r"(high|low) ?bay|aisle|hallen(tief|leucht|strahl|reflekt)|grande hauteur|campana",
    "flood": r"flood ?l|flutlicht|fluter|scheinwerfer|wall ?pack|area (and site|luminaire|light\b)|street|road(way)?\b|"
    r"(post|pole) ?(top|mount)|arm mount|(full|semi) cutoff|cutoff luminaire|canopy|parking|tunnel|"
    r"stra(ss|ß)en|mast(auf|an)?(satz|leucht)|[ée]clairage public|уличн|прожектор|консольн",
    "spot": r"spot ?light|track (head|light|fixture|kit|luminaire|spot)|accent|projector|projecteur|"
    r"(stromschienen)?strahler|трековый",
    "downlight": r"down ?light(?!\w* only)|(flush|ceiling) ?mount|bulkhead|einbaustrahler|даунлайт",
    "linear": r"strip ?light|strip\b|batten|trunking|wrap ?around|(shop|work) ?light|industrial|vapou?r ?(tight|proof)|"
    r"wall bracket|row luminaire|lichtband|lichtleiste|feuchtraum|r[ée]glette|линейн",
    "panel": r"troffer|panel|lay ?in\b|[124] ?x ?[24]\b|600 ?x ?600|(raster|einlege)leucht|dalle|панель",
}
_MOUNTINGS = {
    "track": r"track|stromschiene|трековый",
    "recessed": r"recess|troffer|lay ?in\b|(decken)?einbau|einlege|encastr|empotra|incasso|inbouw|встраиваем",
    "surface": r"surface (mount|ceiling)|(flush|ceiling) ?mount|(decken)?anbau|saillie|plafonnier|opbouw|накладн",
    "pendant": r"pend[ae]nt|suspen|pendel|h[äa]ngeleucht|sospensione|подвесн",
    "wall": r"wall\b(?! (wash|graz))|wallpack|sconce|vanity|wand(leucht|anbau|einbau)|applique|настенн",
    "pole": r"(post|pole) ?(top|mount)|arm mount|street|roadway|area (and site|luminaire)|stra(ss|ß)en|"
    r"mast(auf|an)?(satz|leucht)|консольн|уличн",
    "standing": r"(floor|desk|table) lamp|desk light|free ?standing|(steh|tisch)leucht|торшер",
}
# Plain only in a field that is about the mounting.
_MOUNTING_FIELD = {"surface": r"surface(?! wall)|(?<!recessed )ceiling(?! recess)", "pole": r"pole|arm\b|post\b|mast"}
_FITTED = re.compile(r"\b(with|w|incl\w*|optional|mit|avec) (\w+ ){0,2}(emerg|battery|not(licht|beleucht)|secours)")
_DENIED = re.compile(r"\b(non|no|without|ohne|sans) \w+( battery)?")
_KIT = re.compile(r"\b(retrofit|relight|conversion kit|umr[üu]st)")

_FEATURES = {
    "sealed": r"ip ?[456][4-9]|vapou?r ?(tight|proof)|wet locat|sealed|gasket|water ?(proof|tight)|shower|clean ?room|"
    r"enclosed and|feuchtraum|[ée]tanche|estanc|stagna|влагозащ",
    "ball_proof": r"ball ?(proof|impact|wurf)|sports? hall|sporthallen|gymnasium|wire ?guard",
    "bedhead": r"bed ?head|over ?bed|patient (bed|room) light|bettenleucht|versorgungseinheit|t[eê]te de lit|cabecero",
    "mirror": r"mirror (light|lamp|lumin)|vanity|spiegelleucht|applique (de )?miroir",
    "strip": r"under ?(cabinet|cupboard|shelf)|cabinet light|unterbauleucht|m[öo]belleucht",
    "pendant": r"(mini|decorative|glass|globe|dome) pendant|chandelier|kronleucht|люстра",
    "sconce": r"sconce|бра\b",
    "bulkhead": r"bulkhead|oyster|hublot|(flush|ceiling) ?mount|plafonnier|wand und decken",
    "examination": r"exam(ination)? (light|lamp)|untersuchungsleucht|lampe d examen",
    "picture": r"picture light|bilderleucht",
    "floor_lamp": r"floor lamp|торшер",
    "desk_lamp": r"desk (lamp|light)|schreibtischleucht|lampe de bureau",
    "bedside": r"bedside (reading )?(lamp|light)|bettleseleucht|liseuse",
    "canopy": r"kitchen canopy|(extract|exhaust|cooker|kitchen) hood (light|lumin)|haubenleucht",
}
_LED = re.compile(r"\bleds?\b|\d ?led\b|light emitting|светодиод")
_LAMPS = re.compile(
    r"fluor|leuchtstoff|\b(f?\d*w?t(5|8|12|16|26)(ho|he)?|cfl?|\d*(trt|dtt)|tc [dlt]\w*|pl [clt]|hid|hps|cdm)\b|"
    r"\bh[iq][tei]\b|halide|halogen|sodium|mercury|incandesc|(twin|triple) tube|люминесц"
)

_KELVIN = re.compile(r"(?<![\d.,])(\d[.,]?\d{3}) ?°? ?[kк](?:elvin)?(?![a-z])|\bcct\W{0,3}(\d{4})(?!\d)")
_HUNDREDS = re.compile(r"(?<![\d.,])(22|27|30|35|40|41|45|50|57|60|65)k(?![a-z])")
# As in "840": a CRI of 80 or more at 4000 K. Not a length such as L840, nor an amount such as 840 lm.
_COLOUR_CODE = re.compile(
    r"(?<![\d.,ø])(?<!\b[lhwdbx])(?<!\dx)([789])(22|27|30|35|40|41|50|57|65)"
    r"(?![.,]?\d| ?(?:mm|lm|lum|ma|cd|[lwvx]\b|x ?\d))"
)
_WHITES = {r"warm ?(white|wei)": 3000.0, r"neutral ?(white|wei)": 4000.0}
_CRI = re.compile(r"(?<![\d.])([5-9]\d) ?\+? ?cri(?![a-z])|(?<![a-z])(?:cri|ra)\W{0,4}([2-9]\d)(?!\d)")
_CRI_GROUPS = {"1a": 90.0, "1b": 80.0, "1": 80.0, "2a": 70.0, "2b": 60.0, "2": 60.0, "3": 40.0, "4": 20.0}  # DIN 5035

_remembered = lru_cache(maxsize=256)  # the files of a series say much the same


def kinds_named(text: str) -> list[str]:
    """The likeliest first."""
    return list(_kinds_named(_words(text)))


@_remembered
def _kinds_named(words: str) -> tuple[str, ...]:
    words = _DENIED.sub("", words)
    return tuple(kind for kind, pattern in _KINDS.items() if _from_a_word(pattern).search(words))


def has_emergency_pack(text: str) -> bool:
    """As in "with emergency battery", which an ordinary luminaire may be."""
    return bool(_FITTED.search(_words(text)))


def is_kit(text: str) -> bool:
    return bool(_KIT.search(_words(text)))


def features_named(text: str) -> set[str]:
    words = _DENIED.sub("", _words(text))
    return {feature for feature, pattern in _FEATURES.items() if _from_a_word(pattern).search(words)}


def names_led(text: str) -> bool | None:
    """False if it names another lamp, and None if it names none."""
    return True if _LED.search(words := _words(text)) else False if _LAMPS.search(words) else None


def mountings_named(text: str, *, in_own_field: bool = False) -> list[str]:
    """In the order of the text."""
    return list(_mountings_named(_words(text), in_own_field))


@_remembered
def _mountings_named(words: str, in_own_field: bool) -> tuple[str, ...]:
    patterns = [*_MOUNTINGS.items(), *(_MOUNTING_FIELD.items() if in_own_field else ())]
    found = [(at.start(), name) for name, pattern in patterns if (at := _from_a_word(pattern).search(words))]
    return tuple(dict.fromkeys(name for _, name in sorted(found)))


@_remembered
def cct_named(text: str, *, in_own_field: bool = False) -> float | None:
    """Kelvins outrank a colour code, and that a word."""
    text = text.lower().replace("_", " ")
    figures = [re.sub(r"\D", "", "".join(found)) for found in _KELVIN.findall(text)]
    figures += re.findall(r"(?<!\d)\d{4,5}(?!\d)", text) if in_own_field else []
    figures += [hundreds + "00" for hundreds in _HUNDREDS.findall(text)]
    figures += [hundreds + "00" for _, hundreds in _COLOUR_CODE.findall(text)]
    kelvins = [*map(float, figures), *(kelvin for word, kelvin in _WHITES.items() if re.search(word, text))]
    return next((kelvin for kelvin in kelvins if CCT_RANGE[0] <= kelvin <= CCT_RANGE[1]), None)


@_remembered
def cri_named(text: str, *, in_own_field: bool = False) -> float | None:
    text = text.lower().replace("_", " ").strip()
    if found := _CRI.search(text):
        return float(found[1] or found[2])
    if in_own_field and (found := re.search(r"(?<![\d.,])([2-9]\d|100)(?!\d)", text)):
        return float(found[1])
    if found := _COLOUR_CODE.search(text):
        return 10.0 * int(found[1])
    return _CRI_GROUPS.get(text) if in_own_field else None


@cache
def _from_a_word(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})")


@_remembered
def _words(text: str) -> str:
    text = text.lower().replace("&", " and ").replace("×", "x").replace("'", "")
    return " ".join(re.split(r"[\W_]+", text))
