"""The search for the truss that carries the most, with ties only where there is steel.

A linear programme on a dense ground structure proposes layouts (`ground`, `plastic`). Each has
its nodes moved until it carries the most within the rules of strength and fit (`rules`,
`settle`). Nothing found here is trusted: `eso.capacity.rating` checks every truss afresh.

Points and vectors are complex numbers, x + iy, in mm and N.
"""
