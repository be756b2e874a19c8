"""Sound formats that no open decoder reads. They are refused under their own names."""

from soundbrowser.audio.reading.files import Span

_REX = "a REX loop, which is not supported; export it as WAV from ReCycle or Reason"
ABLETON = "Ableton's protected format, which only Live can read; export it from there as WAV"

BY_EXTENSION = {
    "rx2": _REX,
    "rex": _REX,
    "rcy": _REX,
    "ncw": "Kontakt's compressed NCW format, which is not supported; save it from there as WAV",
    "sd2": "Sound Designer II, which is not supported; convert it to WAV",
    "m4p": "Apple's copy-protected AAC, which only Apple's own programs can play",
    "ofr": "OptimFROG, which is not supported; convert it to WAV or FLAC",
    "ra": "RealAudio, which is not supported; convert it to WAV",
}
_ORDINARY = (b"RIFF", b"FORM", b"fLaC", b"OggS")


def refusal(path: str, file: Span) -> str | None:
    """Why the file is not worth trying. An ordinary one under a wrong name is still read."""
    head = file.at(0, 12)
    if head[:4] == b"CAT " and head[8:11] == b"REX":
        return _REX
    if not head or head.startswith(_ORDINARY):
        return None
    return BY_EXTENSION.get(path.rpartition(".")[2].lower())
