"""A small sound file of each kind that Byway reads."""

from helpers.tiny import LOOP, event, scenario, task

DAY = scenario(
    [
        task("P", 2, window=["08:00", "12:00"], refusal_probability=0.1),
        task("QR", {"triangular": [1, 2, 3]}, service_time=2),
    ],
    [
        event(4, "task_added", task=task("Q")),
        event(5, "road_closed", road="PL", until=9),
        event(6, "traffic", around="P", radius=11, factor=2),
        event(7, "breakdown", vehicle="v1", repair_time=1),
        event(8, "demand_changed", task="p", demand=3),
    ],
    roads=LOOP,
    format=1,
    cargo="collect",
    plan={"v1": ["p", "qr"]},
    rules={"mid_road": "finish"},
    hazards=[
        {"type": "road_closed", "count": 1, "duration": [1, 2], "radius": 5},
        {"type": "task_added", "probability": 0.1, "between": [0, 9]},
        {"type": "travel_time", "spread": 0.1},
    ],
    morning={"iterations": 5},
    policies={"mine": {"iterations": 9, "latency": 1}},
)

TOML = """\
format = 1
[network]
direct = true
[[fleet]]
count = 2
capacity = [10, 5]
depot = { x = 0, y = 0 }
shift = [08:00:00, "17:00"]
load_rates = [{ up_to = 20, rate = 0.1 }]
[[tasks]]
id = "a"
x = 3.0
y = 4
demand = [1, 2]
"""

CARP = """\
NOMBRE : tiny
VERTICES : 3
ARISTAS_REQ : 2
ARISTAS_NOREQ : 1
VEHICULOS : 2
CAPACIDAD : 5
LISTA_ARISTAS_REQ :
( 1, 2) coste 3 demanda 1
( 2, 3) coste 4 demanda 2
LISTA_ARISTAS_NOREQ :
( 1, 3) coste 5
DEPOSITO : 1
"""

NEARP = """\
Name: tiny
#Vehicles: -1
Capacity: 5
Depot Node: 1
#Nodes: 3
#Edges: 2
#Arcs: 1
#Required N: 1
#Required E: 1
#Required A: 1
N2 1 1
E1 1 2 3 1 1
NrE1 1 3 5
A1 2 3 4 2 1
"""

MCARP = """\
NAME : tiny
UPPER BOUND : 1
NODES : 4
REQ_EDGES : 1
NOREQ_EDGES : 1
REQ_ARCS : 2
NOREQ_ARCS : 1
VEHICLES : 1
CAPACITY : 8
DUMPING_COST : 100
LIST_REQ_EDGES :
( 1, 2)   serv_cost 10    trav_cost 3    demand 4
LIST_NOREQ_EDGES :
( 3, 4)   cost 2
LIST_REQ_ARCS :
( 2, 3)   serv_cost 20    trav_cost 5    demand 4
( 3, 2)   serv_cost 30    trav_cost 6    demand 4
LIST_NOREQ_ARCS :
( 3, 1)   cost 1
DEPOT : 1
"""
MCARPTIF = (
    MCARP.replace("( 3, 4)", "(3,-4)").replace("LIST_REQ_E", "MAX_TRIP : 274\nLIST_REQ_E")
    + "DUMPING_SITES : -4\n"
)
# In miles, the facility is at (2, 0) and the stops are at (1, 1) and (2, 1).
WCVRPTW = """\
10.0 // capacity
40.0 // load a day
500 // stops a day
3600 // lunch
30 // speed
Stop_ID X(feet) Y(feet) Early_St_Time (HHMM) Late_St_Time (HHMM) Svice_Time(Sec) Load Stop_Type
0 0 0 0800 1700 0 9999 0
1 10560 0 0000 2400 600 9999 2
2 5280 5280 1050 1100 1800 6 1
3 10560 5280 0 2400 1800 6 1
"""
VRPLIB = """\
NAME : tiny
TYPE : CVRPTW
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 5
VEHICLES : 2
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
DEMAND_SECTION
1 0
2 1
3 2
TIME_WINDOW_SECTION
1 0 99
2 0 50
3 5 60
DEPOT_SECTION
1
-1
EOF
"""

