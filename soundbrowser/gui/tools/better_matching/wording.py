"""What better matching costs, in words."""

from soundbrowser.gui.kit.wording import counted
from soundbrowser.library.searching.better_matching import Cost


def roughly(seconds: float) -> str:
    if seconds < 50:
        return "under a minute"
    if seconds < 90 * 60:
        step = 5 if seconds > 15 * 60 else 1
        return f"about {counted(step * round(seconds / 60 / step), 'minute')}"
    return f"about {round(seconds / 3600)} hours"


def price(cost: Cost) -> str:
    download = f"{cost.download / 1e6:,.0f} MB to download" if cost.download else "No download"
    if not cost.sounds:
        return f"{download}, and no sound is left to analyse."
    return f"{download}, and {roughly(cost.seconds)} to analyse {counted(cost.sounds, 'sound')}."
