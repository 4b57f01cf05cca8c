"""Deflection and cracks under the service loads, when they are first put on and years later."""

from dataclasses import replace

import numpy as np

from eso.checks.service import service_shares
from eso.codes.service import TensionFace, crack_spacing
from eso.member.model import Member
from eso.member.outline import left_of, unit
from eso.simulation.fields import CRACK_SPACING, fields_at
from eso.simulation.loading import balance, load_sizes
from eso.simulation.model import Fields, Floats, Service
from eso.simulation.structure import MeshedMember, build_structure
from fem.nonlinear.material import ConcreteLaw
from fem.nonlinear.trace import NotCarriedError, carried

# Share of the tensile strength that is left under a lasting load: fib Model Code 2010, 5.1.9.
SUSTAINED_TENSION = 0.6
# The characteristic spacing of cracks over the mean one: ENV 1992-1-1, 4.4.2.4.
CHARACTERISTIC = 1.7
# Parallel bars within this share of the member's smaller side are layers of one tie.
ONE_TIE = 0.12
PARALLEL = np.cos(np.radians(5.0))


def in_service(model: MeshedMember, combination: int) -> tuple[Service, Fields] | None:
    """With the short-term fields. None if the member does not carry its service loads."""
    member, options = model.member, model.member.case.simulate
    shares, sizes = shares_in_service(member, combination), load_sizes(member, combination)
    load_factor = float(shares @ sizes / sizes.sum())
    if not load_factor:
        return None
    part, structure = build_structure(model, combination, shares, shares)
    try:
        point = carried(structure)
    except NotCarriedError:
        return None
    fields = replace(fields_at(model, part, structure, point), load_factor=load_factor)
    widest = int(fields.crack_width.argmax())
    width, (x, y) = float(fields.crack_width[widest]), model.mesh.boxes[widest].mean(axis=0)
    service = Service(load_factor, point.deflection, width, (float(x), float(y)) if width else None)

    aged = replace(structure, concrete=_aged(model.concrete, options.creep_factor))
    try:
        later = carried(aged)
    except NotCarriedError:
        return service, fields
    # The opening over the longest spacing is EN 1992-1-1's wk = sr,max (εsm − εcm) where cracks
    # are spread by the bars, and the whole width of one that stands alone.
    spacing = _maximum_spacing(model, fields_at(model, part, aged, later))
    widths = [
        fields_at(model, part, *state, spacing).crack_width
        for state in ((structure, point), (aged, later))
    ]
    service = replace(
        service,
        long_term_deflection=later.deflection,
        characteristic_crack_width=float(np.max(widths)),
    )
    return service, fields


def shares_in_service(member: Member, combination: int) -> Floats:
    """Of each load and of the self-weight: those of the design's service checks, unless given."""
    shares, given = service_shares(member)[0][:, combination], member.case.simulate.service_factor
    if given is not None:
        return np.full_like(shares, given)
    return shares if balance(member, combination, shares) else np.full_like(shares, shares.max())


def _aged(concrete: ConcreteLaw, creep_factor: float) -> ConcreteLaw:
    """With the effective modulus E / (1 + φ) of EN 1992-1-1, 7.4.3."""
    return replace(
        concrete,
        E=concrete.E / (1 + creep_factor),
        ft=SUSTAINED_TENSION * concrete.ft,
        fracture_energy=SUSTAINED_TENSION * concrete.fracture_energy,
    )


def _maximum_spacing(model: MeshedMember, fields: Fields) -> float:
    """sr,max of EN 1992-1-1, 7.3.4, where a main bar is most stretched, unless one is given."""
    given = model.member.case.simulate.crack_spacing
    pieces = model.mesh.pieces
    is_main = np.array([line.is_main for line in model.steel.lines], bool)
    stresses = fields.bar_stress * is_main[pieces.line[pieces.central]]
    if given or stresses.max(initial=0) <= 0:
        return CHARACTERISTIC * (given or CRACK_SPACING)
    ends = pieces.ends[pieces.central[stresses.argmax()]]
    face = _tension_face(model, ends.mean(axis=0), unit(ends[1] - ends[0]))
    return crack_spacing(face)


def _tension_face(model: MeshedMember, point: Floats, direction: Floats) -> TensionFace:
    """The main bars that run side by side past that point, and their concrete."""
    member, pieces, across = model.member, model.mesh.pieces, left_of(direction)
    arms = pieces.ends[pieces.central] - point
    along, offsets = arms @ direction, arms.mean(axis=1) @ across
    lengths = np.linalg.norm(arms[:, 1] - arms[:, 0], axis=1)
    passing = (along.prod(axis=1) <= 0) & (np.ptp(along, axis=1) >= PARALLEL * lengths)
    passing &= np.abs(offsets) <= ONE_TIE * member.size
    found = dict(zip(pieces.line[pieces.central][passing], offsets[passing], strict=True))
    layers = [(model.steel.lines[k], at) for k, at in found.items() if model.steel.lines[k].is_main]
    areas, levels = np.array([(line.area, at) for line, at in layers]).T
    diameter = max(line.diameter for line, _ in layers)
    to_faces = member.concrete.chord(point + np.average(levels, weights=areas) * across, across)
    # A tie far from any face is held by the concrete within its side cover, above and below.
    half_height = (np.ptp(levels) + diameter) / 2
    axis_depth = min(*to_faces, 2 * (member.cover + half_height))
    return TensionFace(
        diameter=diameter,
        area=float(areas.sum()),
        spacing=0.0,  # the rule for bars that are far apart is for slabs
        cover=float(max(axis_depth - half_height, 0.0)),
        axis_depth=float(axis_depth),
        thickness=float(member.thickness_at(point)),
        height=sum(to_faces),
    )
