import shutil
import sys

import pytest

from soundbrowser.library.contents.folders import all_folders, relocate_folder
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.store.store import Store
from tests.support.faults import MARKS, mark
from tests.support.folders import small_folder

if sys.platform != "linux":
    collect_ignore = ["test_disks.py"]  # it mounts small disks and drops root's privileges

# Python runs this in every process that has its folder on the path.
_SABOTAGE = """
import ctypes, os, sys, time
HERE = os.path.dirname(__file__)

def crash():
    if os.name == "nt":  # where ctypes would catch the fault
        os.kill(os.getpid(), 9)
    ctypes.string_at(0)

def hang():
    open(os.path.join(HERE, f"hanging-{os.getpid()}"), "w").close()
    # As a decoder would: with the interpreter locked.
    ctypes.PyDLL("kernel32").Sleep(1_000_000) if os.name == "nt" else ctypes.PyDLL(None).sleep(1000)

def crash_in_the_third_block():
    from soundbrowser.audio.reading.sndfile import SndfileDecoder
    blocks = SndfileDecoder.blocks

    def deadly(decoder, start, size):
        for block in blocks(decoder, start, size):
            start += len(block)
            if start > 2 * size and b"crashes-later" in os.fsencode(decoder._origin):
                crash()
            yield block

    SndfileDecoder.blocks = deadly

def watch(event, arguments):
    if event == "open" and arguments[1] is None:  # os.open, which the decoders use
        name = os.path.basename(str(arguments[0]))
        if name == "crashes.wav":
            crash()
        elif name == "hangs.wav":
            hang()
        elif name == "crashes-later.wav":
            crash_in_the_third_block()
    elif event == "pickle.find_class" and os.path.exists(os.path.join(HERE, "stall")):
        sys.modules["__main__"]._Worker._send = lambda *report: hang()

if "soundbrowser.library.processes.worker" in sys.orig_argv:
    if os.name != "nt":
        import resource
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    sys.addaudithook(watch)
"""


@pytest.fixture(scope="session")
def template(tmp_path_factory):
    root = tmp_path_factory.mktemp("template")
    folder = small_folder(root / "sounds")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOUNDBROWSER_HOME", str(root / "home"))
        with Store() as library:
            index(library, [folder], jobs=1)
            for name, (label, favourite) in MARKS.items():
                mark(library, folder / name.split("_")[0] / name, label, favourite)
    shutil.rmtree(root / "home/cache/libraries")
    return root


@pytest.fixture
def sounds(template, home, tmp_path):
    """A folder of twelve sounds, which the library has indexed and given `MARKS`."""
    shutil.copytree(template / "home", home, dirs_exist_ok=True)
    folder = shutil.copytree(template / "sounds", tmp_path / "sounds")
    with Store() as library:
        relocate_folder(library, all_folders(library)[0], folder)
    return folder


@pytest.fixture
def sabotage(tmp_path, monkeypatch):
    """Workers segfault on "crashes.wav" and inside "crashes-later.wav", and hang on "hangs.wav".

    While this folder holds a file "stall", any job hangs at its first report. Each
    process that hangs leaves a file "hanging-PID" in it.
    """
    folder = tmp_path / "sabotage"
    folder.mkdir()
    (folder / "sitecustomize.py").write_text(_SABOTAGE)
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder))
    return folder
