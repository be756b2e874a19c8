import pytest

from soundbrowser.library.store.store import Store
from tests.support.folders import small_folder


@pytest.fixture
def library():
    with Store() as opened:
        yield opened


@pytest.fixture
def folder(tmp_path):
    return small_folder(tmp_path / "sounds", each=3)
