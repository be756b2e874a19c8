import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if windows := os.environ.get("WINDIR"):  # where Qt finds no fonts off screen
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(windows, "Fonts")))
# Tests run side by side; BLAS threads would only fight over the cores.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for playback or a timer."""
    return min((os.cpu_count() or 1) + 1, 9)


@pytest.fixture(scope="session")
def shared_data():
    """Real recordings that are kept outside the repository."""
    if not SHARED_DATA.is_dir():
        pytest.skip(f"the real recordings are not in {SHARED_DATA}")
    return SHARED_DATA


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps every test away from the user's own library, caches and settings."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("SOUNDBROWSER_HOME", str(folder))
    return folder
