"""`eso edit`: a page in the browser, and the local server that puts the engine behind it.

The page holds the case as data, with each value as the user typed it, and sends that data with
every question. The answers come from the functions that the command line uses.
"""
