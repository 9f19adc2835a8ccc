"""Tables as people save them: delimited text and Excel workbooks."""

from byway.scenarios.readers.tables.read import read_table
from byway.scenarios.readers.tables.sheet import Row, Sheet

__all__ = ["Row", "Sheet", "read_table"]
