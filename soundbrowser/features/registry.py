"""Every feature set by name.

A family is a module with `feature_set(name) -> FeatureSet`. It is imported on first use, so
that a command pays only for the features that it needs.
"""

import re
from dataclasses import dataclass
from functools import cache
from importlib import import_module

from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet

DEFAULT_FEATURES = "fused"


@dataclass(frozen=True)
class Family:
    module: str
    listed: tuple[str, ...]
    """The names that menus offer and the common tests run."""
    pattern: str | None = None
    """Further names that the module understands."""
    variants: tuple[str, ...] = ()
    """Those of them that a paper's experiments need, which Compare and Features offer too."""


FAMILIES = (
    Family("fused", ("fused",)),
    Family("deep", ("deep", "deep-max")),
    Family("li", ("perc", "ceps8", "ceps40", "percceps8"), r"(perc)?ceps[1-9]\d{0,2}"),
    Family("breebaart.low_level", ("sll",)),
    Family("breebaart.mfcc_modulation", ("mfcc-mod",)),
    Family("breebaart.psychoacoustic", ("pa",)),
    Family("breebaart.afte", ("afte",)),
    Family(
        "akkermans",
        tuple(n + d for n in ("mfcc", "obsc", "sbsc", "sbsc9") for d in ("", "+delta")),
        r"((mfcc|obsc)(-8k)?|sbsc9?)(\+delta)?(\+klt-(sound|library|off))?",
        (
            "mfcc-8k",
            *(f"{stem}+klt-library" for stem in ("obsc-8k", "obsc", "obsc+delta", "sbsc")),
            *(f"{stem}+klt-sound" for stem in ("obsc", "sbsc", "sbsc+delta", "sbsc9")),
        ),
    ),
    Family("seyerlehner.events", ("mlvq",)),
    Family("seyerlehner.gaussian", ("gaussian",)),
)


def listed_names() -> list[str]:
    return [name for family in FAMILIES for name in family.listed]


def variant_names() -> list[str]:
    return [name for family in FAMILIES for name in family.variants]


@cache
def feature_set(name: str) -> FeatureSet:
    wanted = name.strip().lower()
    for family in FAMILIES:
        if wanted in family.listed or (family.pattern and re.fullmatch(family.pattern, wanted)):
            found: FeatureSet = import_module(f"{__package__}.{family.module}").feature_set(wanted)
            return found
    raise UserError(f"There is no feature set {name!r}. Choose from: {', '.join(listed_names())}.")
