"""The model's fixtures, once they are understood: plain data for jobs and results."""

from dataclasses import dataclass

from ...geometry.fixtures import StatedType
from ...photometry.product import Product
from ..brief import Facing, Luminaire
from .place import Place


@dataclass(frozen=True, eq=False, kw_only=True)
class ExistingType:
    """Fixtures of which the model says the same, and that are alike in their mounting and size."""

    stated: StatedType
    count: int
    left_out: str = ""  # why they are no part of the normal lighting. They then have none of what follows
    product: Product | None = None
    basis: str = ""  # where its figures come from
    assumed: bool = False  # its photometry is generic


@dataclass(frozen=True, eq=False, kw_only=True)
class Seat:
    """One luminaire that is there."""

    type: int  # among the `ExistingType`s
    place: Place
    old: Luminaire  # at a dimming of 0, where nothing gives it a wattage
    facing: Facing | None = None  # as asked
    keep: bool = False
    is_double: bool = False  # of another in the same place, which alone counts
    replacement: str | None = None  # the file that the user chose for it
    global_id: str = ""
    entity: str = ""
    link: str = ""  # the file that it is in, unless that is the main model

    @property
    def key(self) -> object:
        """All that its replacement depends on."""
        old = self.old.product
        return (
            self.type,
            self.place,
            self.facing,
            self.replacement,
            old.file,
            old.watts,
            old.lumens,
            old.kind,
            old.body_size_m,
        )
