"""Tempo, root and key: the sounds, the fitting of the models, and the scores."""


def main():
    from tests.benchmarks.traits import scores

    scores.main()
