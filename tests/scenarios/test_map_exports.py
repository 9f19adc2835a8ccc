"""Maps as other tools save them. Most are a square of 1 km sides, with a diagonal from 1 to 3."""

import json
import warnings
import zipfile
from math import sqrt

import geopandas as gpd
import osmnx as ox
import pytest

import byway
from byway.scenarios.readers.maps import files_of, read_map
from byway.support.errors import InputError

CORNERS = {1: (10, 50), 2: (10.0139909, 50), 3: (10.0139909, 50.0089932), 4: (10, 50.0089932)}
SIDES = {"South": (1, 2), "East": (2, 3), "North": (3, 4), "West": (4, 1)}
DIAGONAL = sqrt(2)


def near(expected):
    return pytest.approx(expected, rel=1e-3)


@pytest.fixture
def save(tmp_path):
    def save(name, content):
        (tmp_path / name).write_text(content if isinstance(content, str) else json.dumps(content))
        return tmp_path / name

    return save


def ways(**diagonal):
    sides = [(ends, {"highway": "residential", "name": name}) for name, ends in SIDES.items()]
    return [*sides, ((1, 3), {"highway": "residential", "name": "Cross"} | diagonal)]


def xml(all_ways, attributes=""):
    text = '<osm version="0.6">'
    text += "".join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in CORNERS.items())
    for number, (nodes, tags) in enumerate(all_ways, 101):
        text += f'<way id="{number}" {attributes if number == 105 else ""}>'
        text += "".join(f'<nd ref="{node}"/>' for node in nodes)
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</way>"
    return text + "</osm>"


def layer(all_ways):
    features = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString", "coordinates": [CORNERS[n] for n in nodes]},
        }
        for nodes, properties in all_ways
    ]
    return {"type": "FeatureCollection", "features": features}


def day(path, start=1, end=3, **keys):
    """A van's drive from one corner to another."""
    depot, stop = ({"lon": CORNERS[n][0], "lat": CORNERS[n][1]} for n in (start, end))
    scenario = {
        "format": 1,
        "network": {"file": str(path)},
        "fleet": [{"capacity": 9, "depot": depot, "open_end": True}],
        "tasks": [stop | {"demand": 1}],
    }
    return byway.run(scenario | keys, policy="stick").summary


def diagonal(path):
    """Return "out", "back", "both" or None for the way that Cross may be driven."""
    network = read_map(path)
    assert {road.name for road in network.roads} >= SIDES.keys()
    for road in network.roads:
        if road.name == "Cross":
            assert road.length == near(DIAGONAL)
            is_out = road.geometry[0] == pytest.approx(CORNERS[1])
            return ("out" if is_out else "back") if road.oneway else "both"
    return None


def graph_of(source, *, simplify=False):
    return ox.graph_from_xml(source, simplify=simplify, retain_all=True)


def edges_of(source):
    return ox.graph_to_gdfs(graph_of(source), nodes=False)


def lines_of(source):
    return gpd.read_file(source, layer="lines")


FRAME_WRITERS = {
    **{
        ending: lambda frame, path, driver=driver: frame.to_file(path, driver=driver)
        for ending, driver in [
            *(("geojson", "GeoJSON"), ("geojsonl", "GeoJSONSeq"), ("gpkg", "GPKG")),
            *(("shp", "ESRI Shapefile"), ("shp.zip", "ESRI Shapefile"), ("fgb", "FlatGeobuf")),
            *(("gml", "GML"), ("kml", "LIBKML"), ("gdb", "OpenFileGDB"), ("tab", "MapInfo File")),
        ]
    },
    "25832.shp": lambda frame, path: frame.to_crs(25832).to_file(path),
    "3857.geojson": lambda frame, path: frame.to_crs(3857).to_file(path),
    "json": lambda frame, path: path.write_text(frame.to_json()),
    "csv": lambda frame, path: frame.to_csv(path),
    "wkb.csv": lambda frame, path: frame.to_wkb(hex=True).to_csv(path),
    "xlsx": lambda frame, path: frame.to_excel(path),
    "parquet": lambda frame, path: frame.to_crs(25832).to_parquet(path),
    "arrow.parquet": lambda frame, path: frame.to_parquet(path, geometry_encoding="geoarrow"),
    "feather": lambda frame, path: frame.to_feather(path),
}


