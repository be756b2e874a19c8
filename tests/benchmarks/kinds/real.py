"""Real sounds, each with its pack and its kind.

The kinds are model-labelled, by the rules below on each collection's own names; nobody listened.
The rules share no code with the product's reading of names. "a|b" is either of two kinds, and
sounds that no rule fits are left out.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from tests.conftest import SHARED_DATA

HYDROGEN = Path("/usr/share/hydrogen/data/drumkits")
LMMS = Path("/usr/share/lmms/samples")
TONAL = "keys|plucked|strings|winds|synth"
HITS = "other|percussion"
_SUFFIXES = (".wav", ".flac", ".ogg", ".aif", ".aiff")

_PERCUSSION = (
    "rim|stick|agogo|bongo|conga|cowbell|guiro|tambo|cabasa|clav[e0]|castanet|maraca|pandiero|"
    "shaker|surdo|timbale|triangle|vibra|wood_?block|darbuka|cajon|quijada|sleigh|timpani|tabla|"
    "frame_drum|medieval|logdrum|quinto|tumba"
)
_DRUM_RULES = (
    (r"reverse|roll|empty|whistle|cuica|_rub|-bow|cresc|swish_snare", None),
    (r"(?<!finger)snap(?!py)|fingersnap|fingerclap", "clap|percussion"),
    (r"snare.*(stick|rim(?!_shot_snare))|rimshot.*snare|nasty_rim|rimclick", "snare|percussion"),
    (r"kick|kigk|bass_?drum|bdrum|(^|[/_])bd|attackbd", "kick"),
    (r"side_?stick|rim_shot_\d|/rim\d*\.", "percussion"),
    (r"snare|(^|[/_])s[dn][\d/_]", "snare"),
    (r"clap|(^|[/_])cp[/_.]", "clap"),
    (
        r"crash|ride|splash|china|cymb(?!al/closed|al/open|al_(closed|open|pedal))|/(cr|rd)/",
        "cymbal",
    ),
    (r"toms/.*conga", "tom|percussion"),
    (r"rd6/hats", "hat|cymbal"),
    (r"hat|hh|/oh|cymbal.(closed|open|pedal)", "hat"),
    (r"tom|roto|/[lmh]t[\d/]|/tm\d", "tom"),
    (_PERCUSSION + "|/(cb|sh|tb)/", "percussion"),
)
_RULES = {
    "berklee": (
        (r"/(femalevoice|malevoice|man_yell|scream|vocal_hum|cheers|voclong)", "voice"),
        (r"voc|vox|formant|mouth|human|tongue|talking|crowd|mooo|ghost", "other|voice|synth"),
        (r"/(reverb_)?clap", "clap"),
        (r"/(china_|crash_)?cym(bal)?_?\d*\.", "cymbal"),
        (r"/(conga_?\d|cowbell|hand_drum|shaker_?\d|tabla|tambourine|woodblock)", "percussion"),
        (r"fm_doublebass|reso_bass|syn_bass", "bass"),
        (r"bass|/sub", "bass|other|plucked"),
        (r"kick\d*\.|snare|drum|cym|_hh|clap|perc|groove|loop|beat|goove|sequence|crash", None),
        (r"synth|tone|piano|guitar|sitar|kalimba|flute|horn|pad|theremin|pluck|music_box|bamboo|"
         r"brass|khaen|violin|cello|banjo|funk|comping|recorder|accordian|reed", f"other|{TONAL}"),
        (r"hit|bang|strike|bell|clang|clonk|shake|rattle|gong|chime|tap|click|thud|slap|pop|bowl|"
         r"ping|pling|pvc|jug|tin|pan|pumpkin|bead|impulse|thump|tile|tick", HITS),
        ("", "other"),
    ),
    "body-percussion": (("handclap", "clap"), ("clap|snap", "clap|percussion"), ("", HITS)),
    "boochi": (("808s/", "bass"), (r"claps/cl[.-]", "percussion"), ("/cy", "cymbal"),
               ("/ch[.-]", "hat"), *_DRUM_RULES),
    "discord-gm": (("/00", "keys"), ("/026|/105", "plucked"), ("/034", "bass"),
                   ("/045", "strings"), ("/046", "strings|plucked"), ("", "winds")),
    "freepats-.*bass.*": ((r"[4-7]\.ogg", "bass|synth|plucked|keys"), ("", "bass")),
    "freepats-spanish.*": (("", "plucked"),),
    "freepats-synth-pad-choir": (("", "synth|voice"),),
    "freepats-synth-strings-1": (("", "synth|strings"),),
    "freepats-(sweep-pad|synth-square)": ((r"[12]\.ogg", "synth|bass"), ("", "synth")),
    "garden": (("/st/", f"other|{TONAL}"), ("/fx/|sirene|vinyl", "other"), ("/metal/", HITS),
               *_DRUM_RULES),
    "kenney": (("jingle", f"other|{TONAL}"), ("/ui ", HITS), ("", "other")),
    "libre": (("/loops/", "drum-loop"), ("/808/", "bass"), ("/vocals/", "voice"),
              ("/perc/", "percussion"), ("sub drop", "other|bass"), ("asmr|gamer", None),
              ("/fx/", "other"), ("/synths/", "synth|bass"), ("ukulele", "plucked"), *_DRUM_RULES),
    "mck-drum-machines": ((r"_(hey|ooo|wao)", "voice"), (r"misc/.*bass", "bass"),
                          ("door|glass|gun|storm|scratch", "other"), ("/misc/|/fx/", None),
                          *_DRUM_RULES),
    "stargate": (("/vocals/", "voice"),
                 (r"loops/(drums|.*(disco|funky|reso)beat|.*hats)", "drum-loop"),
                 ("/loops/", None), ("/noise/|/fx/|thunder|alien|swirl", "other"),
                 ("guitar-fx", "plucked|other"), ("sub-a", "kick|bass"),
                 ("rimshot/", "percussion|snare"), *_DRUM_RULES, ("percussion|found", HITS)),
    "waivops-.*": (("", "drum-loop"),),
    "sonic-pi": (("loop_(amen|break|compus|perc|safari|tabla|industrial)", "drum-loop"),
                 ("/loop/|/glitch/|drop|ambi_(choir|piano)", None), ("/bass/", "bass"),
                 ("/guit/", "plucked"), ("/ambi/", "other|synth"), ("drum_bass", "kick"),
                 ("/(vinyl|misc|mehackit)/", "other"), *_DRUM_RULES, ("", HITS)),
    "hydrogen": ((r"circafrique", "percussion"), (r"_k_\d", "kick"), (r"fx_\d|trimo|water", None),
                 (r"/ho_", "hat"), (r"/ft_|/t\d_", "tom"), (r"cra_|paistebell", "cymbal"),
                 (r"/(cc|rc|cb\d?|rd\d?|bl)_", "cymbal"),
                 *_DRUM_RULES),
    "lmms": ((r"/beats/", "drum-loop"), (r"/basses/.*bass", "bass"), ("nasty_bass", None),
             (r"^/(?!drums/)", None), *_DRUM_RULES),
}  # fmt: skip


@dataclass(frozen=True)
class Real:
    path: Path
    pack: str
    """The maker's pack, machine or kit."""
    relative: str
    """Its path inside that."""
    kind: str


