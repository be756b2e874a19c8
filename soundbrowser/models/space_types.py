"""Every space by the name that feature sets use for it."""

from importlib import import_module

from soundbrowser.features.base import FeatureSet
from soundbrowser.models.space import Space

SPACES = {
    "standard": "space:StandardSpace",
    "li": "li_space:LiSpace",
    "klt": "klt_space:LibraryKltSpace",
    "learned": "metric:LearnedSpace",
    "codebook": "codebook:CodebookSpace",
    "gaussian": "gaussian_space:GaussianSpace",
}


def space_type(features: FeatureSet) -> type[Space]:
    module, name = SPACES[features.space].split(":")
    found: type[Space] = getattr(import_module(f"{__package__}.{module}"), name)
    return found
