"""XMP packets, as lists of properties."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, ParseError, SubElement, tostring

from ..base.packages import require

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
# Some readers look for the usual prefix, and not for the namespace.
NAMESPACES = {
    "rdf": _RDF[1:-1],
    "GPano": "http://ns.google.com/photos/1.0/panorama/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "xmp": "http://ns.adobe.com/xap/1.0/",
    "xmpRights": "http://ns.adobe.com/xap/1.0/rights/",
    "cc": "http://creativecommons.org/ns#",
    "photoshop": "http://ns.adobe.com/photoshop/1.0/",
    "tiff": "http://ns.adobe.com/tiff/1.0/",
    "exif": "http://ns.adobe.com/exif/1.0/",
    "Iptc4xmpCore": "http://iptc.org/std/Iptc4xmpCore/1.0/xmlns/",
}
_PREFIXES = {namespace: prefix for prefix, namespace in NAMESPACES.items()}


def parsed(packet: bytes) -> Element | None:
    """Parse an XMP packet. Return None if it is malformed or has a DTD."""
    safe_xml = require("defusedxml.ElementTree", "reading a photo's XMP tags")
    # Writers pad the packet, and some leave stray bytes after it.
    packet = re.sub(rb"<\?xpacket end.*", b"", packet, flags=re.DOTALL).strip(b"\0 \t\r\n")
    try:
        root: Element = safe_xml.fromstring(packet.decode(errors="replace"), forbid_dtd=True)
    except (ParseError, ValueError):
        return None
    return root


def properties(packet: bytes) -> list[Element]:
    """Return a packet's properties as elements, even those that were written as attributes.

    A malformed packet gives an empty list.
    """
    if not packet or (root := parsed(packet)) is None:
        return []
    found: list[Element] = []
    for rdf in root.iter(f"{_RDF}RDF"):
        for description in rdf:
            found += [text_property(name, text) for name, text in description.attrib.items()]
            found += description
    return found


def text_property(name: str, text: object) -> Element:
    element = Element(name)
    element.text = str(text)
    return element


def worded_property(name: str, text: str) -> Element:
    """Return a property that can be translated, such as a title, in the default language only."""
    element = Element(name)
    language = {"xml:lang": "x-default"}
    item = SubElement(SubElement(element, f"{_RDF}Alt"), f"{_RDF}li", language)
    item.text = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", text)  # XML cannot hold these
    return element


def values(found: Iterable[Element], namespace: str) -> dict[str, list[str]]:
    """Map each property in a namespace to a list of its items' texts, or of its own text."""
    return {
        element.tag.partition("}")[2]: [
            (item.text or "").strip() for item in list(element.iter(f"{_RDF}li")) or [element]
        ]
        for element in found
        if element.tag.startswith(f"{{{namespace}}}")
    }


def prefixed(name: str) -> str:
    """Shorten `{namespace}name` to `prefix:name`, such as `dc:rights`, if the prefix is known."""
    namespace, _, local = name[1:].partition("}")
    return f"{_PREFIXES[namespace]}:{local}" if namespace in _PREFIXES else name


def packet_of(found: Iterable[Element]) -> bytes:
    """Build an XMP packet. Simple properties become attributes, the form most viewers expect."""
    used = {"rdf"}

    def renamed(name: str) -> str:
        used.add((short := prefixed(name)).partition(":")[0])
        return short

    def copy(element: Element, parent: Element) -> None:
        attributes = {renamed(name): text for name, text in element.attrib.items()}
        twin = SubElement(parent, renamed(element.tag), attributes)
        twin.text = element.text
        for child in element:
            copy(child, twin)

    root = Element("x:xmpmeta", {"xmlns:x": "adobe:ns:meta/"})
    rdf = SubElement(root, "rdf:RDF", {"xmlns:rdf": NAMESPACES["rdf"]})
    description = SubElement(rdf, "rdf:Description", {"rdf:about": ""})
    for element in found:
        if len(element) or element.attrib:
            copy(element, description)
        else:
            description.set(renamed(element.tag), element.text or "")
    declared = {f"xmlns:{key}": url for key, url in NAMESPACES.items() if key in used - {"rdf"}}
    description.attrib = declared | description.attrib
    start = '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>'
    return f'{start}{tostring(root, encoding="unicode")}<?xpacket end="w"?>'.encode()
