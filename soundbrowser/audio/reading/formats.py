"""Telling sounds from other files, and one container from another."""

from soundbrowser.audio.reading import unsupported
from soundbrowser.audio.reading.files import Span, open_regular
from soundbrowser.errors import UnreadableSound

_SOUND_NAMES = """
    wav wave bwf rf64 bw64 w64 amb aif aiff aifc au snd caf flac ogg oga opus mp3 mp2 mpga
    m4a m4b m4r aac wma wv weba mka ape tta ac3 voc dsf dff tak mpc shn amr sph 8svx
"""
# Videos are left out of scans, but open when they are named. MP4 and WebM may be either.
_OTHER_NAMES = """
    txt md rtf pdf doc docx xls xlsx csv tsv json xml yml yaml toml ini cfg log nfo htm html url
    lnk db sqlite plist ds_store jpg jpeg png gif bmp tif tiff webp svg ico icns psd heic
    zip rar 7z gz bz2 xz tar dmg iso pkg exe dll so dylib py pyc js css c h cpp sh bat
    asd als alc adg adv alp agr reapeaks rpp pkf pk sfk ovw peak gpk wfm ptx cpr flp fst logicx
    nki nkm nkc nkr nkx nksf nicnt exs sfz sf2 sf3 fxp fxb vstpreset aupreset h2song
    mid midi m3u m3u8 pls cue lrc npy npz mov m4v mkv avi wmv mpg mpeg ogv
    tmp bak part partial crdownload
"""
_BY_EXTENSION = dict.fromkeys(
    [*_SOUND_NAMES.split(), *unsupported.BY_EXTENSION], True
) | dict.fromkeys(_OTHER_NAMES.split(), False)

# The containers' names are those of FFmpeg's demuxers.
_SIGNATURES = {
    b"fLaC": "flac",
    b"OggS": "ogg",
    b".snd": "au",
    b"dns.": "au",
    b"caff": "caf",
    b"wvpk": "wv",
    b"MAC ": "ape",
    b"TTA1": "tta",
    b"riff\x2e\x91\xcf\x11": "w64",
    b"\x1a\x45\xdf\xa3": "matroska",
    b"\x30\x26\xb2\x75\x8e\x66\xcf\x11": "asf",
    b"Creative Voice File": "voc",
    b"DSD \x1c\0\0\0": "dsf",
    b"tBaK": "tak",
    b"MP+\x07": "mpc",
    b"MP+\x17": "mpc",
    b"MPCK": "mpc8",
    b"ajkg": "shn",
    b"#!AMR": "amr",
    b"NIST_1A\n": "nistsphere",
}
_PICTURE_BRANDS = (b"heic", b"heix", b"mif1", b"avif", b"crx ")
_MPEG_KILOBITS = {
    (1, 1): (32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448),
    (1, 2): (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    (1, 3): (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    (2, 1): (32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256),
    (2, 2): (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
    (2, 3): (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}
_CLOSING_TAGS = (b"TAG", b"APETAGEX", b"LYRICSBEGIN", b"ID3")
_SEARCHED_BYTES = 32768
_MOST_LEADING_TAGS = 16


def is_sound_name(name: str) -> bool | None:
    """Whether a file's name is a sound's; None where only its content can tell."""
    if name.startswith("._"):  # macOS keeps a file's attributes in such a companion
        return False
    _, dot, extension = name.rpartition(".")
    return _BY_EXTENSION.get(extension.lower()) if dot else None


def looks_like_sound(path: str) -> bool:
    """Whether a file begins as a sound does. Never blocks on a pipe and never raises."""
    try:
        with open_regular(path) as file:
            return identify(Span(file)) is not None
    except (UnreadableSound, OSError):
        return False


def identify(file: Span) -> tuple[str, int] | None:
    """The container's name and the offset at which it starts, after any ID3 tags."""
    offset = 0
    head = file.at(0, 32)
    for _ in range(_MOST_LEADING_TAGS):
        if not head.startswith(b"ID3") or len(head) < 10:
            break
        size = sum((byte & 0x7F) << 7 * place for place, byte in enumerate(head[9:5:-1]))
        offset += 10 + size + (10 if head[5] & 0x10 else 0)
        head = file.at(offset, 32)
    if container := _by_signature(head):
        return container, offset
    data = file.at(offset, _SEARCHED_BYTES)
    padding = len(data) - len(data.lstrip(b"\0"))
    if offset and (container := _by_signature(data[padding : padding + 32])):
        return container, offset + padding
    if found := _by_frames(data):
        return found[0], offset + found[1]
    # A tag with the wrong size hides the first frame, which FFmpeg can still search for.
    return ("mp3", offset if offset < file.size else 10) if offset else None


def _by_signature(head: bytes) -> str | None:
    if head[:4] in (b"RIFF", b"RIFX", b"RF64", b"BW64") and head[8:12] == b"WAVE":
        return "wav"
    if head[:4] == b"FORM" and head[8:12] in (b"AIFF", b"AIFC"):
        return "aiff"
    if (head[:4], head[12:16]) == (b"FRM8", b"DSD ") or (head[:4], head[8:12]) == (
        b"FORM",
        b"8SVX",
    ):
        return "iff"
    if head[4:8] in (b"ftyp", b"moov") and head[8:12] not in _PICTURE_BRANDS:
        return "mov"
    if head[:2] == b"\x0b\x77" and len(head) > 5 and head[5] >> 3 in (6, 8, 16):
        return "eac3" if head[5] >> 3 == 16 else "ac3"
    return next((name for mark, name in _SIGNATURES.items() if head.startswith(mark)), None)


def _by_frames(data: bytes) -> tuple[str, int] | None:
    """MP3 and raw AAC have no signature, only frames that each lead to the next."""
    first = data.find(b"\xff")
    while first >= 0:
        for container, length_of in (("mp3", _mpeg_length), ("aac", _adts_length)):
            position, count = first, 0
            while count < 5 and (length := length_of(data[position : position + 6])):
                position, count = position + length, count + 1
            is_whole = position == len(data) or data.startswith(_CLOSING_TAGS, position)
            if count == 5 or (count and first == 0 and is_whole):
                return container, first
        first = data.find(b"\xff", first + 1)
    return None


def _mpeg_length(header: bytes) -> int:
    """The bytes in the MPEG audio frame with this header (ISO 11172-3), or 0 if it is none."""
    if len(header) < 4 or header[0] != 0xFF or header[1] < 0xE0:
        return 0
    version, layer = header[1] >> 3 & 3, 4 - (header[1] >> 1 & 3)
    bitrate, frequency, padded = header[2] >> 4, header[2] >> 2 & 3, header[2] >> 1 & 1
    if version == 1 or layer == 4 or bitrate in (0, 15) or frequency == 3:
        return 0
    rate = (44100, 48000, 32000)[frequency] // {3: 1, 2: 2, 0: 4}[version]
    bits = 1000 * _MPEG_KILOBITS[1 if version == 3 else 2, layer][bitrate - 1]
    if layer == 1:
        return (12 * bits // rate + padded) * 4
    return (72 if layer == 3 and version != 3 else 144) * bits // rate + padded


def _adts_length(header: bytes) -> int:
    if len(header) < 6 or header[0] != 0xFF or header[1] & 0xF6 != 0xF0:
        return 0
    length = (header[3] & 3) << 11 | header[4] << 3 | header[5] >> 5
    return length if length > 7 and header[2] >> 2 & 15 < 13 else 0
