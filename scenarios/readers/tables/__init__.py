"""Tables as people save them: delimited text, Excel workbooks, Parquet and JSON Lines."""

from byway.scenarios.readers.tables.read import read_table
from byway.scenarios.readers.tables.sheet import Row, Sheet

__all__ = ["Row", "Sheet", "read_table"]
