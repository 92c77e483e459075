"""One storey of 6 by 4 by 3 m on four cantilever columns, as each program would write it."""

import math
from pathlib import Path

from xlvd.structure.imported.whole import parse_whole_model

TUTORIAL = Path(__file__).parents[3] / "docs/tutorial/building.e2k"
G = 9.80665
CORNERS = ((0, 0), (6, 0), (6, 4), (0, 4))
# kN: half of the columns, the beams between their faces, and the slab.
FLOOR = 25 * (4 * 0.16 * 1.5 + 0.15 * 2 * (5.6 + 3.6) + 0.15 * 24)


def column(modulus=30e6, height=3.0, factor=1.0):
    """The stiffness of one, kN/m, in bending and shear."""
    bending = height**3 / (3 * modulus * factor * 0.4**4 / 12)
    return 1 / (bending + height / (modulus / 2.4 * 5 / 6 * 0.16))


def period(weight=FLOOR, stiffness=None):
    return 2 * math.pi * math.sqrt(weight / G / (stiffness or 4 * column()))


def e2k(*more, units=("KN", 1.0, "M", 1.0)):
    """Further lines come last, and override. `units` has each name and its size in kN or m."""
    force_name, force, length_name, m = units
    lines = [
        '$ File hut.e2k\n  PROGRAM  "ETABS"  VERSION "20.0.0"',
        f'UNITS  "{force_name}"  "{length_name}"  "C"',
        f'STORY "Roof"  HEIGHT {3 / m}\n  STORY "Base"  ELEV 0',
        'DIAPHRAGM "D1"  TYPE RIGID',
        f'MATERIAL "C"  TYPE "Concrete"  WEIGHTPERVOLUME {25 / force * m**3}',
        f'MATERIAL "C"  E {30e6 / force * m**2}  U 0.2  FC {30e3 / force * m**2}',
        f'FRAMESECTION "COL"  MATERIAL "C"  SHAPE "Concrete Rectangular"  D {0.4 / m} B {0.4 / m}',
        f'FRAMESECTION "BM"  MATERIAL "C"  SHAPE "Concrete Rectangular"  D {0.5 / m} B {0.3 / m}',
        'FRAMESECTION "BM"  JMOD 0',
        'FRAMESECTION "COL"  JMOD 0',
        'SHELLPROP "S"  PROPTYPE "Slab"  MATERIAL "C"  MODELINGTYPE "Membrane"'
        f"  SLABTHICKNESS {0.15 / m}",
    ]
    for at, (x, y) in enumerate(CORNERS, 1):
        lines += [
            f'POINT "{at}"  {x / m} {y / m}',
            f'LINE "C{at}"  COLUMN  "{at}"  "{at}"  1',
            f'LINE "B{at}"  BEAM  "{at}"  "{at % 4 + 1}"  0',
            f'POINTASSIGN "{at}"  "Base"  RESTRAINT "UX UY UZ RX RY RZ"',
            f'LINEASSIGN "C{at}"  "Roof"  SECTION "COL"',
            f'LINEASSIGN "B{at}"  "Roof"  SECTION "BM"  RELEASE "PINNED"CARDINALPT 8',
        ]
    lines += [
        'AREA "F1"  FLOOR  4  "1"  "2"  "3"  "4"  0  0  0  0',
        'AREAASSIGN "F1"  "Roof"  SECTION "S"  DIAPH "D1"',
        'LOADPATTERN "Dead"  TYPE "Dead"  SELFWEIGHT 1',
        'LOADPATTERN "Live"  TYPE "Live"  SELFWEIGHT 0',
        'MASSSOURCE "M"  INCLUDEELEMENTS "No"  INCLUDEADDEDMASS "Yes"  INCLUDELOADS "Yes"',
        'MASSSOURCELOAD "M"  "Dead"  1\n  MASSSOURCELOAD "M"  "Live"  0.5',
    ]
    return "\n  ".join([*lines, *more, "END\n$ END OF MODEL FILE\n"])


def s2k(**more):
    """Further rows by their tables. Its beams weigh from centre to centre."""
    tables = {
        "PROGRAM CONTROL": ['ProgramName=SAP2000 Version=25.0.0 CurrUnits="KN, m, C"'],
        "MATERIAL PROPERTIES 01 - GENERAL": ["Material=C Type=Concrete"],
        "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES": [
            f"Material=C UnitWeight=25 UnitMass={25 / G} E1=30000000 U12=0.2"
        ],
        "FRAME SECTION PROPERTIES 01 - GENERAL": [
            "SectionName=COL Material=C Shape=Rectangular t3=0.4 t2=0.4 JMod=0",
            "SectionName=BM Material=C Shape=Rectangular _\n        t3=0.5 t2=0.3 JMod=0",
        ],
        "LOAD PATTERN DEFINITIONS": [
            "LoadPat=Dead DesignType=Dead SelfWtMult=1",
            "LoadPat=Live DesignType=Live SelfWtMult=0",
        ],
        "MASS SOURCE": [
            "MassSource=M Elements=Yes Masses=Yes Loads=Yes IsDefault=Yes LoadPat=Live"
            " Multiplier=0.5"
        ],
        "CONSTRAINT DEFINITIONS - DIAPHRAGM": ["Name=D Axis=Z"],
    }
    for at, (x, y) in enumerate(CORNERS, 1):
        rows = {
            "JOINT COORDINATES": [
                f"Joint={at} XorR={x} Y={y} Z=0",
                f"Joint=1{at} XorR={x} Y={y} Z=3",
            ],
            "JOINT RESTRAINT ASSIGNMENTS": [
                f"Joint={at} U1=Yes U2=Yes U3=Yes R1=Yes R2=Yes R3=Yes"
            ],
            "JOINT CONSTRAINT ASSIGNMENTS": [f"Joint=1{at} Constraint=D"],
            "CONNECTIVITY - FRAME": [
                f"Frame={at} JointI={at} JointJ=1{at}",
                f"Frame=1{at} JointI=1{at} JointJ=1{at % 4 + 1}",
            ],
            "FRAME SECTION ASSIGNMENTS": [f"Frame={at} AnalSect=COL", f"Frame=1{at} AnalSect=BM"],
            "FRAME RELEASE ASSIGNMENTS 1 - GENERAL": [
                f"Frame=1{at} TI=Yes M2I=Yes M3I=Yes M2J=Yes M3J=Yes"
            ],
        }
        for title, own in rows.items():
            tables.setdefault(title, []).extend(own)
    for title, own in more.items():
        tables.setdefault(title, []).extend(own)
    blocks = ("\n   ".join([f'TABLE:  "{title}"', *rows]) for title, rows in tables.items())
    return "\n \n".join(["File hut.s2k", *blocks, "END TABLE DATA\n"])


def hut(*more, **typed):
    return parse_whole_model(e2k(*more), "hut.e2k", **typed)


def line_of(text, words):
    return text[: text.index(words)].count("\n") + 1
