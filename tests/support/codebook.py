"""A small library with a codebook. It is analysed once, and put back as it was for each test."""

import shutil

from soundbrowser.library.codebook.stored import build_codebook
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.store.store import Store
from tests.support.folders import small_folder

SIZE = 16


def use_library_with_codebook(tmp_path_factory, monkeypatch):
    """Makes it the user's library, and returns its folder of sounds."""
    live, pristine = (tmp_path_factory.getbasetemp() / name for name in ("coded", "coded-copy"))
    shutil.rmtree(live, ignore_errors=True)
    monkeypatch.setenv("SOUNDBROWSER_HOME", str(live / "home"))
    if pristine.exists():
        shutil.copytree(pristine, live)
    else:
        with Store() as library:
            index(library, [small_folder(live / "sounds")], jobs=1)
            build_codebook(library, {"size": SIZE})
        shutil.copytree(live, pristine)
    return live / "sounds"
