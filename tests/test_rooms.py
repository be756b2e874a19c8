"""The layout that docs/architecture.md describes, where import-linter cannot see it."""

import graphlib
from collections import Counter
from pathlib import Path

import click
import grimp

import soundbrowser
from soundbrowser.cli import main
from soundbrowser.features.registry import FAMILIES, feature_set
from soundbrowser.models.classifiers.classifier import Classifier
from soundbrowser.models.methods import METHODS


def test_every_module_that_is_named_in_a_string_loads():
    context = click.Context(main.cli)
    for name in main.COMMANDS:
        assert main.cli.get_command(context, name).name == name
    assert main.cli.resolve_command(context, ["./folder"])[1].name == "window"
    for family in FAMILIES:
        assert feature_set(family.listed[0]).name == family.listed[0]
    for method in METHODS.values():
        assert issubclass(method.classifier_type(), Classifier)
    assert all(hasattr(soundbrowser, name) for name in soundbrowser.__all__)


def test_no_imports_run_in_a_circle_even_for_types():
    graph = grimp.build_graph("soundbrowser", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(imports)


def test_no_package_is_crowded():
    package = Path(soundbrowser.__file__).parent
    loose = Counter(path.parent for path in package.rglob("[a-z]*.py"))
    assert {room: count for room, count in loose.items() if count > 14} == {}
