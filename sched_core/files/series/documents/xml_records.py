"""XML to plain lists and mappings, so that its records are found as those of JSON are."""

from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from sched_core.errors import InputError
from sched_core.files.series.documents.records import MOST_DEPTH


def parse_xml(text: str, name: str) -> Element:
    try:
        root: Element = fromstring(text.strip(), forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(
            f"{name} declares XML entities, which are not read. Download it again."
        ) from None
    except ParseError as error:
        raise InputError(f"{name} is not valid XML: {error}. Download it again.") from None
    return root


def plain_data(element: Element, depth: int = MOST_DEPTH) -> Any:
    """Attributes and children become keys, and a child that recurs becomes a list."""
    text = (element.text or "").strip()
    if not depth or not (len(element) or element.attrib):
        return text
    children: dict[str, list[Any]] = {}
    for child in element:
        children.setdefault(_local(child.tag), []).append(plain_data(child, depth - 1))
    data = {_local(name): value for name, value in element.attrib.items()}
    if text:
        data[_local(element.tag)] = text
    return data | {tag: each if len(each) > 1 else each[0] for tag, each in children.items()}


def _local(tag: str) -> str:
    return tag.rpartition("}")[2]
