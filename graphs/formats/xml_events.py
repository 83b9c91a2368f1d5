"""XML as a stream of events, within the limits on nesting and entities."""

from typing import Any

from cactus_median.graphs.formats.problems import MAX_NESTING, LineError


class XmlReader:
    """Calls ``opened`` and ``closed`` for each element. Names lose their namespace prefix."""

    def __init__(self) -> None:
        self.path: list[tuple[str, Any]] = []  # the enclosing elements, with their XML attributes
        self._content: list[str] = []
        self._parser: Any = None
        self._skipped_lines = 0

    def opened(self, name: str, attributes: Any) -> None:
        pass

    def closed(self, name: str, attributes: Any, text: str) -> None:
        """``text`` is what stands between the element's last child, or its start, and its end."""

    @property
    def line(self) -> int:
        return int(self._parser.getLineNumber()) + self._skipped_lines

    @property
    def parent(self) -> str:
        return self.path[-1][0] if self.path else ""

    def take_text(self) -> str:
        """The text since the last tag."""
        text = "".join(self._content)
        self._content.clear()
        return text

    def parse(self, data: bytes) -> None:
        from xml.sax import SAXParseException, handler

        from defusedxml import DefusedXmlException, expatreader

        # Entity declarations are refused. An external DTD is allowed, but never fetched.
        self._parser = expatreader.create_parser(forbid_external=False)
        events: Any = handler.ContentHandler()
        events.startElement, events.endElement = self._start, self._end
        events.characters = self._content.append
        self._parser.setContentHandler(events)
        text = data.decode("utf-8-sig", errors="replace")
        body = text.lstrip()  # XML allows nothing before its declaration, yet editors leave blank lines
        self._skipped_lines = text.count("\n", 0, len(text) - len(body))
        try:
            self._parser.feed(body)
            self._parser.close()
        except SAXParseException as error:
            line = (error.getLineNumber() or 1) + self._skipped_lines
            raise LineError(line, f"the XML is not valid: {error.getMessage()}") from None
        except DefusedXmlException:
            raise LineError(self.line, "XML entity declarations are refused") from None

    def _start(self, name: str, attributes: Any) -> None:
        if len(self.path) >= MAX_NESTING:
            raise LineError(self.line, f"elements are nested past the limit of {MAX_NESTING}")
        name = name.rpartition(":")[2]
        self.opened(name, attributes)
        self._content.clear()
        self.path.append((name, attributes))

    def _end(self, _: str) -> None:
        self.closed(*self.path.pop(), self.take_text())
