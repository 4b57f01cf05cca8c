"""The units that a DXF header can name."""

# By the code of $INSUNITS: the name, and the size in mm. Survey units are taken for the
# international ones, from which they differ by two parts in a million.
UNIT_CODES = {
    1: ("in", 25.4),
    2: ("ft", 304.8),
    3: ("miles", 1_609_344.0),
    4: ("mm", 1.0),
    5: ("cm", 10.0),
    6: ("m", 1e3),
    7: ("km", 1e6),
    8: ("microinches", 25.4e-6),
    9: ("mils", 25.4e-3),
    10: ("yards", 914.4),
    11: ("angstroms", 1e-7),
    12: ("nanometres", 1e-6),
    13: ("microns", 1e-3),
    14: ("decimetres", 100.0),
    15: ("decametres", 1e4),
    16: ("hectometres", 1e5),
    17: ("gigametres", 1e12),
    18: ("astronomical units", 1.495978707e14),
    19: ("light years", 9.4607304725808e18),
    20: ("parsecs", 3.0856775814913673e19),
    21: ("ft", 304.8),
    22: ("in", 25.4),
    23: ("yards", 914.4),
    24: ("miles", 1_609_344.0),
}
