"""Each fault gets one message with its line, key and remedy; valid oddities get none."""

import pickle

import numpy as np
import pytest

from eso.case.read import build_case, load_case
from eso.case.validate import require
from eso.case.write import case_data
from eso.errors import InputError
from eso.member.grid import optimiser_grid
from eso.member.model import Member

OUTLINE = "{ x = [0, 6000], y = [0, 3000] }"
WINDOW = "{ x = [2400, 3600], y = [1000, 2000] }"
ROLLER = '[[support]]\nat = [5700, 0]\nplate = 350\nfix = "y"\n'
LINE_LOAD = "from = [3000, 3000]\nto = [6000, 3000]"
REGIONS = """element_size = 50
[[optimise.region]]
shape = { x = [0, 900], y = [0, 900] }
keep = "solid"
[[optimise.region]]
shape = { x = [800, 1200], y = [500, 900] }
keep = "empty"
"""
END = "cover = 30"

LINE = "from = [3000, 3000]\nto = [6000, 3000]\nintensity = [0, -30]"
REGION = "[[geometry.region]]\nshape = {{ x = {}, y = [0, 3000] }}\nthickness = {}\n[concrete]"
FAULTS = {
    "nan": (("37.6", "nan"), "line 10: concrete.fc: Is nan. Give a finite"),
    "infinity": (("-97.5", "-inf"), "line 28: load 1, force: Is -inf"),
    "negative": (("250", "-250"), "line 5: geometry.thickness: Must be more than 0, not -250"),
    "flag for number": (("420", "true"), "line 13: steel.fy: Must be a stress, not true"),
    "dimension": (("420", '"420 kN"'), 'line 13: steel.fy: "420 kN" is a force, not a stress'),
    "misspelt": (("thickness", "thikness"), 'geometry.thikness: Unknown key. Did you mean "thickn'),
    "misspelt units": (('units = "SI"', 'untis = "US"'), 'Did you mean "units"'),
    "other name": (("fy", "fyk"), 'line 13: steel.fyk: Unknown key. Did you mean "fy"?'),
    "misspelt table": (("[concrete]", "[concret]"), "line 9: concret: Unknown key. Did you mean"),
    "wrong table": (("fy = 420", "fy = 420\ncover = 3"), "It belongs in [design]"),
    "below a table": ((END, END + '\nname = "x"'), "Move it to the top of the file"),
    "choice": (("318-19", "381-19"), 'not "ACI 381-19". Did you mean "ACI 318-19"?'),
    "missing": (('fix = "y"', ""), 'line 20: support 2, fix: Is missing. Give "x", "y" or "xy"'),
    "percentage": (("element_size = 50", "volume = 40"), 'For a percentage, write "40 %"'),
    "half a shape": ((WINDOW, "{ x = [1, 2] }"), "openings 1: Has x. Give x and y"),
    "no area": (("[2400, 3600]", "[2400, 2400]"), "line 7: geometry.openings 1: Encloses no area"),
    "crossing": (
        (OUTLINE, "{ points = [[0, 0], [6000, 0], [0, 3000], [6000, 3000]] }"),
        "line 6: geometry.outline: Crosses or touches itself at [3000, 1500]",
    ),
    "outside": (("[2400, 3600]", "[6400, 7600]"), "openings 1: Lies outside the member"),
    "in two": (
        ("[1000, 2000]", "[0, 3000]"),
        "line 7: geometry.openings 1: Cuts the member in two",
    ),
    "in two together": (
        (WINDOW, "{ x = [2400, 2800], y = [0, 2000] }, { x = [2500, 2900], y = [1900, 3000] }"),
        "Together they cut off the concrete",
    ),
    "load off": (
        ("[1800, 3000]", "[1800, 3100]"),
        "line 26: load 1, at: [1800, 3100] is 100 mm off",
    ),
    "load within": (("[1800, 3000]", "[1800, 2900]"), "nearest point of one is [1800, 3000]"),
    "load in a void": (("[1800, 3000]", "[3000, 1500]"), "is over a void"),
    "overhang": (("[5700, 0]", "[5835, 0]"), "line 22: support 2, plate: The plate, 350 mm long"),
    "plate over a notch": (
        (WINDOW, "{ x = [400, 430], y = [0, 200] }"),
        "runs off the face or over a void round [415, 0]",
    ),
    "line over a notch": (
        (WINDOW, "{ x = [4000, 4200], y = [2500, 3000] }"),
        "line 31: load 2: The stretch leaves the face round [4100, 3000]",
    ),
    "force on a line": (
        ("intensity", "force = [0, -30]\nintensity"),
        "load 2: A line load takes intensity",
    ),
    "section off the face": (
        (LINE, "from = [5000, 0]\nto = [5000, 3000]\nforce = [0, -30]\nmoment = 40"),
        "load 2: The stretch leaves the face round [5000, 1500]. A cut section is a face",
    ),
    "section off the member": (
        (LINE, "from = [6000, 0]\nto = [6000, 3200]\nforce = [0, -30]"),
        "load 2, to: [6000, 3200] is 200 mm off the member",
    ),
    "floor that is not declared": (
        (LINE, "from = [0, 500]\nto = [6000, 500]\nintensity = [0, -30]"),
        "To load the concrete along this line, set inside = true.",
    ),
    "plate that is not declared": (("[1800, 3000]", "[1800, 500]"), "set inside = true."),
    "floor through an opening": (
        (LINE, "from = [0, 1500]\nto = [6000, 1500]\nintensity = [0, -30]\ninside = true"),
        "load 2: The line crosses opening 1, at x = [2400, 3600], y = [1000, 2000]",
    ),
    "inside, but outside": (
        ("[1800, 3000]", "[100, 500]\ninside = true"),
        "load 1: The plate leaves the concrete",
    ),
    "moment as a force": (
        ("plate = 450", 'plate = 450\nmoment = "40 kN"'),
        'load 1, moment: "40 kN" is a force, not a moment. Use kNm',
    ),
    "moment per length": (
        ("plate = 450", 'plate = 450\nmoment = "40 kN/m"'),
        "is a force per length, not a moment",
    ),
    "moment in N mm": (("plate = 450", "plate = 450\nmoment = 40e6"), 'as in "4e+07 N-mm"'),
    "moment on a point": (("plate = 450", "moment = 40"), "A moment cannot act on a point"),
    "moment on a line load": (("[0, -30]", "[0, -30]\nmoment = 5"), "A line load takes no moment"),
    "spring of no stiffness": (
        ("plate = 350", "plate = 350\nstiffness = 0"),
        "support 2, stiffness: Must be more than 0, not 0.",
    ),
    "spring as a force": (
        ("plate = 350", 'plate = 350\nstiffness = "400 kN"'),
        "is a force, not a force per displacement",
    ),
    "spring of negative stiffness": (
        ("plate = 350", "plate = 350\nstiffness = -400"),
        "support 2, stiffness: Must be more than 0, not -400.",
    ),
    "pattern that is no flag": (
        ("plate = 450", 'plate = 450\npattern = "alternate"'),
        'load 1, pattern: Must be true or false, not "alternate".',
    ),
    "tension zone as a factor": (
        ("[design]", "[design]\ntransverse_tension = 0.4"),
        "design.transverse_tension: Must be true or false, not 0.4.",
    ),
    "tied that is no flag": (
        ("[design]", '[[bar]]\npoints = [[80, 80], [80, 900]]\narea = 900\ntied = "Ø10"\n[design]'),
        'bar 1, tied: Must be true or false, not "Ø10".',
    ),
    "region outside": (
        ("[concrete]", REGION.format("[7000, 7600]", 500)),
        "line 9: geometry.region 1: Covers no concrete",
    ),
    "region hidden": (
        (
            "[concrete]",
            REGION.format("[0, 300]", 500),
            "[concrete]",
            REGION.format("[0, 600]", 400),
        ),
        "geometry.region 1: Lies wholly under later regions",
    ),
    "region in metres": (("[concrete]", REGION.format("[0, 600]", 0.5)), 'write "0.5 m"'),
    "region too thin for its cover": (
        ("[concrete]", REGION.format("[0, 600]", 60)),
        "leaves no room for a bar in a thickness of 60 mm",
    ),
    "two places": (("plate = 450", "plate = 450\nto = [0, 0]"), "either at and plate, or from"),
    "slides": (('"xy"', '"y"'), "line 15: support: No support holds the member in x"),
    "rotates": ((ROLLER, ""), "rotate as a rigid body about [300, 0]"),
    "rotates on two": (('fix = "y"', 'fix = "x"'), "rotate as a rigid body about [300, 0]"),
    "supports overlap": ((ROLLER, ROLLER * 2), "support 3: Overlaps support 2"),
    "no load": (("-97.5", "0", "-30]", "0]"), "line 25: load: No load acts"),
    "only on supports": (
        ("[1800, 3000]", "[300, 0]", "450", "400", LINE_LOAD, "from = [5600, 0]\nto = [5800, 0]"),
        "Every load bears straight on a support",
    ),
    "idle combination": (("dead = 1.4", "dead = 0"), 'line 38: combinations."1.4D": Puts no load'),
    "unknown case": (
        ("dead = 1.4", "daed = 1.4"),
        'No load has case = "daed". Did you mean "dead"',
    ),
    "unused case": ((", live = 1.6", ""), 'line 35: load 2, case: No combination uses "live"'),
    "load without case": (
        ("[combi", f"[[load]]\n{LINE_LOAD}\nintensity = [0, -1]\n[combi"),
        "load 3: Has no load case",
    ),
    "unused self-weight": (
        (
            "fc = 37.6",
            "fc = 37.6\nunit_weight = 24",
            '"dead"',
            '"G"',
            "dead =",
            "G =",
            "dead =",
            "G =",
        ),
        'concrete.unit_weight: Self-weight belongs to the load case "dead"',
    ),
    "regions": (
        ("element_size = 50", REGIONS),
        "line 46: optimise.region 2: Is kept empty, but overlaps region 1",
    ),
    "thin region": (
        ("element_size = 50", f"[[optimise.region]]\nshape = {OUTLINE}\nthickness = 100"),
        "Is less than geometry.thickness",
    ),
    "ligament": (("[1000, 2000]", "[10, 2000]"), "is 10 mm wide, too thin for elements of 50 mm"),
    "neck": ((WINDOW, "{ x = [2000, 2400], y = [0, 2990] }"), "is 10 mm wide, too thin"),
    "coarse": (("element_size = 50", "element_size = 2000"), "fewer than two elements across"),
    "cover": (
        ("cover = 30", "cover = 125"),
        "line 46: design.cover: 125 mm on both faces leaves no room",
    ),
    "default cover": (("cover = 30", "", "250", "50"), "The code's default of"),
    "bar": (
        (END, END + "\n[[bar]]\npoints = [[50, 1500], [5950, 1500]]\narea = 314"),
        "line 48: bar 1, points: The bar leaves the concrete",
    ),
    "psi": (("37.6", "4000"), 'If you mean 4000 psi, write "4000 psi" or 27.579'),
    "ksi": (("420", "60"), 'If you mean 60 ksi, write "60 ksi" or 413.685, or set units = "US"'),
    "GPa": (
        ("37.6", "37.6\nE = 30"),
        "line 11: concrete.E: 30 MPa is not plausible for concrete (at least 5000 MPa). "
        "If you mean 30 GPa",
    ),
    "metres": (("250", "0.25"), 'If you mean 0.25 m, write "0.25 m" or 250'),
    "density": (("37.6", "37.6\nunit_weight = 2400"), "If you mean 2400 kg/m3"),
    "newtons": (("-97.5", "-975000"), "load 1, force: 975000 kN would press on the concrete"),
    "opening in metres": (
        (WINDOW, "{ x = [2.4, 3.6], y = [1, 2] }"),
        "openings 1: 1.2 mm is not plausible for an opening (at least 10 mm). If you mean 1.2 m",
    ),
    "one side in metres": (
        ("[0, 6000]", "[0, 6.000]"),
        "6 mm is not plausible for a member's shorter side (at least 50 mm). If you mean 6 m",
    ),
    "far off": (
        ("[1800, 3000]", "[18000, 3000]"),
        "spans x = [0, 6000], y = [0, 3000]: check units and origin",
    ),
    "diameter": (
        (END, END + "\n[[bar]]\npoints = [[50, 50], [950, 50]]\narea = 314\ndiameter = 2"),
        "If you mean 2 cm",
    ),
    "spacing": ((END, END + "\nweb_spacing = 0.2"), "If you mean 0.2 m"),
    "stock": ((END, END + "\nstock_length = 12"), "If you mean 12 m"),
    "cube": (("fc =", "fcu ="), "concrete.fcu: Unknown key. Give fc, the cylinder strength"),
    "concrete grade": (("37.6", '"C30/37"'), '"C30/37" is a grade. Give its strength'),
    "steel grade": (("420", "Grade 60"), '"Grade 60" is a grade'),
    "kilo or kip": (("-97.5", '"-97.5k"'), "has several meanings. Write kN or kip"),
    "tons": (("-97.5", '"-10 tons"'), "has several meanings"),
    "one entry misspelt": (
        ("[[load]]\nfrom", "[[lod]]\nfrom"),
        'lod: Unknown key. Did you mean "load"?',
    ),
    "web percent": ((END, END + "\n[web]\nvertical = 0.25"), "If you mean 0.25 %"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_one_fault_gets_one_message(wall, fault):
    changes, expected = FAULTS[fault]
    message = wall.refusal(*changes)
    assert expected in message and "\n" not in message, message


def test_errors_come_all_at_once_in_the_order_of_the_file(wall):
    faults = ("negative", "outside", "psi", "other name", "missing", "infinity", "unknown case")
    message = wall.refusal(*(change for fault in faults for change in FAULTS[fault][0]))
    lines = [int(line.split(":")[0].removeprefix("line ")) for line in message.splitlines()]
    assert lines == [5, 7, 10, 13, 20, 28, 38]


def test_fc_in_psi_is_stopped_in_us_units():
    data = case_data(load_case("transfer-girder")) | {"concrete": {"fc": 4000}}
    with pytest.raises(InputError, match='4000 ksi is not plausible.*"4000 psi" or 4\\.'):
        build_case(data, command="run")


def test_a_beam_in_metres_can_be_optimised_but_not_designed():
    case = build_case(
        {
            "geometry": {"thickness": 0.1, "outline": {"x": [0, 1.3], "y": [0, 0.75]}},
            "concrete": {"E": 1},
            "support": {"from": [0, 0], "to": [0, 0.75], "fix": "xy"},
            "load": {"at": [1.0, 0.3], "force": [0, -1]},
        }
    )
    assert require(case, "optimise") == ()
    with pytest.raises(InputError) as caught:
        require(case, "run")
    for words in ("If you mean 1.3 m", "concrete.fc: Is missing", "steel: Is", "load 1, plate: Is"):
        assert words in str(caught.value)


def test_each_command_names_what_it_needs(wall):
    assert "truss: Is missing" in wall.refusal(command="check")
    assert "no steel to assess" in wall.refusal(command="assess")
    bare = ("[steel]\nfy = 420", "")
    assert "steel: Is missing" in wall.refusal(*bare, command="simulate")
    bar = (END, END + "\n[[bar]]\npoints = [[50, 50], [5950, 50]]\narea = 314")
    assert "bar 1, fy: Is missing" in wall.refusal(*bare, *bar, command="assess")
    assert wall.read(*bare, *bar, "area", "fy = 500\narea", command="simulate").bars


def test_require_knows_the_file_and_line(wall):
    case = wall.read("37.6", "4000", command=None)
    with pytest.raises(InputError, match=r"wall\.toml, line 10: concrete\.fc"):
        require(case, "run")


WHOLE = 6000 * 3000 - np.pi * 150**2


@pytest.mark.parametrize(
    ("changes", "voids"),
    [
        ((OUTLINE, "{ points = [[0, 0], [6000, 0], [6000, 3000], [0, 3000], [0, 0]] }"), 1.2e6),
        ((OUTLINE, "{ points = [[0, 3000], [6000, 3000], [6000, 0], [6000, 0], [0, 0]] }"), 1.2e6),
        (("[2400, 3600]", "[3600, 2400]"), 1.2e6),
        ((WINDOW, WINDOW + ", { x = [3000, 4000], y = [1500, 2000] }"), 1.4e6),
        ((WINDOW, f"{WINDOW}, {WINDOW}"), 1.2e6),
        (("[1000, 2000]", "[0, 2000]"), 2.4e6),
        (("[1000, 2000]", "[-500, 2000]"), 2.4e6),
        (("[1000, 2000]", "[60, 2000]"), 2.328e6),
        (("[1800, 3000]", "[1800, 0]"), 1.2e6),  # hung from below
        (("[1800, 3000]", "[3000, 1000]"), 1.2e6),  # on the sill
        (("[5700, 0]", "[5825, 0]"), 1.2e6),  # flush with the end
        (("[5700, 0]", "[700, 0]", "350", "400"), 1.2e6),  # plates that touch
        (("[1800, 3000]", "[5700, 0]", "450", "350", "[0, -97.5]", "[20, 0]"), 1.2e6),
        (("[1800, 3000]", "[900, 1850]", "450", "50"), 1.2e6),  # on a curve
    ],
)
def test_valid_members_are_accepted(wall, changes, voids):
    case = wall.read(*changes)
    assert case.region.area == pytest.approx(WHOLE - voids, rel=1e-5)
    assert all(np.isfinite(case.normal(entry)).all() for entry in (*case.loads, *case.supports))


def test_a_plate_at_a_vertex_of_a_curve_lies_along_the_curve(wall):
    case = wall.read("[1800, 3000]", "[900, 1850]", "450", "50")
    assert case.normal(case.loads[0]) == pytest.approx([0, -1])


def test_a_rounded_point_on_a_slope_is_moved_onto_it(wall):
    sloping = "{ points = [[0, 0], [6000, 0], [6000, 3000], [3000, 3000], [0, 2300]] }"
    x, y = wall.read(OUTLINE, sloping, "[1800, 3000]", "[1700, 2697]").loads[0].at
    assert y == pytest.approx(2300 + x * 7 / 30, abs=1e-9) and x == pytest.approx(1700, abs=0.1)


COMBINATIONS = '[combinations]\n"1.4D" = { dead = 1.4 }\n"1.2D+1.6L" = { dead = 1.2, live = 1.6 }'


def test_the_codes_own_combinations_follow_the_code(wall):
    changes = (COMBINATIONS, "", 'units = "SI"', 'combinations = "Code"')
    assert wall.read(*changes).factors("live").tolist() == [0, 1.6]
    eurocode = wall.read(*changes, "ACI 318-19", "EC2")
    assert (eurocode.factors("dead").max(), eurocode.factors("live").max()) == (1.35, 1.5)
    assert 'only the load cases "dead" and "live"' in wall.refusal(*changes, '"live"', '"wind"')


def test_the_default_modulus_is_the_codes(wall):
    assert wall.read("37.6", "30").elastic_modulus == pytest.approx(4700 * 30**0.5)
    eurocode = wall.read("37.6", "30", "ACI 318-19", "EN 1992-1-1")
    assert eurocode.elastic_modulus == pytest.approx(22e3 * 3.8**0.3)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (("-97.5", "97.5", "-30]", "30]"), "Every load acts upwards"),
        ((COMBINATIONS, ""), "every load factor is 1"),
        (("-97.5", "-0.0975", "-30]", "-0.03]"), "far less than the member weighs"),
        (("-97.5", "-1.200"), "load 1, force: Is only 1.2 kN. Check its unit"),
        (("-30]", "-0.03]"), "load 2, intensity: Is only 0.03 kN/m"),
        ((OUTLINE, "{ x = [-900, 7000], y = [-900, 4000] }", WINDOW, OUTLINE), "is a frame drawn"),
        (
            (
                "37.6",
                "37.6\nunit_weight = 24",
                "element_size = 50",
                REGIONS.split("keep")[0] + "thickness = 600",
            ),
            "leaves out this thicker part",
        ),
    ],
)
def test_a_likely_slip_gets_a_note(wall, changes, words):
    assert not wall.read().notes
    (note,) = require(wall.read(*changes, command=None), "run")
    assert words in note


