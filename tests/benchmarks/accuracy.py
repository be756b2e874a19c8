"""Prints, as Markdown, how every feature set does with every method on three collections.

    python -m tests.benchmarks.accuracy DATA [--features F,...] [--method M,...] [--kits]

DATA holds the folders `esc10`, `instruments` and `sonic-pi`. Feature sets that need a download
run only when they are named. `--kits` adds the hits of Debian's `hydrogen-drumkits`.
"""

import argparse
import time
from pathlib import Path

from soundbrowser.evaluation.comparing.compare import evaluate
from soundbrowser.evaluation.comparing.protocols import Protocol
from soundbrowser.evaluation.comparing.scores import difference
from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.library.indexing.indexer import scratch_library
from soundbrowser.models.methods import METHODS
from tests.benchmarks.kinds import real
from tests.benchmarks.measuring import fresh

COLLECTIONS = {
    "esc10": ("ESC-10, official folds", Protocol(groups=r"^(\d)-")),
    "instruments": ("Instruments, split by sound font", Protocol(folds=2, groups="^([a-z]+)_")),
    "sonic-pi": ("Sonic Pi", Protocol(repeats=5)),
}
TIMED = (
    ["fused", "percceps8", "sll", "mfcc-mod", "afte", "sbsc"],
    ["nfl", "nn", "qda9", "tree", "svm", "logistic"],
)


def print_table(header, rows):
    print("| " + " | ".join(header) + " |")
    print("|---|" + "--:|" * (len(header) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |")
    print()


def print_accuracy(comparison, sets, methods):
    scores = {(r.features, r.method): r.predictions.accuracy for r in comparison.results}
    best = max(scores.values())

    def cell(score):
        text = "–" if score is None else f"{100 * score:.1f}"
        return f"**{text}**" if score == best else text

    print_table(
        ["accuracy, %", *(f"`{name}`" for name in methods)],
        [[f"`{name}`", *(cell(scores.get((name, m))) for m in methods)] for name in sets],
    )


def p_value(first, second):
    chance = difference(first.predictions, second.predictions).p_value
    return "< 0.001" if chance < 0.001 else f"{chance:.3f}"


def print_retrieval(comparison, sets):
    results = {(r.features, r.method): r for r in comparison.results}
    rows = []
    for name in sets:
        if (points := results.get((name, "nn"))) is None:
            continue
        lines = results.get((name, "nfl"))
        rows.append(
            [
                f"`{name}`",
                f"{100 * points.retrieval.knn_accuracy(5):.1f}",
                f"{points.retrieval.r_precision:.2f}",
                f"{points.hubness.skewness:.2f}",
                f"{points.hubness.occurrences[points.hubness.worst(1)[0]]:.0f}",
                f"{points.retrieval.weighted_score[9]:.2f}",
                f"{lines.retrieval.weighted_score[9]:.2f}" if lines else "–",
                p_value(lines, points) if lines else "–",
            ]
        )
    header = ["retrieval", "5-NN, %", "R-precision", "hubness", "worst hub"]
    print_table([*header, "η(10), `nn`", "η(10), `nfl`", "p, `nfl` = `nn`"], rows)


def kits_by_kind():
    root = fresh("kits")
    for number, hit in enumerate(real.hydrogen()):
        link = root / hit.kind.split("|")[0] / f"{hit.pack}#{number}{hit.path.suffix}"
        link.parent.mkdir(exist_ok=True)
        link.symlink_to(hit.path)
    return root


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--features")
    parser.add_argument("--method", default=",".join(METHODS))
    parser.add_argument("--kits", action="store_true")
    options = parser.parse_args()
    offline = [name for name in listed_names() if not feature_set(name).pretrained]
    sets = options.features.split(",") if options.features else offline
    methods = options.method.split(",")
    kits = {kits_by_kind(): ("Drum kits", Protocol(groups="^(.*)#"))} if options.kits else {}
    for folder, (title, protocol) in (COLLECTIONS | kits).items():
        with scratch_library(options.data / folder, [feature_set(n) for n in sets]) as library:
            comparison = evaluate(library, sets, methods, protocol)
            print(f"## {title}\n")
            print(" ".join([f"{comparison.plan.summary}.", *comparison.notes]) + "\n")
            print_accuracy(comparison, sets, methods)
            print_retrieval(comparison, sets)
            if folder == "esc10" and not options.features:
                started, used = time.perf_counter(), time.process_time()
                evaluate(library, *TIMED, protocol)
                print(
                    f"Six feature sets by six methods, cached: {time.perf_counter() - started:.1f}"
                    f" s, with {time.process_time() - used:.1f} s of processor time.\n",
                    flush=True,
                )


if __name__ == "__main__":
    main()
