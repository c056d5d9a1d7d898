"""What the name of an object says it is: in English, German, French, Spanish, Italian, Dutch and Russian."""

import re
import unicodedata
from functools import cache, lru_cache

UNNAMED, OTHER = "unnamed", "other"  # its shape must tell; and nothing that a task is done at

# `*` stands for the rest of a compound, and `_` for a space that may be left out. Plurals match too.
# The first kind that fits wins, so "Counter top with sink" is a worktop, and "Desk chair" nothing.
_WORDS = (
    ("table", "w_chairs with_chairs and_chairs board_table board_room_table"),
    ("shelf", "back_bar bar_shelf bar_shelve bar_shelving"),
    (
        OTHER,
        """chair armchair stool seat sofa couch settee lamp light leg pedestal screen monitor computer keyboard
        phone plant mat bedside night_stand coffee_table table_coffee side_table head_board grab handle tap
        faucet mirror switch_board distribution panel_board gypsum plaster_board skirting dispenser holder
        luggage_rack coat_rack towel_rack filing file_cabinet credenza chest_of_drawers waiter_station trolley
        table_saw saw_table bench_drill bench_grinder
        cot crib lounger weight_bench gym_bench bench_press examination_table exam_table treatment_table
        examination_bed banquette booth pew fire_place wood_stove wood_burner mantel* kamin cheminee chimenea
        interactive_board interactive_white_board interactive_display smart_board mannequin
        pool_table billiard* snooker_table parallel_bars wall_bars treadmill
        bike bicycle boiler calorifier pump expansion_vessel
        storage_cabinet planter tv_unit console notice_board pin_board bulletin_board directory plinth cooler bin
        *stuhl *stuhle *sessel *leuchte nachttisch couchtisch chaise fauteuil chevet silla sillon sedia divano
        *stoel стул* кресл* диван*""",
    ),
    (
        "worktop",
        """work_top counter_top bench_top kitchen_island range hob stove cook_top cooker arbeitsplatte* kuchenzeile
        herd kochfeld plan_de_travail encimera piano_di_lavoro aanrecht* werkblad столешниц*""",
    ),
    (
        "basin",
        """*basin sink lavatory vanity waschbecken waschtisch spule lavabo evier fregadero lavandino wastafel
        раковин* умывальник*""",
    ),
    (
        "counter",
        """counter display_case reception bar till checkout servery buffet *theke *tresen comptoir mostrador barra
        bancone *balie стойк*""",
    ),
    ("bench", "*bench werkbank labortisch etabli paillasse banco верстак*"),
    (
        "desk",
        """desk work_station lectern schreibtisch* arbeitstisch *pult bureau pupitre escritorio scrivania парта
        письменн*""",
    ),
    (
        "board",
        """board white_board black_board chalk_board wandtafel schultafel tableau pizarra lavagna
        schoolbord доска""",
    ),
    ("table", "table *tisch mesa tavolo *tafel стол столы"),
    ("bed", "bed *bett lit cama letto кроват*"),
    (
        "shelf",
        """*shelf *shelve shelving book_case rack racking clothes_rail garment_rail hanging_rail gondola *regal
        display display_cabinet trophy_cabinet china_cabinet vitrine
        etagere rayonnage estanteria scaffale *stelling стеллаж*""",
    ),
    (
        OTHER,
        """wall floor ceiling roof slab beam column stair step landing ramp sill window door railing balustrade
        duct pipe locker cupboard wardrobe closet dresser sideboard fridge freezer refrigerator oven hood
        machine lathe saw planer printer plotter copier radiator toilet wc urinal bath bath_tub tub shower piano
        car vehicle crate pallet chest box
        *wand *boden *decke *treppe *schrank *fenster* *tur heizkorper mur armoire armario armadio *kast шкаф*""",
    ),
)
_FITTINGS = (
    ("hospital bed", "hospital_bed patient_bed krankenbett pflegebett lit_medicalise"),
    ("bath", "bath bath_tub tub shower *wanne dusche* baignoire douche banera ducha doccia ванна душ"),
    ("wc", "wc toilet* urinal water_closet inodoro унитаз писсуар"),
    ("cooker", "hob stove cook_top cooker oven herd kochfeld cuisiniere fornuis плита"),
    ("sofa", "sofa couch settee canape divano диван"),
    ("car", _CARS := "car vehicle auto pkw voiture coche автомобиль"),
)
_FOLLOWED = (
    (
        "",
        """lamp light tv_unit tv_stand tv_cabinet tv_bench tv_table *leuchte picture_rail picture_window
        shower_screen bath_screen privacy_screen desk_screen acoustic_screen modesty_screen urinal_screen fly_screen
        bath_mat bath_towel insect_screen glass_screen glazed_screen folding_screen screen_wall""",
    ),
    (
        "coffee_table",
        "coffee_table table_coffee low_table couchtisch table_basse mesa_de_centro tavolino salontafel журнальн*",
    ),
    (
        "couch",
        """examination_couch exam_couch treatment_couch examination_table exam_table treatment_table treatment_plinth
        examination_bed dental_chair dental_couch dentist_chair untersuchungsliege behandlungsliege table_d_examen
        camilla кушетк*""",
    ),
    (
        "lounger",
        """weight_bench gym_bench bench_press lounger recliner reformer massage_table changing_table cot crib
        yoga_mat exercise_mat gym_mat hantelbank *liege wickeltisch""",
    ),
    ("banquette", "banquette booth sitzbank eckbank"),
    ("seat", "sofa couch settee arm_chair lounge_chair *sessel canape fauteuil sillon divano poltrona диван* кресл*"),
    ("chair", "chair stool *stuhl *stuhle *hocker chaise tabouret silla taburete sedia sgabello *stoel kruk стул*"),
    (
        "feature",
        """fire_place wood_stove wood_burner chimney_breast mantel* piano sideboard credenza console_table
        kamin cheminee anrichte""",
    ),
    ("dressing_table", "dressing_table make_up_table schminktisch frisiertisch coiffeuse tocador kaptafel"),
    ("mannequin", "mannequin display_plinth schaufensterpuppe maniqui manichino манекен"),
    ("billiard_table", "pool_table billiard* snooker_table billard*"),
    (
        "bedside_table",
        "bedside_table bedside_cabinet night_stand nachttisch chevet mesita_de_noche comodino nachtkastje",
    ),
    ("picture", "picture painting art_work poster gemalde bild cuadro quadro schilderij картин*"),
    ("mirror", "mirror spiegel miroir espejo specchio зеркал*"),
    (
        "appliance",
        """fridge freezer refrigerator oven fume_cupboard fume_hood safety_cabinet vending_machine tall_unit larder
        mail_box pigeon_hole hochschrank kuhlschrank backofen
        frigo* nevera horno koelkast холодильник*""",
    ),
    (
        "plant",
        """boiler calorifier water_heater water_cylinder pump pump_set switch_board switch_gear control_panel
        distribution_board air_handling_unit ahu *kessel schaltschrank chaudiere caldera caldaia котел""",
    ),
    ("shower", "shower dusche duschwanne douche ducha doccia душ"),
    ("urinal", "urinal pissoir urinoir писсуар"),
    ("bath", "bath bath_tub badewanne baignoire banera vasca ligbad ванна"),
    (
        "screen",
        """tv television screen interactive_display interactive_board interactive_white_board smart_board
        video_wall fernseher leinwand
        televiseur televisor televisore televisie телевизор*""",
    ),
    ("wardrobe", "wardrobe closet locker spind kleiderschrank armoire penderie armario armadio kledingkast гардероб*"),
    (
        "machine",
        """machine lathe saw drill guillotine planer grinder press cnc repair_stand *maschine drehbank
        *sage montagestander maquina torno macchina tornio draaibank станок станки""",
    ),
)
_A_VEHICLE = re.compile(rf"(parked )?({_CARS.replace(' ', '|')})s?( (body|wheel|tyre|tire|glass|cabin)s?)?")
_FURNISHINGS = ("furni", "sanitary", "flowterminal", "proxy", "appliance")  # in the names of IFC classes
_TITLE = re.compile(r"Ifc([A-Z][A-Za-z]+)[/_](.*)", re.DOTALL)


