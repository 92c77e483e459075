"""Bytes to text."""

import pytest

from xlvd.files import decode_text

TABLE = "T (°C);a (cm/s²)\n0,01;1,5\n0,02;2,5\n"


@pytest.mark.parametrize("padding", [b"", bytes(512)])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_short_table_is_read_in_every_encoding(encoding, padding):
    assert decode_text(TABLE.encode(encoding) + padding) == TABLE


@pytest.mark.parametrize("encoding", ["gb18030", "shift_jis", "cp1251"])
def test_the_numbers_survive_a_foreign_heading(encoding):
    assert decode_text("Время\n0.01 1.5\n".encode(encoding)).endswith("\n0.01 1.5\n")
