"""The one reader that every input table goes through."""

from assumptions.tables.columns import Choice, Column, Day, Number, Text, Years
from assumptions.tables.reader import header_of, read_table
from assumptions.tables.source import SourceFolder, TableSource
from assumptions.tables.table import InputTable

__all__ = [
    "Choice",
    "Column",
    "Day",
    "InputTable",
    "Number",
    "SourceFolder",
    "TableSource",
    "Text",
    "Years",
    "header_of",
    "read_table",
]
