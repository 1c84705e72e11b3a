"""XML on the expat parser, which gives line numbers and lets us refuse entities."""

from collections.abc import Callable
from xml.parsers import expat

from planar_bench.io.source import Source


def parse_xml(
    source: Source,
    start: Callable[[str, dict[str, str], int], None],
    end: Callable[[str], None],
    characters: Callable[[str], None] | None = None,
) -> None:
    """Call `start` with each element's name, attributes and line, and `end` where it closes."""
    parser = expat.ParserCreate()
    text = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(text))

    def refuse(*_: object) -> None:
        message = "XML entities are refused, as they can expand without limit. Delete the DOCTYPE."
        raise source.error(message, parser.CurrentLineNumber + skipped)

    parser.buffer_text = True
    parser.StartElementHandler = lambda name, attributes: start(name, attributes, parser.CurrentLineNumber + skipped)
    parser.EndElementHandler, parser.CharacterDataHandler = end, characters
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"malformed XML ({expat.ErrorString(error.code)}). Correct it; the file may be truncated."
        raise source.error(message, error.lineno + skipped) from error