@pytest.mark.parametrize("ending", FRAME_WRITERS)
@pytest.mark.parametrize("frame_of", [edges_of, lines_of])
def test_every_format_of_geopandas(save, frame_of, ending):
    stream = (2, 4), {"waterway": "stream"}
    source = save("a.osm", xml([*ways(oneway="-1", maxspeed="60"), stream]))
    path = source.with_name(f"b.{ending}")
    with warnings.catch_warnings(action="ignore"):
        FRAME_WRITERS[ending](frame_of(source), path)
    assert diagonal(path) == "back"
    roads = read_map(path).roads
    assert sum(road.length for road in roads) == near(4 + DIAGONAL)
    assert sum(road.time for road in roads) == near(8 + DIAGONAL)


@pytest.mark.parametrize(
    ("ending", "write"),
    [
        ("graphml", ox.save_graphml),
        ("graphml", lambda graph, path: ox.save_graphml(ox.project_graph(graph), path)),
        ("graphml", lambda graph, path: ox.save_graphml(ox.convert.to_undirected(graph), path)),
        ("gpkg", ox.save_graph_geopackage),
        ("gpkg", lambda graph, path: ox.save_graph_geopackage(graph, path, directed=True)),
        ("shp", lambda graph, path: ox.graph_to_gdfs(graph, nodes=False).to_file(path)),
        ("csv", lambda graph, path: ox.graph_to_gdfs(graph, nodes=False).to_csv(path)),
    ],
)
def test_osmnx_travel_times_are_seconds(save, ending, write):
    source = save("a.osm", xml(ways(oneway="-1")))
    graph = ox.add_edge_travel_times(ox.add_edge_speeds(graph_of(source), fallback=20))
    with warnings.catch_warnings(action="ignore"):
        write(graph, path := source.with_name(f"b.{ending}"))
    assert diagonal(path) == "back"
    assert sum(road.time for road in read_map(path).roads) == near(3 * (4 + DIAGONAL))


@pytest.mark.parametrize(
    ("tags", "expected"),
    [({"oneway": "-1"}, "back"), ({"oneway": "no"}, "both"), ({"junction": "roundabout"}, "out")],
)
def test_osmnx_with_all_oneway(save, monkeypatch, tags, expected):
    monkeypatch.setattr(ox.settings, "all_oneway", True)
    source = save("a.osm", xml(ways(**tags)))
    ox.save_graphml(graph_of(source), source.with_name("b.graphml"))
    ox.save_graph_xml(graph_of(source), source.with_name("b.osm"))
    assert diagonal(source.with_name("b.graphml")) == expected
    assert diagonal(source.with_name("b.osm")) == expected


def test_osmnx_xml_that_has_lost_nodes_is_refused(save):
    source = save("a.osm", xml([((1, 2, 3, 4), {"highway": "residential"})]))
    with warnings.catch_warnings(action="ignore"):
        ox.save_graph_xml(graph_of(source), path := source.with_name("b.osm"))
    with pytest.raises(InputError, match="all_oneway"):
        read_map(path)


@pytest.mark.parametrize(
    ("properties", "expected"),
    [
        ({"other_tags": '"note"=>"a \\"b\\",c","oneway"=>"yes"'}, "out"),
        ({"other_tags": '{"junction": "roundabout"}'}, "out"),
        ({"tags": {"oneway": "-1"}}, "back"),
        ({"other_tags": '"motor_vehicle"=>"no"'}, None),
        ({"highway": None, "railway": "rail"}, None),
        ({"highway": ["residential", "tertiary"]}, "both"),
        ({"highway": "['residential', 'steps']"}, None),
        ({"access": ["yes", "private"]}, None),
        ({"oneway": "unknown"}, "both"),
        ({"smoothness": "impassable"}, None),
        ({"impassable": "yes"}, None),
        ({"status": "impassable"}, None),
        ({"disused": "yes"}, None),
        ({"construction": "yes"}, None),
        ({"construction": "residential"}, "both"),
    ],
)
def test_tags_in_a_layer(save, properties, expected):
    assert diagonal(save("a.geojson", layer(ways(**properties)))) == expected


def test_tags_that_a_shapefile_cut_off_are_reported(save, caplog):
    assert diagonal(save("a.geojson", layer(ways(other_tags='"lit"=>"yes","onew')))) == "both"
    assert "cut off in 'other_tags'" in caplog.text


def test_each_name_of_a_joined_edge_picks_it(save):
    path = save("a.geojson", layer(ways(name=["Cross", "Mill Lane"])))
    closure = {"at": 0, "type": "road_closed", "street": "mill lane"}
    assert day(path, events=[closure])["cost"] == near(2)


