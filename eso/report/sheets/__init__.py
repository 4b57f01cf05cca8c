"""The drawing sheets, laid out once and then written as PDF and as DXF.

Each view (elevation, section, schedule, notes, truss) is a `Panel` of entities on layers. A `Sheet`
has a frame, a title block, and viewports on panels. The PDF paints what each viewport shows. The
DXF holds the panels at full size in model space, and each sheet as a paper layout.
"""
