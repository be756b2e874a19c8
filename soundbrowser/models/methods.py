"""Every classifier by name. Each is imported on first use: some need SciPy or scikit-learn."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any, Literal

import numpy as np

from soundbrowser.arrays import Floats, Ints
from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.models.classifiers.classifier import Classifier, OnlyClass, Training
from soundbrowser.models.maths.grouping import sample_by_class
from soundbrowser.models.space_types import space_type
from soundbrowser.models.spaces.space import UNLABELLED, Space

DEFAULT_METHOD = "nfl"


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    summary: str
    """One sentence, for a tooltip."""
    classifier: str
    """`module:Class` within `soundbrowser.models.classifiers`."""
    needs: Literal["distances", "vectors", "euclidean"] = "vectors"
    trained: bool = True
    """False for a method that only consults the distances to the training sounds."""
    fit_limit: int | None = None
    """A larger training set is sampled down to this many sounds."""
    options: Mapping[str, Any] = field(default_factory=dict)

    def objection(self, features: FeatureSet) -> str | None:
        """Why this method makes no sense with these features, or None if it does."""
        space = space_type(features)
        if self.needs != "distances" and not space.vectorial:
            cause = "gives distances between sounds but no coordinates"
        elif self.needs == "euclidean" and not space.euclidean:
            cause = "is not compared by Euclidean distance, so its lines mean nothing"
        else:
            return None
        return f"{features.name} with {self.name} makes no sense: {features.name} {cause}. Use nn."

    def fit(
        self,
        space: Space,
        points: Floats,
        labels: Ints,
        descriptions: Sequence[Floats] | None = None,
    ) -> Classifier:
        """Learns from the labelled ones of `points`, which `space` made from `descriptions`."""
        if objection := self.objection(space.features):
            raise UserError(objection)
        training = Training(space, points, labels, descriptions)
        rows = np.flatnonzero(labels != UNLABELLED)
        if self.fit_limit:
            rows = rows[sample_by_class(labels[rows], self.fit_limit)]
        if len(rows) < len(labels):
            training = training.take(rows)
        if len(rows) == 0 or (self.trained and np.ptp(training.labels) == 0):
            return OnlyClass(training)
        return self.classifier_type()(training, **self.options)

    def classifier_type(self) -> type[Classifier]:
        module, name = self.classifier.split(":")
        found: type[Classifier] = getattr(
            import_module(f"{__package__}.classifiers.{module}"), name
        )
        return found


_QDA = Method(
    "qda",
    "Quadratic discriminant",
    "Fits one Gaussian to each class and picks the likeliest, from a file's frames if it has any.",
    "qda:QuadraticDiscriminant",
    fit_limit=10_000,
)


def _qda_on_best(count: int) -> Method:
    return replace(
        _QDA,
        name=f"qda{count}",
        title=f"Quadratic discriminant, best {count}",
        summary=f"One Gaussian per class on the {count} features that part the classes best.",
        options={"best": count},
    )


METHODS = {
    entry.name: entry
    for entry in (
        Method(
            "nfl",
            "Nearest feature line",
            "Picks the class with the nearest line through two of its sounds.",
            "feature_line:NearestFeatureLine",
            needs="euclidean",
            trained=False,
        ),
        Method(
            "nn",
            "Nearest neighbour",
            "Picks the class of the nearest sound.",
            "neighbours:Neighbours",
            needs="distances",
            trained=False,
            options={"voters": 1},
        ),
        Method(
            "knn",
            "Five nearest neighbours",
            "Lets the five nearest sounds vote; the nearer sound breaks a tie.",
            "neighbours:Neighbours",
            needs="distances",
            trained=False,
            options={"voters": 5},
        ),
        Method(
            "nc",
            "Nearest centre",
            "Picks the class whose average sound is nearest.",
            "centre:NearestCentre",
        ),
        _QDA,
        _qda_on_best(9),
        Method(
            "tree",
            "Decision tree",
            "Asks about one feature at a time, choosing the questions by information gain.",
            "standard:Tree",
            fit_limit=10_000,
        ),
        Method(
            "svm",
            "Support vector machine",
            "Draws the widest curved boundary between every two classes.",
            "standard:SupportVectors",
            fit_limit=5_000,
        ),
        Method(
            "logistic",
            "Logistic regression",
            "Scores each class by a weighted sum of the features.",
            "standard:Logistic",
            fit_limit=10_000,
        ),
        Method(
            "random",
            "Random guess",
            "Picks the class of any sound at random: the floor that the others must beat.",
            "chance:RandomGuess",
            needs="distances",
            trained=False,
        ),
    )
}


def method(name: str) -> Method:
    """A listed method, or `qda<N>` for any N."""
    wanted = name.strip().lower()
    if wanted in METHODS:
        return METHODS[wanted]
    if best := re.fullmatch(r"qda([1-9][0-9]{0,2})", wanted):
        return _qda_on_best(int(best[1]))
    raise UserError(f"There is no method {name!r}. Choose from: {', '.join(METHODS)}.")


def default_method(features: FeatureSet) -> Method:
    """The default, or the nearest neighbour where feature lines make no sense."""
    preferred = METHODS[DEFAULT_METHOD]
    return METHODS["nn"] if preferred.objection(features) else preferred
