"""Reading files as people save them, and writing them so that an interruption loses nothing."""

from xlvd.files.numerals import parse_number
from xlvd.files.tables import Rows, parse_table, parse_tables, read_table, read_tables
from xlvd.files.text import decode_text, read_bytes
from xlvd.files.writing import unused, write_atomically

__all__ = [
    "Rows",
    "decode_text",
    "parse_number",
    "parse_table",
    "parse_tables",
    "read_bytes",
    "read_table",
    "read_tables",
    "unused",
    "write_atomically",
]
