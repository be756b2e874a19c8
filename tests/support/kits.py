"""Three small synthetic drum kits, kept by kit and then by type."""

from tests.support.folders import sound, write

KITS = ("Dusty", "Neon", "Oak")


def kits(path):
    """Two kicks, two hats and a synth each. Oak's kicks have names that say nothing."""
    for number, kit in enumerate(KITS):
        for take in range(2):
            seed = 2 * number + take
            kick = f"Misc/ZOOM000{take}" if kit == "Oak" else f"Kicks/{kit}_Kick_{take}"
            write(path / kit / f"{kick}.wav", sound("thump", seed))
            write(path / kit / "Hats" / f"{kit}_Hat_{take}.wav", sound("hiss", seed))
        write(path / kit / "Synths" / f"{kit}_Synth.wav", sound("tone", number))
    return path
