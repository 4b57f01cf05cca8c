"""The outline and openings from a DXF drawing.

What a CAD program shows on a chosen layer is read or refused, and what it hides is not read.

    file.py       bytes to a document
    units.py      the units that its header can name
    entities.py   the document to entities, with blocks expanded
    layers.py     which entities give the outline and which the openings
    curves.py     an entity to chains of points
    loops.py      chains that meet end to end, to loops
    figures.py    chains that overlap, overshoot or meet in a T, to the areas that they enclose
    tracer.py     the last three for a layer, with notes and refusals that give the place
    fills.py      whether a hatch is shading or an opening
    concrete.py   which of the areas are concrete
    geometry.py   all of this in order, and the shapes as if they had been typed
"""
