"""The Universal Category System, whose names start with an id such as `DOORWood_`."""

import re

_KINDS = """
    AERO=aircraft AIR=air ALRM=alarm AMB=ambience ANML=animal BEEP=beep BELL=bell BIRD=bird
    BLLT=bullet BOAT=boat CERM=ceramics CHAIN=chain CHEM=chemical CLOCK=clock CLOTH=cloth
    CMPT=computer COM=communications CREA=creature CRWD=crowd DEST=destruction DIRT=dirt DOOR=door
    DRWR=drawer DSGN=effect ELEC=electricity EQUIP=equipment EXPL=explosion FART=fart
    FEET=footsteps FGHT=fight FIRE=fire FOLY=foley FOOD=food FRWK=fireworks GAME=game
    GEO=geothermal GLAS=glass GORE=gore GUN=gun HMN=human HORN=horn ICE=ice LASR=laser LETHR=leather
    LIQ=liquid MACH=machine MAG=magic MECH=mechanism METL=metal MOTR=motor MOVE=movement MUSC=music
    NAT=disaster OBJ=object PAPR=paper PLAS=plastic RAIN=rain ROBT=robot ROCK=rock ROPE=rope
    RUBR=rubber SCI=sci-fi SNOW=snow SPRT=sport SWSH=swoosh TOOL=tool TOON=cartoon TOY=toy TRN=train
    UI=interface VEG=vegetation VEH=vehicle VOX=voice WATR=water WEAP=weapon WIND=wind WINDW=window
    WING=wings WOOD=wood WTHR=weather THUN=weather STORM=weather HAIL=weather WHSH=swoosh
"""
KINDS: dict[str, str] = dict(re.findall(r"(\w+)=(\S+)", _KINDS))
"""By the capitals that start an id."""

_ID = re.compile(r"([A-Z]{2,5}?)([A-Z][a-z][A-Za-z]*)?(?:-[^_]*)?(_|$)")
_FIELDS = 4
"""Id, name, creator and source."""


def ucs_kind(text: str) -> str | None:
    """From a file's name, or from an id alone."""
    found = _ID.match(text)
    # Without a subcategory, ROCK_Kick is a drum and not a stone, unless every field is there.
    if found and (found[2] or not found[3] or text.count("_") == _FIELDS - 1):
        return KINDS.get(found[1])
    return None
