"""Every space by the name that feature sets use for it."""

from importlib import import_module

from soundbrowser.features.base import FeatureSet
from soundbrowser.models.spaces.space import Space

SPACES = {
    "standard": "spaces.space:StandardSpace",
    "li": "spaces.li_space:LiSpace",
    "klt": "spaces.klt_space:LibraryKltSpace",
    "learned": "spaces.metric:LearnedSpace",
    "codebook": "codebook.codebook:CodebookSpace",
    "gaussian": "spaces.gaussian_space:GaussianSpace",
}


def space_type(features: FeatureSet) -> type[Space]:
    module, name = SPACES[features.space].split(":")
    found: type[Space] = getattr(import_module(f"{__package__}.{module}"), name)
    return found