@pytest.mark.parametrize(
    ("code", "kind", "expected"),
    [("F", "primary", "out"), ("T", "primary", "back"), ("B", "service", "both")]
    + [("B", kind, None) for kind in ("steps", "track_grade2", "busway")],
)
def test_geofabrik_in_its_zip_of_layers(tmp_path, code, kind, expected):
    rows = [
        (ends, {"osm_id": "1", "name": tags["name"], "fclass": "residential", "oneway": "B"})
        for ends, tags in ways()
    ]
    rows[-1][1].update(fclass=kind, oneway=code)
    frame = gpd.GeoDataFrame.from_features(layer(rows), crs=4326).assign(maxspeed=0)
    frame.to_csv(tmp_path / "a.csv")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in ("gis_osm_railways_free_1", "gis_osm_roads_free_1"):
            (frame if "roads" in name else frame[:1]).to_file(tmp_path / f"{name}.shp")
            for file in tmp_path.glob(f"{name}.*"):
                archive.write(file, file.name)
    assert diagonal(tmp_path / "a.zip") == diagonal(tmp_path / "a.csv") == expected
    shapefile = tmp_path / "gis_osm_roads_free_1.shp"
    assert shapefile.with_suffix(".dbf") in files_of(shapefile)
    shapefile.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"no \.dbf"):
        read_map(shapefile)


def test_t_and_f_are_true_and_false_elsewhere(save):
    roads = read_map(save("a.csv", "from,to,length,oneway,kind\nA,B,1,t,track\nB,C,1,f,")).roads
    assert [(road.start, road.oneway) for road in roads] == [("A", True), ("B", False)]


@pytest.mark.parametrize("attribute", ['action="delete"', 'visible="false"'])
def test_deleted_ways(save, attribute):
    assert diagonal(save("a.osm", xml(ways(), attribute))) is None


def overpass(*parts):
    elements = []
    for number, (nodes, tags) in enumerate(ways(oneway="yes"), 101):
        line = [{"lon": CORNERS[node][0], "lat": CORNERS[node][1]} for node in nodes]
        given = {"nodes": nodes, "geometry": line}
        elements.append({"type": "way", "id": number, "tags": tags})
        elements[-1] |= {key: given[key] for key in parts if key in given}
    if "points" in parts:
        elements += [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in CORNERS.items()]
    return {"elements": [*elements, {"type": "way", "id": 105, "nodes": [1, 3]}]}


@pytest.mark.parametrize("parts", [("nodes", "points"), ("nodes", "geometry"), ("geometry",)])
@pytest.mark.parametrize("name", ["a.json", "a.osm"])
def test_overpass_json(save, name, parts):
    assert diagonal(save(name, overpass(*parts))) == "out"


@pytest.mark.parametrize("ref", ['ref="{}"', ""])
def test_overpass_xml_with_geometry(save, ref):
    text = xml(ways(oneway="yes")).replace("<node", "<other").replace("</way>", "<center/></way>")
    for node, (x, y) in CORNERS.items():
        text = text.replace(f'ref="{node}"', f'{ref.format(node)} lon="{x}" lat="{y}"')
    assert diagonal(save("a.xml", text)) == "out"


def figures(path):
    return {road.id: (road.start, road.oneway, road.cost) for road in read_map(path).roads}


def test_pgrouting_costs(save):
    rows = "1,A,B,4,4\n2,B,C,5,-1\n3,C,D,-1,6\n4,D,A,-1,-1\n5,A,C,7,8\n6,B,D,2,1000000"
    assert figures(save("a.csv", f"id,source,target,cost,reverse_cost\n{rows}")) == {
        "1": ("A", False, 4),
        "2": ("B", True, 5),
        "3": ("D", True, 6),
        "5/1": ("A", True, 7),
        "5/2": ("C", True, 8),
        "6": ("B", True, 2),
    }


def test_osm2pgrouting_has_degrees_seconds_and_footways(save):
    path = save(
        "a.csv",
        "gid,osm_id,tag_id,length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,"
        "one_way,oneway,x1,y1,x2,y2\n"
        "7,1,110,0.014,1000,1,2,-0.014,0.014,-60,120,-1,REVERSED,10,50,10.014,50\n"
        "8,2,119,0.009,1000,2,3,0.009,0.009,72,72,0,UNKNOWN,10.014,50,10.014,50.009\n",
    )
    network = read_map(path)
    assert figures(path) == {"7": ("2", True, 1)}
    assert (network.roads[0].time, network.geographic) == (2, True)