TSPLIB = """\
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EXPLICIT
EDGE_WEIGHT_FORMAT : UPPER_ROW
EDGE_WEIGHT_SECTION
3 5
4
EOF
"""

SOLOMON = """\
TINY
VEHICLE
NUMBER CAPACITY
2 5
CUSTOMER
CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME
0 0 0 0 0 99 0
1 3 0 1 0 50 2
2 3 4 2 5 60 2
"""

STOPS = """\
id,x,y,demand,service time,window,refusal probability,payment,delivery charge,refuel
a,3,0,1.5,2,09:00-12:00,0.05,on delivery,2.5,yes
b,3,4,2,0:03:00,1:00-3:00 PM,0.25,prepaid,1200.75,no
Café,0,4,1,4,,0,COD,0,no
"""

LOG = """\
van,id,time,lat,lon,status,parcels,order time,window
A,a1,2024-06-25 09:00:00,51.5,-0.1,depot,,,
A,Café,2024-06-25 09:08:00,51.51,-0.1,delivered,2,2024-06-25 07:00:00,09:00-12:00
A,a3,2024-06-25 09:18:00,51.51,-0.12,refused,1,2024-06-25 09:01:00,
A,,2024-06-25 09:20:00,,,breakdown,,,
A,a4,2024-06-25 09:40:00,51.5,-0.1,depot,,,
B,b1,2024-06-26 13:00:00,51.52,-0.1,delivered,1,,
B,b2,2024-06-26 13:10:00,51.53,-0.11,not home,3,,
"""

ROADS = """\
from,to,length,speed,oneway,from_lat,from_lon,to_lat,to_lon
A,B,1.1,30 mph,no,51.5,0,51.51,0
B,C,,50,yes,,,51.51,0.01
C,A,2,,-1,,,,
"""

GEOJSON = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "EPSG:4326"}},
    "features": [
        {
            "type": "Feature",
            "id": 7,
            "properties": {"highway": "primary", "oneway": "no", "maxspeed": "30 mph"},
            "geometry": {"type": "LineString", "coordinates": [[0, 0], [0.01, 0], [0.02, 0]]},
        },
        {
            "type": "Feature",
            "properties": {"name": "Mill Lane"},
            "geometry": {"type": "MultiLineString", "coordinates": [[[0.01, 0], [0.01, 0.01]]]},
        },
    ],
}

GRAPHML = """\
<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="x" for="node" attr.name="x"/><key id="y" for="node" attr.name="y"/>
<key id="l" for="edge" attr.name="length"/><key id="g" for="edge" attr.name="geometry"/>
<key id="s" for="edge" attr.name="speed_kph"><default>60</default></key>
<graph edgedefault="directed">
<node id="A"><data key="x">0</data><data key="y">0</data></node>
<node id="B"><data key="x">0.01</data><data key="y">0</data></node>
<node id="C"><data key="x">0.01</data><data key="y">0.01</data></node>
<edge source="A" target="B" directed="false"><data key="l">2000</data></edge>
<edge source="B" target="C"><data key="g">LINESTRING (0.01 0, 0.02 0, 0.01 0.01)</data></edge>
</graph>
</graphml>
"""

OSM = """\
<?xml version="1.0"?>
<osm version="0.6">
<node id="1" lat="0" lon="0"/><node id="2" lat="0" lon="0.01"/><node id="-3" lat="0.01" lon="0"/>
<way id="9"><nd ref="2"/><nd ref="1"/><nd ref="-3"/>
<tag k="highway" v="primary"/><tag k="maxspeed" v="50"/></way>
</osm>
"""
