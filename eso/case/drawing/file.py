"""Open a DXF file, however a program or a text editor saved it."""

import io
import itertools
import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.lldxf.types import DXFTag
from ezdxf.tools.codepage import toencoding

from eso.case import limits
from eso.case.text import decode
from eso.errors import InvalidValue

# The start of an entity that is not part of another, in a text file and in a binary one.
_ENTITY = re.compile(rb"\n *0[ \r]*\n(?!VERTEX|SEQEND|ATTRIB)3?[A-Z]")
_BINARY_ENTITY = re.compile(
    rb"\0(?:LINE|ARC|CIRCLE|ELLIPSE|SPLINE|(?:LW)?POLYLINE|INSERT|M?TEXT)\0"
)
# Simple exporters leave out the subclass markers, without which ezdxf cannot load these.
_MARKERS = {
    "LWPOLYLINE": "AcDbPolyline",
    "SPLINE": "AcDbSpline",
    "ELLIPSE": "AcDbEllipse",
    "HATCH": "AcDbHatch",
}
_NEWER_THAN_R12 = re.compile("|".join(["AcDbEntity", *_MARKERS]).encode())
_R2000 = "AC1015"
_START, _HANDLE, _VARIABLE, _MARKER, _COMMENT = 0, 5, 9, 100, 999  # group codes
_COMMON = {6, 8, 48, 60, 62, 67, 370, 420}  # those of any entity: layer, visibility, colour...


class DrawingError(InvalidValue):
    """The drawing cannot be used. `key` is the key of [geometry.dxf] that would put it right."""

    def __init__(self, text: str, remedy: str, key: str = "file") -> None:
        super().__init__(text, remedy)
        self.key = key


def too_many() -> DrawingError:
    return DrawingError(
        f"The drawing has over {limits.DRAWING_ENTITIES:,} entities, with blocks expanded.",
        "Copy the member into a drawing of its own.",
    )


@contextmanager
def opened(path: Path) -> Iterator[tuple[Any, int]]:
    """The document and its $INSUNITS. Damage that shows only in use is caught too."""
    try:
        raw = _bytes(path)
        is_binary = raw.startswith(b"AutoCAD Binary DXF")
        # Loading takes far longer than counting, so a drawing past the limit is refused first.
        if len((_BINARY_ENTITY if is_binary else _ENTITY).findall(raw)) > limits.DRAWING_ENTITIES:
            raise too_many()
        logging.getLogger("ezdxf").setLevel(logging.ERROR)
        tags = binary_tags_loader(raw) if is_binary else ascii_tags_loader(io.StringIO(_text(raw)))
        header: dict[str, Any] = {}
        document = Drawing.load(_repaired(tags, header, bool(_NEWER_THAN_R12.search(raw))))
        yield document, int(header.get("$INSUNITS", 0))
    except DrawingError:
        raise
    except Exception as error:  # a damaged file fails in ezdxf in many ways
        reason = " ".join(str(error).split())[:120] or "it ends too soon"
        raise DrawingError(
            f"{path} cannot be read as DXF ({reason}).", "Export it again."
        ) from None


def _repaired(tags: Iterable[DXFTag], header: dict[str, Any], is_modern: bool) -> Iterator[DXFTag]:
    """The tags with any missing markers. `header` takes the file's own settings, which the
    document would mix with ezdxf's defaults.

    ezdxf reads a file of version R12, or of none, as if nothing had markers, and would lose the
    layers of what has. So a file with modern entities is given a modern version.
    """
    if is_modern:
        yield from _header(_R2000)  # a later one takes its place
        yield DXFTag(_START, "ENDSEC")
    for record in _records(tags):
        if [tag.value for tag in record[:2]] != ["SECTION", "HEADER"]:
            yield from _with_markers(record)
            continue
        header |= {a.value: b.value for a, b in itertools.pairwise(record) if a.code == _VARIABLE}
        yield from _header(_R2000) if is_modern and header.get("$ACADVER", "") < _R2000 else record


def _header(version: str) -> list[DXFTag]:
    pairs = ((_START, "SECTION"), (2, "HEADER"), (_VARIABLE, "$ACADVER"), (1, version))
    return [DXFTag(code, value) for code, value in pairs]


def _records(tags: Iterable[DXFTag]) -> Iterator[list[DXFTag]]:
    """Each entity's tags, and likewise those of the header and of each entry of a table."""
    record: list[DXFTag] = []
    for tag in tags:
        if tag.code == _START and record:
            yield record
            record = []
        if tag.code != _COMMENT:
            record.append(tag)
    yield record


def _with_markers(record: list[DXFTag]) -> list[DXFTag]:
    name = _MARKERS.get(record[0].value) if record else None
    if name is None or sum(tag.code == _MARKER for tag in record) > 1:
        return record
    start, *rest = (tag for tag in record if tag.code != _MARKER)
    return [
        start,
        *(tag for tag in rest if tag.code == _HANDLE),
        DXFTag(_MARKER, "AcDbEntity"),
        *(tag for tag in rest if tag.code in _COMMON),
        DXFTag(_MARKER, name),
        *(tag for tag in rest if tag.code != _HANDLE and tag.code not in _COMMON),
    ]


def _bytes(path: Path) -> bytes:
    if not path.is_file():
        raise DrawingError(f"{path} was not found.", "Give its path from the case file's folder.")
    if path.stat().st_size > limits.DRAWING_BYTES:
        raise DrawingError(
            f"{path} is larger than {limits.DRAWING_BYTES // 10**6} MB.",
            "Copy the member into a drawing of its own.",
        )
    raw = path.read_bytes()
    if raw.startswith(b"AC10"):
        raise DrawingError(f"{path} is a DWG drawing.", "Save it as DXF.")
    return raw


def _text(raw: bytes) -> str:
    """Unicode if the bytes are that, whatever the version says; else the drawing's code page."""
    text, assumed = decode(raw)
    if assumed and (page := re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", raw)):
        text = raw.decode(toencoding(page[1].decode()), "replace")
    lines = io.StringIO(text.lstrip(), newline=None)
    return "".join(line.rstrip(" \t\n") + "\n" for line in lines)
