"""What the name of a layer or a block says that it holds, in the languages of `room_words` and in AIA's codes."""

import re
from functools import lru_cache
from typing import Literal

from ..building.furniture_words import UNNAMED, fitting_by_name, kind_by_name
from ..building.room_names import pattern_of, plain_words
from .plan import Role

Meaning = Literal[Role, "openings"]  # these are doors and windows together

_ROOM = "room space area zone raum* räume local locaux pièce recinto ambiente cômodo* ruimte rum помещен*"
_NAMING = """name iden tag text txt label number nom nombre nome navn naam *stempel *beschrift* *bezeichn* *nummer
    назван*"""
_DOOR = """door ifcdoor tur tor tore porte puerta porta portes deur deuren *dør døre двер* entrada"""
_WINDOW = """window ifcwindow win wind wndw glaz glazing glass curtain_wall curt cwmg *fenster* *verglasung glas fenêtre
    vitrage
    ventana vidrio finestr* raam ramen окн* окон* витраж* janela vidro vindue*"""
_OVERHEAD = "sky_light roof_light roof_window dachfenster dachflächenfenster oberlicht claraboya lucernario ovenlys"

# The first that fits wins: "Door tags" are no doors, and "Wall cabinets" no walls.
_LAYERS: tuple[tuple[Meaning, str], ...] = (
    (
        "ignored",
        """anno* dim dims dimension* note text txt iden tag ref label symb symbol* grid axis axes title ttlb legend
        border viewport defpoints nplt north_arrow revision leader centerline centreline bemaß* maßkette maße
        *beschrift* *achse* raster plankopf planlayout ansicht* cote cotation* cota texte texto testo testi quote eje
        eixo eixos
        stramien maatvoering tekst mål размер* оси текст* марк*
        demo demolition demolish* abbruch abriss démol* demolic* sloop
        footer footing fndn found foundation* stem beam joist roof clng ceiling rcp ovhd overhead hdln mbnd
        fundament* dach unterzug toiture plafond cubierta techo viga telhado forro teto
        site topo* prop_line property landscap* plnt tree road fence contour* pads außenanlage* gelände* terreno
        elec* elétric* elektr* eletr* lite light lighting luminai* luminár* power powr wiring circuit* socket hvac
        duct pipe piping plumbing sprinkler drain* leuchte* lüftung heizung tomada fiação
        hral handrail railing tile tiles tiling flor_patt floor_finish floor_pattern flooring fliesen""",
    ),
    (
        "openings",
        """opening öffnung* menuiserie* ouverture carpinter* hueco esquadria* fusteri* infiss* serrament*
        kozijn*""",
    ),
    ("doors", _DOOR),
    ("windows", _WINDOW),
    (
        "furniture",
        """furn* ffe case casework cabinet* millwork joinery fixt fixture sanr sanitary eqpm equip* spcq appliance
        chair desk table seating computer *möbel* möbe* möblier* einrichtung* ausstattung sanitär* mobili* meuble
        mueble móvei* moble arred* meubil* inventar мебел* оборудован* сантех* louça* sanitario""",
    ),
    ("stairs", "stair* strs step *treppe* escalier escalera escada escala scala scale trap *trappe лестни*"),
    (
        "walls",
        """*wall* partition prtn part column cols pillar masonry brick* blockwork drywall façade cladding *wand *wänd*
        mauer* trockenbau fassade stütze* mur murs muro cloison poteau* pared* tabique* pilar* tabic* envà envans
        paret* tramezz* muratur* pilastr* muur muren kolom* gevel стен* перегород* колонн* alvenaria
        *væg *vægge søjle*""",
    ),
    ("edges", "floor flor slab footprint outline otln decke boden dalle losa forjado laje solaio vloer dæk перекрыт*"),
    ("rooms", _ROOM),
)
_BOUND = re.compile(r".*(\$\d+\$|\|)")  # what binding or attaching another drawing puts before its names


def own_name(name: str) -> str:
    return _BOUND.sub("", name)


@lru_cache(maxsize=4096)
def meaning_of_layer(name: str) -> Meaning:
    words = _words(name)
    if _has(_ROOM, words) and _has(_NAMING, words):
        return "labels"
    meaning: Meaning = next((meaning for meaning, entries in _LAYERS if _has(entries, words)), "mixed")
    return "openings" if meaning == "doors" and _has(_WINDOW, words) and "door glaz" not in words else meaning


@lru_cache(maxsize=4096)
def meaning_of_block(name: str) -> Meaning:
    """A "Refrigerator, 2 door" is no door: what comes first says what a block is."""
    words = _words(name).split()
    for count in range(1, min(len(words), 8) + 1):
        start = " ".join(words[:count])
        if _has(_OVERHEAD, " ".join(words)):
            return "ignored"
        if _has(_DOOR, start):
            return "doors"
        if _has(_WINDOW, start):
            return "windows"
        if _has(_LAYERS[-3][1], start):
            return "mixed"
        if kind_by_name(start) != UNNAMED or fitting_by_name(start):
            return "mixed" if meaning_of_layer(start) in ("edges", "ignored", "stairs") else "furniture"
    return "mixed"


def _words(name: str) -> str:
    """Without its dots, the end of "Glastüre" would be that of "furniture"."""
    return plain_words(re.sub("t(ü|ue)r", " door ", own_name(name), flags=re.IGNORECASE))


def _has(entries: str, words: str) -> bool:
    return pattern_of(entries).search(words) is not None