def test_a_sloping_ligament_that_the_grid_breaks_is_refused(wall):
    triangles = (
        "{ points = [[2000, 500], [3500, 2000], [2000, 2000]] }, "
        "{ points = [[2040, 500], [3540, 500], [3540, 2000]] }"
    )
    with pytest.raises(InputError, match="line 7: .* is 28.28 mm wide, too thin"):
        optimiser_grid(Member(wall.read(WINDOW, triangles)))


def test_an_error_carries_its_problems_as_values(wall):
    with pytest.raises(InputError) as caught:
        wall.read("fy = 420", "", "at = [1800, 3000]", "at = [1800, 3100]")
    steel, load = pickle.loads(pickle.dumps(caught.value)).problems
    assert (steel.path, steel.line, steel.text) == (("steel", "fy"), 12, "Is missing.")
    assert (load.path, load.line) == (("load", 0, "at"), 26)
    assert load.text == "[1800, 3100] is 100 mm off the member."
    assert load.remedy == "Put it on a face: the nearest point of one is [1800, 3000]."


def test_a_slip_of_syntax_has_its_line_as_a_value(wall):
    with pytest.raises(InputError) as caught:
        wall.read("fc = 37.6", "fc =")
    assert [(p.line, p.remedy[:20]) for p in caught.value.problems] == [
        (10, "The key has no value")
    ]


def test_a_title_block_keeps_its_text_as_it_is_typed(wall):
    project = wall.read(
        "[concrete]", "[project]\njob = 24.10\ndate = 2026-03-01\n[concrete]"
    ).project
    assert (project.job, project.date) == ("24.10", "2026-03-01")
