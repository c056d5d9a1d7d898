"""The fields in which a mount or a room says what it asks of its luminaires."""

from typing import Any

from ...design.standards.presets import STANDARDS
from .widgets import fold, hint, labelled, optional


def product_fields(layout: Any, context: Any, owner: Any, key: str, unset: str = "") -> None:
    """`unset` stands for every field that is not set, where an earlier rule may set it."""
    if kinds := fold(layout, f"kinds_{key}", f"Kinds: {len(owner.kinds) or unset or 'those that suit'}"):
        kinds.grid_flow(columns=2, align=True).prop(owner, "kinds", expand=True)
        hint(kinds, context, "Shift-click for several, or to undo one.")
    if STANDARDS[context.scene.luxinverse.standard].is_whole:
        labelled(layout, owner, "ceiling_type")
    labelled(layout, owner, "mounting")
    column = layout.column(align=True)
    optional(column, owner, "cct", f"Colour (K): {unset or 'any'}")
    optional(column, owner, "cri", f"CRI: {unset or 'any'}")
    optional(column, owner, "hang_at", f"Hang At: {unset or 'no pendants'}")
