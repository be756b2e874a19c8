"""Finding the links of a chained Ogg file (RFC 3533), which decoders take one at a time."""

from itertools import pairwise

from soundbrowser.audio.reading.files import Span

MOST_LINKS = 10_000
_FIRST_PAGE = b"OggS\x00\x02"
_LONGEST_PAGE = 65307
_STEP = 1 << 22
_PROBES = 12


def links(file: Span) -> list[Span]:
    """The file cut wherever new streams begin; most files are one link."""
    if file.size > _STEP and _is_one_stream(file):
        return [file]
    starts = [0]
    end_of_headers = 0
    for offset in range(0, file.size, _STEP):
        data = file.at(offset, _STEP + len(_FIRST_PAGE) - 1)
        found = data.find(_FIRST_PAGE)
        while found >= 0 and len(starts) < MOST_LINKS:
            start = offset + found
            header = file.at(start, 27 + 255)
            if len(header) > 27 and not any(header[18:22]):  # page number 0
                # Streams that play together, such as picture and sound, begin side by side.
                if start > end_of_headers:
                    starts.append(start)
                end_of_headers = start + 27 + header[26] + sum(header[27 : 27 + header[26]])
            found = data.find(_FIRST_PAGE, found + 1)
    return [file.part(start, end) for start, end in pairwise([*starts, file.size])]


def holds_vorbis(link: Span) -> bool:
    return link.at(28, 7) == b"\x01vorbis"


def _is_one_stream(file: Span) -> bool:
    """Spares a long file the search: pages all along it have one serial number and count up."""
    serial, previous = file.at(14, 4), -1
    for probe in range(1, _PROBES + 1):
        data = file.at((file.size - _LONGEST_PAGE) * probe // _PROBES, _LONGEST_PAGE)
        found = data.rfind(b"OggS\x00", 0, len(data) - 22)
        number = int.from_bytes(data[found + 18 : found + 22], "little")
        if found < 0 or data[found + 14 : found + 18] != serial or number <= previous:
            return False
        previous = number
    return True
