"""Every space by the name that feature sets use for it."""

from soundbrowser.features.base import FeatureSet
from soundbrowser.models.codebook.codebook import CodebookSpace
from soundbrowser.models.spaces.gaussian_space import GaussianSpace
from soundbrowser.models.spaces.klt_space import LibraryKltSpace
from soundbrowser.models.spaces.li_space import LiSpace
from soundbrowser.models.spaces.metric import LearnedSpace
from soundbrowser.models.spaces.space import Space, StandardSpace

SPACES: dict[str, type[Space]] = {
    "standard": StandardSpace,
    "li": LiSpace,
    "klt": LibraryKltSpace,
    "learned": LearnedSpace,
    "codebook": CodebookSpace,
    "gaussian": GaussianSpace,
}


def space_type(features: FeatureSet) -> type[Space]:
    return SPACES[features.space]
