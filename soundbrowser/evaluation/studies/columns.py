"""The single features of a set, as its paper means them.

For most sets they are the description itself. A `+klt-library` description only holds what the
KLT needs: its features exist once the axes are learnt from some sounds.
"""

from collections.abc import Callable

from soundbrowser.arrays import Floats, Ints
from soundbrowser.features.akkermans import rotated_names
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.spaces.klt_space import LibraryKltSpace


def column_names(features: FeatureSet) -> tuple[str, ...]:
    return rotated_names(features) if features.space == "klt" else features.names


def fit_columns(features: FeatureSet, rows: Floats, labels: Ints) -> Callable[[Floats], Floats]:
    """Learns from `rows`, a description per sound, how to turn any such rows into features."""
    if features.space != "klt":
        return lambda described: described
    space = LibraryKltSpace.fit(features, list(rows[:, None]), labels)
    return lambda described: space.rotated(list(described[:, None]))
