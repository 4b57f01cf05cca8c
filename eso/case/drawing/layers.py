"""Which layers of a drawing give the outline, and which the openings."""

from collections import defaultdict
from collections.abc import Iterable

from eso.case.drawing.entities import ANNOTATIONS, FILLS, ModelSpace, PlacedEntity, tally
from eso.case.drawing.file import DrawingError
from eso.case.issues import excerpt
from eso.case.spelling import did_you_mean, listed, recognise
from eso.case.tables.member import Drawing


def chosen_layers(space: ModelSpace, options: Drawing) -> tuple[set[str], set[str]]:
    """The layers of the outline, and those of the openings."""
    drawn = [item for item in space.entities if item.kind not in ANNOTATIONS]
    shown = sorted({item.layer for item in drawn if not item.is_hidden})
    offer = f"The layers with lines are {listed(map(excerpt, shown), 'and')}." if shown else ""
    if not drawn:
        raise DrawingError("The drawing's model space has no lines.", "Draw the member there.")

    every = sorted({item.layer for item in drawn})
    openings = _named(options, "openings", every, offer)
    outline = _named(options, "outline", every, offer)
    _refuse_hidden(openings, space, "openings", "Show it in the drawing, or write openings = [].")
    _refuse_hidden(outline, space, "outline", "Show it in the drawing, or name another.")
    if not shown:
        raise DrawingError("Every line of the drawing is hidden.", "Show the member's layers.")
    if not outline:
        lined = {item.layer for item in drawn if not item.is_hidden and item.kind not in FILLS}
        outline = lined - openings or set(shown) - openings
        if len(outline) != 1:
            raise DrawingError('Name the outline\'s layer, as outline = "NAME".', offer, "outline")
    return outline, openings - outline


def by_layer(entities: Iterable[PlacedEntity]) -> str:
    """Such as: "GRID" (4 LINE) and "NOTES" (2 TEXT)."""
    layers = defaultdict(list)
    for item in entities:
        layers[item.layer].append(item)
    return listed((f"{excerpt(name)} ({tally(layers[name])})" for name in sorted(layers)), "and")


def _named(options: Drawing, key: str, layers: list[str], offer: str) -> set[str]:
    """The layers that the key lists or, if it is left out, those that bear its name."""
    if key not in options.model_fields_set:
        return {layer for layer in layers if recognise(layer, [key], plurals=True)}
    chosen: set[str] = set()
    for name in getattr(options, key):
        found = {layer for layer in layers if layer.casefold() == name.strip().casefold()}
        if not found:
            hint = f"{did_you_mean(name, layers)} {offer}".strip()
            raise DrawingError(f"No lines are on layer {excerpt(name)}.", hint, key)
        chosen |= found
    return chosen


def _refuse_hidden(layers: set[str], space: ModelSpace, key: str, remedy: str) -> None:
    """Its lines may be superseded, or only hidden for the moment: neither can be assumed."""
    for layer in sorted(layers):
        if state := space.hidden_layers.get(layer.casefold()):
            raise DrawingError(f"Layer {excerpt(layer)} is {state}.", remedy, key)