def test_osm2po_has_hours(save):
    header = "id,osm_id,osm_name,source,target,km,kmh,cost,reverse_cost"
    (road,) = read_map(save("a.csv", f"{header}\n1,9,Mill Lane,1,2,2,40,0.05,1000000")).roads
    assert (road.name, road.cost, road.time, road.oneway) == ("Mill Lane", 2, 3, True)


@pytest.mark.parametrize(
    ("headings", "cells", "length", "time", "notice"),
    [
        ("length", "1.2", 1.2, 2.4, None),
        ("length", "1200", 1.2, 2.4, "read as metres"),
        ("length", "3281", 1, 2, "read as feet"),
        ("distance", "0.6214", 1, 2, "read as miles"),
        ("length", "0.014", 1, 2, "read as degrees"),
        ("length_km", "1200", 1200, 2400, "1.2e+03 times"),
        ("length,time", "1200,90", 1.2, 1.5, "read as seconds"),
        ("travel_time", "0.02", 1, 1.2, "read as hours"),
        ("time_min", "90", 1, 90, None),
    ],
)
def test_units_are_checked_against_coordinates(save, caplog, headings, cells, length, time, notice):
    text = f"from,to,lon1,lat1,lon2,lat2,{headings}\nA,B,10,50,10.0139909,50,{cells}"
    (road,) = read_map(save("a.csv", text)).roads
    assert (road.length, road.time) == near((length, time))
    assert notice in caplog.text if notice else not caplog.text


@pytest.mark.parametrize(
    ("headings", "cells", "notice"),
    [
        ("time", "1260", "time_s"),
        ("length", "800", "length_m"),
        ("length,time", "30,3", "600 km/h"),
    ],
)
def test_units_that_cannot_be_checked_are_doubted(save, caplog, headings, cells, notice):
    read_map(save("a.csv", f"from,to,{headings}\nA,B,{cells}"))
    assert notice in caplog.text


@pytest.fixture
def uneven(save):
    return save("a.osm", xml(ways(**{"maxspeed:forward": "90", "maxspeed:backward": "30"})))


def test_speeds_differ_by_direction(uneven, save):
    assert day(uneven)["finish_time"] == near(60 * DIAGONAL / 90)
    assert day(uneven, 3, 1)["finish_time"] == near(60 * DIAGONAL / 30)
    middle = {"lon": 10.00699545, "lat": 50.0044966, "demand": 1}
    assert day(uneven, tasks=[middle])["finish_time"] == near(30 * DIAGONAL / 90)
    other = save("b.geojson", layer(ways(other_tags='"maxspeed:backward"=>"90"')))
    assert day(other, 3, 1)["finish_time"] == near(60 * DIAGONAL / 90)


def test_mirrored_edges_keep_their_own_times(save):
    rows = "u,v,key,oneway,length,travel_time\n1,3,0,False,900,60\n3,1,0,False,900,180"
    scenario = {"format": 1, "network": {"file": str(save("a.csv", rows))}}
    for start, end, minutes in (("1", "3", 1), ("3", "1", 3)):
        scenario["fleet"] = [{"capacity": 1, "depot": start, "open_end": True}]
        scenario["tasks"] = [{"node": end, "demand": 1}]
        assert byway.run(scenario, policy="stick").summary["finish_time"] == near(minutes)


def test_a_road_with_two_speeds_is_one_task_and_closes_as_one(uneven):
    summary = day(uneven, tasks=[{"street": "Cross", "demand": 1}])
    assert (summary["served"], summary["cost"]) == (1, near(DIAGONAL))
    closure = {"type": "road_closed", "road": "105"}
    assert day(uneven, events=[closure | {"at": 0}])["cost"] == near(2)
    hazard = closure | {"probability": 1, "between": [0, 0]}
    assert day(uneven, hazards=[hazard])["cost"] == near(2)


@pytest.mark.parametrize("system", ["urn:ogc:def:crs:EPSG::4283", "EPSG:4148", "OGC:CRS84"])
def test_geographic_systems_near_wgs84(save, system):
    document = layer(ways(oneway="yes")) | {"crs": {"properties": {"name": system}}}
    assert diagonal(save("a.geojson", document)) == "out"


