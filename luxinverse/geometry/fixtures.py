"""The light fixtures that a model has already, as its author drew and described them. Light passes their bodies."""

from dataclasses import dataclass

from ..arrays import Array


@dataclass(frozen=True, kw_only=True)
class StatedType:
    """What a model says of a type of fixture. Fixtures of which it says the same are of one type."""

    name: str = ""
    description: str = ""  # or else the name of its family
    category: str = ""  # its predefined type and its titles in classifications
    lamp: str = ""
    mounting: str = ""  # these two in the model's own words
    colour: str = ""
    watts: float | None = None
    lumens: float | None = None

    @property
    def title(self) -> str:
        return self.description if self.name in self.description else f"{self.name} {self.description}".strip()


@dataclass(frozen=True, eq=False, kw_only=True)
class ModelFixture:
    """In world space and metres."""

    type: StatedType
    body: Array  # [vertex, xyz]; only its origin, if it has no shape
    axes: Array  # of its placement, as rows
    global_id: str = ""
    entity: str = ""  # its number in its file
    link: str = ""  # the file that it is in, unless that is the main model
