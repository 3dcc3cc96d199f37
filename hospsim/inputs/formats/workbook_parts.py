"""The XML parts of a workbook, unpacked a block at a time and paid for before they are parsed."""

import io
import posixpath
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple
from xml.parsers.expat import ExpatError

from .budget import Budget
from .safe_xml import XmlReader, local
from .text import check_size

_FIRST_BLOCK, _LARGEST_BLOCK = 1 << 10, 1 << 20


class Element(NamedTuple):
    parent: str
    name: str
    attributes: Mapping[str, str]


class _Elements(XmlReader):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget.path, forbid_dtd=True)
        self.found: list[Element] = []
        self._open = [""]

    def start_element(self, name: str, attributes: Mapping[str, str]) -> None:
        self.found.append(Element(self._open[-1], name := local(name), attributes))
        self._open.append(name)

    def end_element(self, name: str) -> None:
        self._open.pop()


class Archive:
    def __init__(self, budget: Budget, data: bytes) -> None:
        self.budget = budget
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        check_size(budget.path, sum(part.file_size for part in self._zip.infolist()))
        for name in self._zip.namelist():
            if name.endswith((".xml", ".rels")):
                with suppress(ExpatError):  # A DTD comes before the first element. Other faults can wait.
                    next(self.elements(name), None)

    def feed(self, name: str, reader: XmlReader) -> Iterator[None]:
        """Pauses after each block, so that the caller can take what was found, or stop."""
        if self._zip.getinfo(name).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{name} is packed by a method that workbooks do not use")
        self.budget.spend(200, "sheets and parts")
        size, block = _FIRST_BLOCK, b"?"
        with self._zip.open(name) as part:
            while block:
                block, size = part.read(size), min(2 * size, _LARGEST_BLOCK)
                self.budget.unpack(len(block))
                self.budget.spend(block.count(b"<") - block.count(b"</"), "XML elements")
                reader.read(block)
                yield

    def elements(self, name: str) -> Iterator[Element]:
        reader = _Elements(self.budget)
        for _ in self.feed(name, reader):
            self.budget.spend(len(reader.found), "XML elements")
            yield from reader.found
            reader.found.clear()
            reader.pieces.clear()

    def related(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and name of each part that this one refers to, by id. The archive's own name is empty."""
        folder, file = posixpath.split(name)
        return {
            link["Id"]: (
                posixpath.basename(link["Type"]),
                posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/"),
            )
            for _, tag, link in self.elements(posixpath.join(folder, "_rels", f"{file}.rels"))
            if tag == "Relationship"
        }

    def __contains__(self, name: str) -> bool:
        return name in self._zip.NameToInfo
