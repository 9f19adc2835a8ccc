"""Small logs on a plane, whose figures can be worked out by hand."""

import byway

# Straight lines of 3, 4 and 5 km, at 30 km/h and with 2 minutes at each stop.
TRIANGLE = """\
van,id,time,x,y
A,a1,09:00,0,0
A,a2,09:08,3,0
A,a3,09:18,3,4
A,a4,09:30,0,0
B,b1,10:00,10,0
B,b2,10:10,10,4
B,b3,10:22,13,0
B,b4,10:30,10,0
"""

# A square of 1 km roads, with 3 km round by E as the other way from B to C.
SQUARE = """\
id,from,to,length
AB,A,B,1
BC,B,C,1
CD,C,D,1
DA,D,A,1
BE,B,E,1
EC,E,C,1.5
"""


def replay(folder, text, *policies, name="log.csv", roads=None, **options):
    (folder / name).write_text(text)
    if roads:
        options["network"] = folder / "roads.csv"
        options["network"].write_text(roads)
    result = byway.replay(folder / name, policies, **options)
    rows = result.summary["rows"]
    assert rows["used"] + len(rows["unused"]) == rows["total"]
    assert not any(policy["problems"] for policy in result.summary["policies"])
    return result


def reasons(result):
    return {row["line"]: row["reason"] for row in result.summary["rows"]["unused"]}
