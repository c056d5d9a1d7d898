"""Which products may take the place of an old luminaire."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ...language import phrase
from ...photometry.colour import colour_of
from ...photometry.product import Product
from ..brief import Mount
from ..products.suitability import unsuited
from ..schemes.character import Sifting, is_industrial
from ..schemes.scheme import Scheme
from .seat import Seat
from .stand_ins import form_of

# By the mounting of a place: those of the products that can go there, the first choice first.
_TAKES = {
    "recessed": ("recessed", "surface"),  # the second covers the hole
    "surface": ("surface",),
    "pendant": ("pendant",),
    "wall": ("wall",),
    "pole": ("pole",),
}
_FOR_ONE_USE = (
    *("spot", "wall_washer", "high_bay", "flood", "strip", "canopy"),
    *("bedhead", "bedside", "mirror", "picture", "examination"),
)
_FILLS_THE_HOLE = 0.8, 1.7  # times each side of the old body, which has a rim. A hole can be cut larger
_SPARE_M = 0.1
_USUAL_COLOURS = (4000.0, 3000.0)


@dataclass(frozen=True, kw_only=True)
class Wishes:
    """What a room asks of its luminaires."""

    mount: Mount = field(default_factory=Mount)
    scheme: Scheme | None = None
    cri: float = 0.0
    product: str = ""  # the file for those on its ceiling


def suited(seat: Seat, catalogue: list[Product], wishes: Wishes, alike: bool = True) -> Sifting:
    """What the user asks for always holds, and may leave nothing. Products that are `alike` have the old one's form."""
    mounting, old, scheme = seat.place.mounting, seat.old.product, wishes.scheme
    overhead = mounting not in ("wall", "pole")
    if file := seat.replacement or (overhead and wishes.product):
        return Sifting([one for one in catalogue if one.file == file])
    mount = wishes.mount
    kinds, asked = (mount.kinds or None, mount.mounting) if overhead else (None, None)
    sifting = Sifting(
        [
            one
            for one in catalogue
            if not unsuited(
                one, kinds=kinds, mountings=asked and [asked], cct=mount.cct, cri=mount.cri, asked=("kind", "mounting")
            )
        ]
    )
    if not asked and not _keep_mounted(sifting, seat):
        return Sifting([])
    sifting.keep_new(any("led" in one.features for one in catalogue))
    sifting.keep(
        lambda one: not one.cri or one.cri >= wishes.cri,
        phrase("of too low a CRI"),
        phrase("products of Ra {cri:g}", cri=wishes.cri),
    )
    if not kinds:
        sifting.keep(lambda one: one.sort not in _FOR_ONE_USE or one.sort == old.kind, phrase("made for another use"))
    if alike or mounting == "recessed":
        form = form_of(*_old_sides(seat), mounting)
        sifting.keep(lambda one: form_of(*_sides(one), mounting) == form, phrase("of another form than the old one"))
    if "sealed" in old.features or (scheme and scheme.sealed) or not seat.place.room:
        sifting.keep(lambda one: "sealed" in one.features, phrase("not sealed"), phrase("sealed luminaires"))
    elif alike:
        sifting.keep(lambda one: not is_industrial(one), phrase("made for wet or dusty rooms"))
    if scheme:
        sifting.keep_ball_proof(scheme)
    return sifting


def keep_one_colour(siftings: Sequence[Sifting], seat: Seat, wishes: Wishes, staying: Sequence[Product]) -> None:
    """For all the types of a room: the first that suits it which every one of them comes in."""
    old = seat.old.product
    usual = wishes.scheme.cct if wishes.scheme else (*[3000.0] * bool(old.cct and old.cct < 3500), *_USUAL_COLOURS)
    wanted = [*filter(None, map(colour_of, staying)), *usual]
    on_offer = [set(map(colour_of, one.products)) for one in siftings if one.products]
    wanted.sort(key=lambda kelvin: not all(kelvin in own for own in on_offer))
    for sifting in (one for one in siftings if one.products):
        told = len(sifting.lacking)
        sifting.keep_colour(wanted)
        del sifting.lacking[told if wishes.mount.cct or not wishes.scheme else len(sifting.lacking) :]


def as_mounted(product: Product, seat: Seat) -> Product:
    mounting = next((one for one in _TAKES[seat.place.mounting] if one in product.mountings), product.mounting)
    return product if mounting == product.mounting else replace(product, mounting=mounting)


def _keep_mounted(sifting: Sifting, seat: Seat) -> bool:
    """False if none can be fixed there. A file that states no mounting may go on any ceiling."""
    mounting = seat.place.mounting
    if mounting == "pole" and seat.place.room:  # a floor lamp is furniture
        return False
    sides = sorted(_old_sides(seat))

    def fills_the_hole(product: Product) -> bool:
        low, high = _FILLS_THE_HOLE
        pairs = zip(sorted(_sides(product)), sides, strict=True)
        is_let_in = "recessed" in (product.mountings or {"recessed"})
        return is_let_in and all(low * hole <= side <= max(high * hole, hole + _SPARE_M) for side, hole in pairs)

    if mounting == "recessed" and sifting.keep(fills_the_hole, phrase("not of the size of the old one's hole")):
        return True
    takes, is_overhead = set(_TAKES[mounting]), mounting not in ("wall", "pole")
    lacking = phrase("recessed luminaires of the size of the old ones") if mounting == "recessed" else ""
    sifting.lacking += [lacking] * bool(lacking and sifting.products)
    return sifting.keep(
        lambda one: bool(one.mountings & takes) if one.mountings else is_overhead,
        phrase("not made for the old one's mounting"),
    )


def _sides(product: Product) -> tuple[float, float]:
    length, width = map(max, product.body_size_m[:2], product.luminous_size_m[:2])
    return length, width


def _old_sides(seat: Seat) -> tuple[float, float]:
    """As the model has them, if it gives the fixture a body."""
    return seat.place.size_m[:2] if min(seat.place.size_m[:2]) > 0 else _sides(seat.old.product)
