"""The search for the truss that carries the most, with ties only where there is steel.

A programme on a dense ground structure proposes drafts (`ground`, `layout`). Each is settled like
a design's, but for the greatest load (`objective`). A judge from outside then rates it afresh.
"""