@lru_cache(maxsize=65_536)
def kind_by_name(name: str, sort: str = "") -> str:
    """`sort` is what an IFC file says besides: the predefined type, and the name of the type."""
    return _first_named(_WORDS, name, sort, UNNAMED, OTHER)


@lru_cache(maxsize=65_536)
def fitting_by_name(name: str, sort: str = "") -> str:
    """Empty for anything that says nothing of what its room is for."""
    return _first_named(_FITTINGS, name, sort, "", "")


@lru_cache(maxsize=65_536)
def furnishing_by_name(name: str, sort: str = "") -> str:
    """Empty for anything that a scheme's light pays no heed to."""
    return "vehicle" if is_a_vehicle(name, sort) else _first_named(_FOLLOWED, name, sort, "", "")


def is_a_vehicle(name: str, sort: str = "") -> bool:
    """Not whatever is named after one, such as "Car park slab" or "Lift car"."""
    return fitting_by_name(name, sort) == "car" and bool(_A_VEHICLE.fullmatch(_plain(name.rpartition("/")[2])))


def _first_named(table: tuple[tuple[str, str], ...], name: str, sort: str, unnamed: str, built: str) -> str:
    if title := _TITLE.fullmatch(name):
        if not any(part in title[1].lower() for part in _FURNISHINGS):
            return built
        name = title[2]
    texts = _plain(name), _plain(sort)
    return next((kind for text in texts for kind, words in table if _pattern(words).search(text)), unnamed)


@cache
def _pattern(words: str) -> re.Pattern[str]:
    def expression(entry: str) -> str:
        start, end = ("" if entry[i] == "*" else edge for i, edge in ((0, r"\b"), (-1, r"(?:s|es|e|en)?\b")))
        return start + _plain(entry).replace(" ", " ?") + end

    return re.compile("|".join(map(expression, words.split())))


def _plain(text: str) -> str:
    """Small letters without accents, in words, also where the name ran them together as in "BackBar"."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    letters = "".join(c for c in unicodedata.normalize("NFKD", parted) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W\d_]+", letters))
