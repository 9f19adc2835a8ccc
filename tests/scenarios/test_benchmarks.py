import csv

import pytest

import byway

SPANISH = """ NOMBRE : tiny
 COMENTARIO : 99 (cota superior)
 VERTICES : 4
 ARISTAS_REQ : 2
 ARISTAS_NOREQ : 2
 VEHICULOS : 1
 CAPACIDAD : 5
 TIPO_COSTES_ARISTAS : EXPLICITOS
 COSTE_TOTAL_REQ : 1000
 LISTA_ARISTAS_REQ :
 ( 1, 2)  coste 3 demanda 4
 ( 3, 4)  coste 7 demanda 2
 LISTA_ARISTAS_NOREQ :
 ( 2, 3)  coste 5
 ( 4, 3)  coste 6
 DEPOSITO :   2
"""
ENGLISH = """NAME : tiny
UPPER BOUND : 1
NODES : 4
EDGES_REQ : 2
EDGES_NOREQ : 2
VEHICLES : 1
CAPACITY : 5
----
EDGE_REQ_LIST :
( 0, 1)   cost 3    demand 4
( 2, 3)   cost 7    demand 2
EDGE_NOREQ_LIST :
( 1, 2)   cost 5
( 3, 2)   cost 6
DEPOT : 1"""
TABLE = """NAME : tiny
VERTICES : 4
DEPOT : 2
REQUIRED EDGES : 2
NON-REQUIRED EDGES : 2
VEHICLES : 1
CAPACITY : 5
TOTAL COST OF REQUIRED EDGES : 10
NODES       COST         DEMAND
1   2   3       4
3   4   7       2
2   3   5       0
4   3   6       0
END"""
NEARP = """Name:\t\ttiny
Optimal value:\t-1
#Vehicles:\t-1
Capacity:\t5
Depot Node:\t1
#Nodes:\t\t3
#Edges:\t\t1
#Arcs:\t\t2
#Required N:\t1
#Required E:\t1
#Required A:\t1

ReN.\tDEMAND\tS. COST
N3\t4\t50

ReE.\tFrom N.\tTo N.\tT. COST\tDEMAND\tS. COST
E1\t1\t2\t2\t1\t50

EDGE\tFROM N.\tTO N.\tT. COST

ReA.\tFROM N.\tTO N.\tT. COST\tDEMAND\tS. COST
A1\t2\t3\t3\t4\t50

ARC\tFROM N.\tTO N.\tT. COST
NrA1\t3\t1\t4
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "tiny.dat"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize("text", [SPANISH, ENGLISH, TABLE])
def test_each_dialect_gives_the_same_day_with_as_many_trips_as_it_needs(saved, text):
    assert byway.run(saved(text)).summary["cost"] == (3 + 3) + (5 + 7 + 6 + 5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends_do_not_matter(saved, encoding):
    text = SPANISH.replace("tiny", "pequeño").replace("\n", "\r\n")
    assert byway.solve(saved(text, encoding)).summary["cost"] == 29


@pytest.mark.parametrize("text", [NEARP, NEARP * 2, NEARP + "A remark: made up.\n"])
def test_nearp_pays_for_traversal_only_and_gets_enough_vehicles(saved, text):
    summary = byway.run(saved(text)).summary
    assert (summary["cost"], summary["finish_time"], summary["served"]) == (18, 9, 3)


def test_parallel_roads_get_names_of_their_own(saved):
    assert byway.load(saved(SPANISH)).model.network.road_ids == ("1-2", "3-4", "2-3", "4-3/2")


@pytest.mark.parametrize(("name", "ends"), [("3-4", ["3", "4"]), ("4-3", ["4", "3"])])
def test_the_order_of_a_name_in_a_plan_is_its_direction(saved, name, ends):
    day = byway.run({"network": {"file": str(saved(SPANISH))}, "plan": {"v1": [[name], ["1-2"]]}})
    assert day.moves.set_index("task").loc["3-4", ["from", "to"]].tolist() == ends


def test_an_arc_cannot_be_planned_backwards(saved):
    with pytest.raises(byway.InputError, match=r"plan\.v1: task '2-3' is on a one-way road"):
        byway.load({"network": {"file": str(saved(NEARP))}, "plan": {"v1": ["3-2"]}})


@pytest.mark.parametrize("text", [SPANISH, ENGLISH, TABLE, NEARP])
def test_a_file_cut_short_anywhere_is_refused(saved, text):
    # The table's END may go, if its last line is whole.
    for length in range(len(text.removesuffix("END").rstrip()) - 1):
        with pytest.raises(byway.InputError, match=r"tiny\.dat: "):
            byway.load(saved(text[:length]))


def test_a_file_that_may_be_cut_in_its_last_number_gets_a_warning(saved, caplog):
    byway.load(saved(SPANISH))
    assert not caplog.text
    byway.load(saved(SPANISH.rstrip()))
    assert "if it was cut short" in caplog.text


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (SPANISH, "coste 7", "coste -7", "line 12: cost must not be negative"),
        (SPANISH, "demanda 4", "demanda nan", "line 11: demand must be a finite number"),
        (SPANISH, "( 3, 4)", "( 3, 9)", "line 12: unknown node 9"),
        (SPANISH, "REQ : 2", "REQ : 1", "promises 1 required roads, but 2 are listed"),
        (SPANISH, "CAPACIDAD : 5", "CAPACIDAD : lots", "line 7: capacity must be a number"),
        (SPANISH, " VEHICULOS", " CAPACIDAD : 1\n VEHICULOS", "line 8: duplicate keyword"),
        (SPANISH, "DEPOSITO :   2", "DEPOSITO : 7", "the depot: unknown node 7"),
        (NEARP, "A1\t2", "E1\t2", "line 22: duplicate E1"),
        (NEARP, "\t3\t1\t4\n", "\t3\t1\t4\nName: other\n", "line 26: a second instance"),
    ],
)
def test_a_fault_is_named_with_its_line(saved, text, old, new, message):
    with pytest.raises(byway.InputError, match=message):
        byway.load(saved(text.replace(old, new)))


def test_every_public_benchmark_is_read(data):
    with (data / "best_known.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["file"].startswith(("carp", "nearp"))]
    assert rows
    for row in rows:
        tasks = byway.load(data / row["file"]).model.tasks.values()
        assert 0 < sum(task.service_cost for task in tasks) <= float(row["cost"])