def _labelled(root, name, pack_of):
    rules = next((each for key, each in _RULES.items() if re.fullmatch(key, name)), _DRUM_RULES)
    for path in sorted(each for each in root.rglob("*") if each.suffix.lower() in _SUFFIXES):
        relative = path.relative_to(root).as_posix()
        fitting = (kind for rule, kind in rules if re.search(rule, f"/{relative.lower()}"))
        if kind := next(fitting, None):
            yield Real(path, *pack_of(relative), kind)


def packs():
    """The shared packs. Those that gather several makers or machines count as that many."""
    found = []
    for root in sorted(each for each in (SHARED_DATA / "packs").iterdir() if each.is_dir()):

        def pack_of(relative, name=root.name):
            if name not in ("mck-drum-machines", "stargate"):
                return name, relative
            maker, _, rest = relative.partition("/")
            return f"{name}-{maker}", rest

        found += _labelled(root, root.name, pack_of)
    return found


def sonic_pi():
    return list(_labelled(SHARED_DATA / "sonic-pi", "sonic-pi", lambda path: ("sonic-pi", path)))


def hydrogen():
    """Debian's `hydrogen-drumkits`. Millo's three kits share recordings, so they count as one."""

    def pack_of(relative):
        kit, _, rest = relative.partition("/")
        return ("Millo", relative) if kit.startswith("Millo") else (kit, rest)

    return list(_labelled(HYDROGEN, "hydrogen", pack_of))


def lmms():
    """Debian's `lmms-common`."""
    return list(_labelled(LMMS, "lmms", lambda path: ("lmms", path)))


def esc10():
    return [
        Real(path, f"fold {path.name[0]}", f"{path.parent.name[6:]} {path.name}", path.parent.name)
        for path in sorted((SHARED_DATA / "esc10").glob("*/*.ogg"))
    ]


def instruments():
    return [
        Real(path, path.name.split("_")[0], f"{path.parent.name} {path.name}", path.parent.name)
        for path in sorted((SHARED_DATA / "instruments").glob("*/*.flac"))
    ]


_FIRST_HALF = (
    "mck|boochi|body|berklee|freepats-(synth-(perc|bass|pad)|spanish|lately)|waivops-(edm|jaz)"
)


_FOLDS = (
    "mck-drum-machines-(TR8|RD6)|boochi|freepats-(synth|lately|sweep)|waivops-edm",
    "mck|body|berklee|waivops-(jaz|pop)",
    "libre|uzu|garden|freepats-(world|electric)|kenney",
    "stargate-(sgossner|karoryfer|microlag)|discord",
    "",
)
FOLDS = len(_FOLDS)


def fold(pack):
    """Packs that share an author or a drum machine are in the same fold."""
    return next(number for number, rule in enumerate(_FOLDS) if re.match(rule, pack))


def half(pack):
    """0 or 1. Packs that share an author or a drum machine are in the same half."""
    return 0 if re.match(_FIRST_HALF, pack) else 1
