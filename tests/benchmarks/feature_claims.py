"""Tries Breebaart's and Akkermans' claims about single features on a folder of classes.

python -m tests.benchmarks.feature_claims FOLDER [--groups REGEX]
"""

import argparse

import numpy as np

from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.studies.overlap import overlap
from soundbrowser.evaluation.studies.rankings import RANKERS
from soundbrowser.evaluation.studies.rankings_curve import accuracy_curve
from soundbrowser.evaluation.studies.separability import feature_tables, pair_map
from soundbrowser.features.registry import feature_set
from soundbrowser.library.indexing.indexer import scratch_library
from soundbrowser.models.methods import METHODS


def curve(values, plan, ranker, method):
    found = accuracy_curve(lambda _: values, plan, RANKERS[ranker], METHODS[method])
    points = zip(found.counts, found.accuracy, strict=True)
    return "  ".join(f"{count}: {100 * accuracy:.1f}" for count, accuracy in points)


def modulations(table):
    names, plan = table.names, table.plan
    moving = np.array(["modulation" in name or "spread" in name for name in names])
    pairs = pair_map(table.values, plan.labels)
    print(f"{table.features}: {moving[pairs.best].sum()} of the best nine are temporal")
    print("  best:", "; ".join(names[column] for column in pairs.best[:3]))
    print(f"  largest distance {pairs.distances.max():.1f}")
    print("  QDA, all features ", curve(table.values, plan, "chernoff", "qda"))
    print("  QDA, means only   ", curve(table.values[:, ~moving], plan, "chernoff", "qda"))


def contrast_against_mfcc(sbsc, mfcc):
    found = overlap(sbsc.values, mfcc.values, sbsc.plan.labels)
    print(f"{sbsc.features} against mfcc: CFS keeps {found.subset}")
    for joint in found.rankings:
        print(
            f"  {joint.ranker.name:11} sbsc has {joint.top_share:.0%} of the top quarter, "
            f"{joint.bottom_share:.0%} of the last; F {joint.f:.1f}, p {joint.p:.4f}"
        )
    both = np.hstack([sbsc.values, mfcc.values])
    for name, values in (("sbsc", sbsc.values), ("mfcc", mfcc.values), ("both", both)):
        print(f"  SVM, {name}", curve(values, sbsc.plan, "chi-square", "svm"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder")
    parser.add_argument("--groups")
    arguments = parser.parse_args()
    names = "sll", "mfcc-mod", "pa", "afte", "sbsc+klt-sound", "sbsc", "mfcc"
    sets = [feature_set(name) for name in names]
    with scratch_library(arguments.folder, sets) as library:
        tables = feature_tables(library, sets, protocol=Protocol(groups=arguments.groups))
    print(tables[0].plan.summary)
    for table in tables[:4]:
        modulations(table)
    for table in tables[4:6]:
        contrast_against_mfcc(table, tables[6])


if __name__ == "__main__":
    main()
