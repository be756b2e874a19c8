import pytest

from soundbrowser.library.contents.summary import ClassCount, Summary


@pytest.mark.parametrize(
    ("classes", "without_kind", "by_kind"), [(10, 0, False), (50, 100, True), (50, 400, False)]
)
def test_kinds_give_the_colours_where_classes_are_too_many(classes, without_kind, by_kind):
    counts = [ClassCount(n, f"class {n}", 500 // classes) for n in range(classes)]
    kinds = {"kick": 500 - without_kind, "": without_kind}
    assert Summary(500, classes=counts, kinds=kinds).goes_by_kind == by_kind
