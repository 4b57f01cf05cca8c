"""Drafts whose ties lie where bars can go.

`lines` draws the bar lines, `ground` joins their crossings with every tie and strut that might
serve, `prices` says what each costs, and `layout` picks the cheapest few that have no `conflicts`.
"""
