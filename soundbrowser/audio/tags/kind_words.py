"""The kinds of sound, and the words by which names and folders state them."""

from soundbrowser.audio.tags import ucs

DRUMS = ("kick", "snare", "clap", "hat", "cymbal", "tom", "percussion")
DRUM_LOOP = "drum-loop"
MUSICAL = (
    *DRUMS,
    DRUM_LOOP,
    "bass",
    "voice",
    "keys",
    "plucked",
    "strings",
    "winds",
    "synth",
    "pad",
)
COMMON = (*MUSICAL, "effect", "ambience")
KINDS = (*COMMON, *sorted(set(ucs.KINDS.values()).difference(COMMON)))
"""Every kind, in the order in which they are listed."""


def _each(words: str) -> frozenset[str]:
    return frozenset(words.split())


def _by_word(**words: str) -> dict[str, str]:
    return {
        word: kind.replace("_", "-") for kind, listed in words.items() for word in listed.split()
    }


TIERS = (
    _by_word(
        kick="kick kik kck kickdrum bassdrum bdrum bassdrm bombo",
        snare="snare snr snaredrum",
        clap="clap clp handclap",
        hat="hat hihat hhat highhat chh ohh phh",
        cymbal="cymbal cym cymb crash ride",
        tom="tom tomtom rototom floortom",
    ),
    _by_word(
        percussion="""rim rimshot rimclick sidestick xstick shaker shkr maraca cabasa tambourine
        tamb tambo cowbell agogo clave conga quinto tumba bongo djembe darbuka doumbek cajon
        tabla timbale timpani taiko surdo guiro cuica castanet woodblock vibraslap pandeiro
        udu bodhran fingersnap handdrum framedrum""",
        drum_loop="drumloop breakbeat toploop drumbreak drumfill",
    ),
    _by_word(
        winds="""flute piccolo oboe clarinet bassoon sax saxophone trumpet trombone tuba frenchhorn
        flugelhorn cornet bagpipe shakuhachi ocarina harmonica woodwind"""
    ),
    _by_word(bass="bass bassline subbass reese synthbass"),
    _by_word(
        voice="voice vox vocal voc acapella acappella adlib choir chant speech spoken dialogue"
    ),
    _by_word(
        keys="""piano epiano rhodes wurlitzer wurli organ clavinet harpsichord celesta marimba
        vibraphone xylophone glockenspiel accordion""",
        plucked="guitar gtr guit banjo ukulele mandolin sitar harp koto kalimba lute oud",
        strings="violin viola cello contrabass fiddle strings pizzicato",
        pad="pad",
    ),
    _by_word(synth="synth arp"),
)
"""Words that settle it. An earlier tier wins: a `Djembe Bass` is no bass, a `Rim Tom` no rim."""

SHORT = _by_word(
    kick="bd",
    snare="sd sn",
    hat="hh",
    percussion="perc prc percussion",
    effect="fx sfx riser uplifter downlifter sweep impact whoosh swoosh",
    ambience="ambience ambiance amb atmos atmosphere roomtone",
)
"""These count where none of the tiers has a word."""

AMONG_DRUMS = _by_word(
    kick="kk",
    clap="cp",
    hat="ch oh ph hc ho",
    cymbal="cr cy rd china splash",
    tom="lt mt ht tm ft",
    percussion="rs cb tb sh snap stick triangle block",
)
"""These count only near `DRUM_CONTEXT`: `ch1` is mostly a channel, and a splash mostly water."""

AMONG_MUSIC = _by_word(keys="keys", winds="brass horn", synth="lead pluck stab", bass="sub")
"""These count only near `MUSIC_CONTEXT`."""

DRUM_CONTEXT = _each(
    "drum drm kit drumkit drummachine tr hat hihat cymbal perc percussion 606 707 808 909"
)
MUSIC_CONTEXT = DRUM_CONTEXT | {"loop", "bpm", "synth", "oneshot", "melodic", "chord", "instrument"}
LOOP_WORDS = frozenset({"loop", "bpm", "groove", "fill", "break", "beat"})

EVERYDAY = _each(
    """car truck bus train tram bike bicycle horse boat plane taxi elevator door glass window wave
    ocean sea water thunder storm tree wood metal ball football body fight punch interview cat dog
    crowd audience applause fish lake river computer"""
)
"""Beside one of these, the next words are taken for plain English."""
ALSO_ENGLISH = frozenset({"crash", "ride", "tom", "clap", "kick", "rim", "pad", "organ", "hat"})

JOINED = _each(
    """hi high lo low mid floor open op closed close clsd cl pedal half semi deep hard soft long
    short big fat dry wet mini tape noisy noise acoustic electro synth sub male female drum loop hit
    shot roll mute muted edge bell cup trap house"""
)
"""What packs run together with a kind's word, as in `lotom` and `hatclsd`."""
