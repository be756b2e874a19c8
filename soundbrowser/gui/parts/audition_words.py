"""The audition's wishes in a few words."""

from soundbrowser.library.exporting.audition import Audition


def semitones(count: int) -> str:
    return f"{count:+} st".replace("-", "−") if count else "0 st"


def audition_summary(wishes: Audition) -> str:
    """Empty where sounds play as they are."""
    parts = (
        wishes.tempo and f"{wishes.tempo:g} BPM",
        wishes.key,
        wishes.semitones and semitones(wishes.semitones),
        wishes.reverse and "reversed",
        wishes.equal_loudness and "equally loud",
        wishes.slow and "ultrasound slowed",
    )
    return " · ".join(str(part) for part in parts if part)
