"""XML and JSON, parsed within the time limit."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLParser

from bnb.errors import InputError
from bnb.formats.deadline import watched, watching
from bnb.formats.places import at
from bnb.formats.text.decoding import Text

_SLICE_CHARACTERS = 2**18


def parse_xml(text: Text, format: str) -> Element:
    """Return the root. Tags lose their namespaces, which writers and versions disagree on."""
    content = re.sub(r"^\s*<\?xml[^>]*>", "", text.content)  # it is decoded already
    if "<!ENTITY" in content:
        raise InputError("XML entities are not supported; write them out")
    parser = XMLParser()
    try:
        for start in watched(range(0, len(content), _SLICE_CHARACTERS), 1):
            parser.feed(content[start : start + _SLICE_CHARACTERS])
        root: Element = parser.close()
    except ParseError as error:
        raise InputError(f"not valid {format}: {error}; mend it, or export it again") from None
    for element in watched(root.iter()):
        element.tag = element.tag.rpartition("}")[2]
    return root


def required(element: Element, attribute: str) -> str:
    if (value := element.get(attribute)) is None:
        raise InputError(f"one <{element.tag}> lacks its {attribute}; add it")
    return value


def parse_json(text: Text) -> Any:
    try:
        return json.loads(text.content, object_hook=watching(lambda fields: fields))
    except json.JSONDecodeError as error:
        raise at(error.lineno, f"not valid JSON ({error.msg}); write the file again") from None
    except (ValueError, RecursionError):
        raise InputError("the JSON is too deep, or has too long a number; simplify it") from None


def tupled(label: Any) -> Any:
    """JSON has no tuples, so a label such as (0, 1) comes back as a list."""
    return tuple(map(tupled, label)) if isinstance(label, list) else label
