"""The one XML parser, for scenarios and workbooks. It builds no tree and expands nothing."""

from pathlib import Path
from typing import Any
from xml.parsers import expat
from xml.sax import SAXParseException

from defusedxml import DefusedXmlException, DTDForbidden
from defusedxml.expatreader import DefusedExpatParser

from ...errors import InputError

LONGEST_TAG = 4_000_000


class XmlReader(DefusedExpatParser):
    """Subclasses give `start_element` and `end_element`, and find the text met since they last took it.

    Names keep their prefixes, as a namespace would be copied into every name that uses it.
    """

    _parser: Any

    def __init__(self, path: Path, forbid_dtd: bool) -> None:
        super().__init__(forbid_dtd=forbid_dtd)
        self.path = path
        self.pieces: list[str] = []
        self._fed = 0

    def reset(self) -> None:
        super().reset()
        self._parser.buffer_text = True
        self._parser.CharacterDataHandler = self.pieces.append
        self._parser.ProcessingInstructionHandler = None
        self._parser.SetParamEntityParsing(expat.XML_PARAM_ENTITY_PARSING_NEVER)
        self._parser.AttlistDeclHandler = self._parser.SkippedEntityHandler = self._refuse_declaration

    def take_text(self) -> str:
        text = "".join(self.pieces)
        self.pieces.clear()
        return text

    def read(self, block: bytes | str) -> None:
        """The next block; an empty one ends the document. Bad XML raises `expat.ExpatError`."""
        try:
            if block:
                self.feed(block)
            else:
                self.close()
        except SAXParseException as error:
            raise expat.ExpatError(str(error.getException())) from None
        except DTDForbidden:
            raise InputError(
                f"'{self.path}' declares XML entities or a DTD, which are not expanded."
            ) from None
        except DefusedXmlException:
            self._refuse_declaration()
        self._fed += len(block)
        # Expat reads an unfinished tag again with every block.
        if block and self._fed - self._parser.CurrentByteIndex > LONGEST_TAG:
            raise InputError(f"'{self.path}' has an XML tag longer than the limit of {LONGEST_TAG:,} bytes.")

    def _refuse_declaration(self, *_: Any) -> None:
        raise InputError(
            f"'{self.path}' declares XML entities or attributes, which are not expanded. Write them out."
        ) from None


def local(name: str) -> str:
    return name.rpartition(":")[2]
