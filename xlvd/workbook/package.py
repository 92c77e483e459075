"""The zip of XML parts that a workbook is. Parts that xlvd does not change stay byte for byte."""

import io
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from types import SimpleNamespace
from urllib.parse import unquote

from lxml import etree

from xlvd.errors import InvalidInput

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 150_000_000  # twice a workbook that is full of records
MAX_PARTS = 10_000

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True)
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class UnusableWorkbook(InvalidInput):
    """The file cannot be worked on at all. The message is to follow the file's name."""


def damaged(detail: object) -> UnusableWorkbook:
    return UnusableWorkbook(
        f"is damaged ({detail}): restore a copy, or let Excel repair it and save it again"
    )


def require_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise UnusableWorkbook(
            f"is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB: move unrelated sheets out"
        )


def unescape(text: str) -> str:
    """Cell text from its stored form, in which _x000D_ stands for a control character."""
    return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def escape(text: str) -> str:
    return _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def escape_markup(text: str) -> str:
    """Text as it may stand between XML tags. `xml.sax.saxutils` would load all of urllib."""
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def parsed(name: str, part: bytes) -> etree._Element:
    try:
        root = etree.fromstring(part, _PARSER)
    except etree.XMLSyntaxError as error:
        if error.code == etree.ErrorTypes.ERR_NO_MEMORY:
            raise MemoryError from error
        raise damaged(f"its part {name} is not sound XML") from error
    if root.getroottree().docinfo.doctype:
        raise damaged(f"its part {name} declares a document type")
    return root


def is_sound_xml(part: bytes) -> bool:
    """Found without building a tree."""
    nowhere = SimpleNamespace(close=lambda: None)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, target=nowhere)
    with suppress(etree.XMLSyntaxError):
        etree.fromstring(part, parser)
        return not parser.error_log
    return False


class Package:
    def __init__(self, data: bytes) -> None:
        require_file_size(len(data))
        _require_zip(data)
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                _require_unpackable(archive.infolist())
                self.parts = {name: archive.read(name) for name in archive.namelist()}
                entries = {entry.filename: entry for entry in archive.infolist()}
        except UnusableWorkbook:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
            raise damaged("it is cut short or its contents are altered") from error
        self._as_read = {
            name: (self.parts[name], _packed(data, entry))
            for name, entry in entries.items()
            if entry.compress_type == zipfile.ZIP_DEFLATED
        }

    def tree(self, name: str) -> etree._Element:
        return parsed(name, self.content(name))

    def content(self, name: str) -> bytes:
        if name not in self.parts:
            raise damaged(f"its part {name} is missing")
        return self.parts[name]

    def put(self, name: str, root: etree._Element) -> None:
        self.parts[name] = etree.tostring(root, encoding="UTF-8", standalone=True)

    def related(self, source: str, kind: str) -> dict[str, str]:
        """The parts of one kind, such as "worksheet", that a part links to, by the link's id."""
        if _links_part(source) not in self.parts:
            return {}
        return {
            link.get("Id"): _target(source, link)
            for link in _links(self.tree(_links_part(source)), kind)
        }

    def remove_related(self, source: str, kind: str) -> None:
        """Drop the linked parts of one kind, with every mention of them."""
        gone = set(self.related(source, kind).values())
        if not gone:
            return
        links, types = self.tree(_links_part(source)), self.tree("[Content_Types].xml")
        for link in list(_links(links, kind)):
            links.remove(link)
        for entry in [each for each in types if each.get("PartName", "").lstrip("/") in gone]:
            types.remove(entry)
        self.put(_links_part(source), links)
        self.put("[Content_Types].xml", types)
        self.parts = {name: part for name, part in self.parts.items() if name not in gone}

    def to_bytes(self) -> bytes:
        """Entries carry no time or system, so that the same work gives the same bytes."""
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w") as archive:
            for name, content in self.parts.items():
                entry = zipfile.ZipInfo(name)
                entry.create_system = 0
                before, packed = self._as_read.get(name, (None, b""))
                if content == before:
                    _add_packed(archive, stream, entry, content, packed)
                else:
                    archive.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=2)
        return stream.getvalue()


def _packed(data: bytes, entry: zipfile.ZipInfo) -> bytes:
    """An entry's compressed bytes, which follow its header, its name and its extra fields."""
    header = struct.Struct("<26xHH")
    start = entry.header_offset + header.size + sum(header.unpack_from(data, entry.header_offset))
    return data[start : start + entry.compress_size]


def _add_packed(
    archive: zipfile.ZipFile, stream: io.BytesIO, entry: zipfile.ZipInfo, part: bytes, packed: bytes
) -> None:
    """As `writestr` would, which cannot take a part that is already compressed."""
    entry.compress_type, entry.CRC = zipfile.ZIP_DEFLATED, zlib.crc32(part)
    entry.file_size, entry.compress_size = len(part), len(packed)
    entry.header_offset, entry.external_attr = stream.tell(), 0o600 << 16
    stream.write(entry.FileHeader() + packed)
    archive.filelist.append(entry)
    archive.start_dir = stream.tell()


def _require_zip(data: bytes) -> None:
    if data.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise UnusableWorkbook("is encrypted: save a copy without the password")
        raise UnusableWorkbook("is in the old .xls format: save it as .xlsm or .xlsx")
    if not data:
        raise UnusableWorkbook("is empty: restore a copy, or wait for its download to finish")
    if not data.startswith(b"PK"):
        raise UnusableWorkbook("is not a workbook: give an .xlsm or .xlsx file")


def _require_unpackable(entries: list[zipfile.ZipInfo]) -> None:
    if any(entry.flag_bits & 1 for entry in entries):
        raise UnusableWorkbook("is encrypted: save a copy without the password")
    if len(entries) > MAX_PARTS or sum(each.file_size for each in entries) > MAX_UNPACKED_BYTES:
        raise UnusableWorkbook(
            f"unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB or "
            f"{MAX_PARTS:,} parts: move unrelated sheets out"
        )


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _links(root: etree._Element, kind: str) -> Iterator[etree._Element]:
    for link in root:
        if link.get("Type", "").endswith(f"/{kind}") and link.get("TargetMode") != "External":
            yield link


def _target(source: str, link: etree._Element) -> str:
    path = posixpath.join("/", posixpath.dirname(source), unquote(link.get("Target", "")))
    return posixpath.normpath(path).lstrip("/")