def test_projected_stops_are_converted(save):
    path = save("a.osm", xml(ways()))
    stops = gpd.GeoDataFrame({"demand": [1]}, geometry=gpd.points_from_xy(*zip(CORNERS[3])))
    stops.set_crs(4326).to_crs(25832).to_file(file := path.with_name("stops.geojson"))
    assert day(path, tasks=[{"file": str(file)}])["cost"] == near(DIAGONAL)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xml", '<?xml version="1.0"?>\n<!-- <osm> -->\n<edges/>', "is a list of SUMO edges"),
        ("a.xml", '<!DOCTYPE network SYSTEM "a.dtd"><network/>', "is a MATSim"),
        ("a.osm", "<osmChange/>", "is an OpenStreetMap change file"),
        ("a.xml", "<roads/>", "begins with <roads>"),
        ("a.tntp", "<NUMBER OF ZONES> 24", "is a TNTP network"),
        ("a.gml", "graph [\n]", "Graph Modelling Language"),
        ("a.json", {"type": "Topology", "arcs": [], "objects": {}}, "is TopoJSON"),
        ("a.gpkg", "roads", "is not a GeoPackage"),
        ("a.json", overpass("nodes"), "out geom"),
        ("a.json", overpass("geometry") | {"remark": "runtime error: timed out"}, "incomplete"),
        ("a.osm", xml(ways())[:-6] + "<remark>runtime error</remark></osm>", "incomplete"),
        ("a.csv", 'WKT\n"LINESTRING (571000 5539000,572000 5539000)"', "names no projected"),
        ("a.csv", 'WKT\n"LINESTRING (1 2"', "row 2: geometry must be"),
    ],
)
def test_refusals_name_the_cause(save, name, content, message):
    with pytest.raises(InputError, match=message):
        byway.load({"format": 1, "network": {"file": str(save(name, content))}})


def test_osmnx_edges_that_the_user_has_converted(save):
    row = '1,2,0,False,1.0,2.0,"LINESTRING (10 50, 10.0139909 50)"'
    (road,) = read_map(save("a.csv", f"u,v,key,oneway,length,travel_time,geometry\n{row}")).roads
    assert (road.length, road.time) == (1, 2)


def test_a_footway_of_the_users_own_is_driven_with_a_warning(save, caplog):
    assert len(read_map(save("a.csv", "from,to,length,kind\nA,B,1,footway")).roads) == 1
    assert "footways" in caplog.text


def test_a_typed_table_may_mix_its_own_kinds_with_openstreetmaps(save):
    rows = "from,to,length,highway\nA,B,1,Primary\nB,C,1,alley\nC,D,1,Steps\nD,E,1,"
    roads = read_map(save("a.csv", rows)).roads
    assert [(road.kind, road.time) for road in roads] == [("Primary", 1), ("alley", 2), (None, 2)]


def test_osmnx_features_whose_tags_are_named_like_columns(save):
    source = save(
        "a.osm", xml(ways(oneway="yes", source="survey", destination="Fulda", length="?"))
    )
    ox.features_from_xml(source, tags={"highway": True}).to_csv(path := source.with_name("b.csv"))
    assert diagonal(path) == "out"


@pytest.mark.parametrize(
    ("heading", "cells", "warning"),
    [
        ("TrafDir", ["FT", "TW"], "codes under 'TrafDir' are not known"),
        ("oneway", ["F", "T", None], "T was read as true"),
        ("oneway", ["FT", "N", None], "N was read as two-way"),
        ("speed_limit", [25, 35], "look like miles an hour"),
        ("speed_kph", [25, 35], None),
        ("speed_limit", [30, 50], None),
        ("oneway", ["T", "F"], None),
    ],
)
def test_a_road_authoritys_own_codes_get_a_warning(save, caplog, heading, cells, warning):
    roads = [((n % 4 + 1, (n + 1) % 4 + 1), {heading: cells[n % len(cells)]}) for n in range(12)]
    read_map(save("roads.geojson", layer(roads)))
    assert warning in caplog.text if warning else not caplog.text


def test_a_folder_of_shapefiles_names_its_roads(tmp_path):
    (tmp_path / "gis_osm_roads_free_1.shp").touch()
    with pytest.raises(InputError, match=r"is a folder.*gis_osm_roads_free_1\.shp"):
        read_map(tmp_path)


def test_a_column_of_nodes_that_pandas_made_floats_still_joins_up(tmp_path):
    (path := tmp_path / "roads.csv").write_text("from,to,length_km\n1,2.0,1\n2,1.0,1\n2,2.10,1\n")
    assert set(read_map(path).node_ids) == {"1", "2", "2.10"}
