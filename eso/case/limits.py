"""How large an input may be. Each limit is far above real use, and is tested before any work."""

FILE_BYTES = 300_000  # a case with the most vertices, each to 17 figures, is 230 kB
NESTING = 20  # levels of brackets or dotted keys; the deepest key of a case needs 5
TEXT = 1_000  # characters in a name or a path
ENTRIES = 5_000  # in any one list or table
NUMBER = 1e15  # the size of a number, in the case's units; products of several stay finite
SMALLEST = 1e-12  # of a size, strength or modulus, in the case's units
VERTICES = 5_000  # of the outline and openings together; a circle counts as one
OPENINGS = 200
CONTACTS = 500  # loads, and supports
COMBINATIONS = 200
PATTERNS = 300  # combinations, with the patterns written out; eight patterned loads make 256
SLENDERNESS = 1_000  # the member's longer side over its shorter one
ELEMENTS = 4_000_000  # in the rectangle round the whole member
NONLINEAR_ELEMENTS = 200_000  # `simulate` factorises them all several hundred times
FILTER_REACH = 100  # elements; filtering takes a time that grows with its square
DRAWING_BYTES = 50_000_000
DRAWING_ENTITIES = 100_000  # with blocks expanded
PROBLEMS = 40  # listed in one message
