"""One round in Monaco, on the map as OSMnx and GeoPandas save it in each of their formats."""

import gzip
import logging
import random
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import geopandas as gpd
import osmnx as ox

import byway
from byway.scenarios.readers.maps import read_map
from harness import data_folder, gap, print_table

STOPS = 60
ITERATIONS = 50_000
TOLERANCE = 1.0  # per cent
DRIVERS = {
    "geojson": "GeoJSON",
    "geojsonl": "GeoJSONSeq",
    "gpkg": "GPKG",
    "shp": "ESRI Shapefile",
    "shp.zip": "ESRI Shapefile",
    "fgb": "FlatGeobuf",
    "gml": "GML",
    "kml": "LIBKML",
    "sqlite": "SQLite",
    "tab": "MapInfo File",
    "gdb": "OpenFileGDB",
}

Writer = tuple[str, str, Callable[[Path], object]]  # the call, the file's ending, and the function


def osmnx_writers(source: Path) -> Iterator[Writer]:
    """The graph has every way in the extract, footways and streams too, as OSMnx reads it."""
    whole = ox.graph_from_xml(source, simplify=False, retain_all=True)
    graph = ox.simplify_graph(whole.copy())
    projected = ox.project_graph(graph)
    graphs = {
        "": graph,
        ", not simplified": whole,
        ", undirected": ox.convert.to_undirected(graph),
        ", projected": projected,
    }
    for note, each in graphs.items():
        yield f"`save_graphml`{note}", "graphml", partial(ox.save_graphml, each)
    yield "`save_graphml`, for Gephi", "graphml", partial(ox.save_graphml, graph, gephi=True)
    save = ox.save_graph_geopackage
    yield "`save_graph_geopackage`", "gpkg", partial(save, graph)
    yield "`save_graph_geopackage`, directed", "gpkg", partial(save, graph, directed=True)
    yield "`save_graph_geopackage`, projected", "gpkg", partial(save, projected)
    yield from frame_writers("edges", ox.graph_to_gdfs(graph, nodes=False))
    features = ox.features_from_xml(source, tags={"highway": True})
    # A shapefile holds one kind of geometry.
    yield from frame_writers("features", features[features.geom_type == "LineString"])
    ox.settings.all_oneway = True  # which `save_graph_xml` asks for
    once = ox.graph_from_xml(source, simplify=False, retain_all=True)
    yield "`save_graph_xml`", "osm", partial(ox.save_graph_xml, once)
    yield "`save_graphml`, with `all_oneway`", "graphml", partial(ox.save_graphml, once)


def frame_writers(name: str, frame: gpd.GeoDataFrame) -> Iterator[Writer]:
    for ending, driver in DRIVERS.items():
        yield f"`{name}.to_file`", ending, partial(frame.to_file, driver=driver)
    yield f"`{name}.to_json`", "json", lambda path: path.write_text(frame.to_json())
    yield f"`{name}.to_csv`", "csv", frame.to_csv
    yield f"`{name}.to_excel`", "xlsx", frame.to_excel
    # Arrow refuses a column that mixes lists with single values.
    texts = frame.astype(dict.fromkeys(frame.columns[frame.dtypes == "object"], "string"))
    yield f"`{name}.to_parquet`", "parquet", texts.to_parquet
    yield f"`{name}.to_feather`", "feather", texts.to_feather


def drive(map_file: Path, points: list[tuple[float, float]]) -> tuple[float, float, int]:
    """The kilometres, minutes and stops of one van's round from the first point."""
    depot, *stops = ({"lon": x, "lat": y} for x, y in points)
    scenario = {
        "format": 1,
        "network": {"file": str(map_file)},
        "fleet": [{"capacity": STOPS, "depot": depot}],
        "tasks": [stop | {"demand": 1} for stop in stops],
        "morning": {"iterations": ITERATIONS},
    }
    summary = byway.run(scenario, policy="stick").summary
    return summary["cost"], summary["finish_time"], summary["served"]


def main(folder: Path) -> bool:
    source = folder / "monaco.osm"
    source.write_bytes(gzip.decompress((data_folder() / "maps/monaco.osm.gz").read_bytes()))
    rng = random.Random(0)
    streets = [road for road in read_map(source).roads if road.name]
    points = [rng.choice(road.geometry) for road in rng.sample(streets, STOPS + 1)]
    km, minutes, served = drive(source, points)
    rows = [["The extract itself", "`.osm`", f"{km:.3f}", "", f"{minutes:.2f}", "", served]]
    lines = gpd.read_file(source, layer="lines")
    worst = 0.0
    for call, ending, write in (*osmnx_writers(source), *frame_writers("lines", lines)):
        write(path := folder / f"map{len(rows)}.{ending}")
        found = drive(path, points)
        gaps = gap(found[0], km), gap(found[1], minutes)
        worst = max(worst, *map(abs, gaps), abs(gap(found[2], served)))
        figures = f"{found[0]:.3f}", f"{gaps[0]:+.2f}", f"{found[1]:.2f}", f"{gaps[1]:+.2f}"
        rows.append([call, f"`.{ending}`", *figures, found[2]])
    print_table(["Saved by", "Format", "km", "Gap %", "Minutes", "Gap %", "Served"], rows)
    print(f"{len(rows) - 1} files; the largest gap is {worst:.2f}%.")
    # A control: the round must be able to show that tags were lost.
    lines.drop(columns="other_tags").to_file(path := folder / "untagged.gpkg")
    control = gap(drive(path, points)[0], km)
    print(f"Without its one-way and access tags, the map gives a gap of {control:+.2f}%.")
    return worst <= TOLERANCE < abs(control)


if __name__ == "__main__":
    logging.getLogger("byway").setLevel(logging.ERROR)
    warnings.simplefilter("ignore")  # the writers', on shortened headings and the like
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch)))
