"""Arc routing benchmarks: CARPLIB's Spanish keywords, and the two English dialects."""

import re

from byway.scenarios.readers.keyword_file import (
    ArcBenchmark,
    BenchmarkRow,
    KeywordHeader,
    keyword,
    numbered_lines,
)
from byway.scenarios.readers.values import amount, whole_number
from byway.support.errors import InputError, located

_KEYWORDS = {
    "number of nodes": ("VERTICES", "NODES"),
    "required roads": ("ARISTAS_REQ", "EDGES_REQ", "REQUIRED_EDGES"),
    "other roads": ("ARISTAS_NOREQ", "EDGES_NOREQ", "NON_REQUIRED_EDGES"),
    "vehicles": ("VEHICULOS", "VEHICLES"),
    "capacity": ("CAPACIDAD", "CAPACITY"),
    "depot": ("DEPOSITO", "DEPOT"),
}
_REQUIRED_LISTS = ("LISTA_ARISTAS_REQ", "EDGE_REQ_LIST")
_OTHER_LISTS = ("LISTA_ARISTAS_NOREQ", "EDGE_NOREQ_LIST")
_WORDED_ROW = re.compile(
    r"\(\s*([^\s,]+)\s*,\s*([^\s)]+)\s*\)\s*coste?\s+(\S+)(?:\s+demanda?\s+(\S+))?", re.IGNORECASE
)


def is_carp(text: str) -> bool:
    known = {word for spellings in _KEYWORDS.values() for word in spellings} | {"NOMBRE"}
    words = {keyword(line.split(":")[0]) for line in text[:4000].split("\n") if ":" in line}
    # Node routing files share these two, and nothing else.
    return bool((words & known) - {"CAPACITY", "VEHICLES"})


def read_carp(text: str) -> ArcBenchmark:
    header = KeywordHeader(_KEYWORDS)
    rows = []
    in_required_list = unclosed_table = False
    number = 0
    for number, line in numbered_lines(text):
        with located(f"line {number}"):
            word = keyword(line.split(":")[0])
            if word in _REQUIRED_LISTS + _OTHER_LISTS:
                in_required_list = word in _REQUIRED_LISTS
            elif ":" in line:
                header.read(number, line)
            elif word in ("NODES_COST_DEMAND", "END", "EOF"):
                unclosed_table = word == "NODES_COST_DEMAND"
            else:
                rows.append(_road(number, line, in_required_list))
    required = sum(row.demand is not None for row in rows)
    for what, found in (("required roads", required), ("other roads", len(rows) - required)):
        header.check_listed(what, found, number)
    if unclosed_table and not text.endswith("\n"):
        raise InputError(f"line {number}: the table has no END; is the file cut short?")
    return header.benchmark(rows)


def _road(number: int, line: str, in_required_list: bool) -> BenchmarkRow:
    worded = _WORDED_ROW.fullmatch(line)
    fields = worded.groups() if worded else line.split()
    if (not worded and "(" in line) or len(fields) != 4 or (in_required_list and not fields[3]):
        raise InputError(f"{line[:60]!r} is not a whole road; is the file cut short?")
    start, end = (whole_number(node, "a node") for node in fields[:2])
    demand = amount(fields[3], "demand") if fields[3] else 0.0
    required = in_required_list or demand > 0
    return BenchmarkRow(number, start, end, amount(fields[2], "cost"), demand if required else None)
