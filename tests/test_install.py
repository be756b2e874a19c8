"""The program as users get it: installed, outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from soundbrowser import __version__
from tests.support.folders import RATE, sound
from tests.support.sound_files import by_ffmpeg

CHECKOUT = Path(__file__).resolve().parents[1]
SCRIPTS = "Scripts" if sys.platform == "win32" else "bin"

WINDOW = """
import json, sys
from PySide6.QtWidgets import QApplication
import soundbrowser
from soundbrowser.gui import application
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.views.registry import VIEWS
from soundbrowser.library.percussion.segments import load_segmenter
from soundbrowser.resources import resource

app = QApplication([])
application.prepare(app)
window = application.open_window(None)
for view in VIEWS:
    window.show_view(view.name)
    app.processEvents()
looks = set()
for name in theme.THEMES:
    theme.apply(name)
    looks.add(window.grab().toImage().pixel(2, 2))

def is_drawn(name):
    image = icon(name).pixmap(16, 16).toImage()
    return any(image.pixelColor(x, y).alpha() for x in range(16) for y in range(16))

icons = [file.stem for file in resource("icons").glob("*.svg") if is_drawn(file.stem)]
for model in ("default", "paper"):
    load_segmenter(model)
window.close()
print(json.dumps([soundbrowser.__file__, str(resource()), len(looks), sorted(icons)]))
"""


def call(*command, cwd, **variables):
    hidden = ("PYTHONPATH", "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in hidden}
    done = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env=environment | {name: str(value) for name, value in variables.items()},
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder, cwd=CHECKOUT)
    (built,) = folder.glob("*.whl")
    return built


def assert_reads_compressed_files(program, place):
    """PyAV's version, and with it its interface, follows Python's."""
    folder, tone = place / "compressed", sound("tone")[:, None].astype("float32")
    folder.mkdir()
    for name, container, codec in [("a.mp3", "mp3", "libmp3lame"), ("b.m4a", "ipod", "aac")]:
        (folder / name).write_bytes(by_ffmpeg(tone, RATE, container, codec))
    library = ("--library", place / "compressed.sqlite")
    report = json.loads(call(program, *library, "index", folder, "--json", cwd=place))
    assert (report["added"], report["failed"]) == (2, 0)


def assert_works(environment, place, home):
    program, python = (environment / SCRIPTS / name for name in ("soundbrowser", "python"))
    assert __version__ in call(program, "--version", cwd=place)
    if sys.platform == "linux":  # elsewhere there is always a display
        # An ASCII console, and a Python that objects to any file opened with no encoding.
        strict = {"LC_ALL": "C", "PYTHONUTF8": 0, "PYTHONCOERCECLOCALE": 0}
        strict |= {"PYTHONWARNDEFAULTENCODING": 1, "PYTHONWARNINGS": "error::EncodingWarning"}
        assert "Sounds like" in call(program, "demo", cwd=place, **strict)
        sound = next(home.glob("Demo sounds/*/*.flac"))
        (found,) = json.loads(call(program, "segment", sound, "--json", cwd=place))
        assert found["segments"]
    assert_reads_compressed_files(program, place)
    (place / "silent.conf").write_text("pcm.default { type null }")
    quiet = {"QT_QPA_PLATFORM": "offscreen", "ALSA_CONFIG_PATH": place / "silent.conf"}
    package, resources, looks, icons = json.loads(call(python, "-c", WINDOW, cwd=place, **quiet))
    assert Path(package).is_relative_to(environment)
    assert Path(resources).is_relative_to(environment)
    assert looks == 2
    assert {"soundbrowser", "play", "stop"} <= set(icons)
    assert not (home / "soundbrowser.log").exists()
    return icons


def test_the_wheel_runs_outside_the_checkout(wheel, tmp_path, home):
    environment = tmp_path / "new environment"
    venv.create(environment, symlinks=sys.platform != "win32")
    python = environment / SCRIPTS / f"python{sysconfig.get_config_var('EXE')}"
    pip = [sys.executable, "-m", "pip", "--python", python]
    call(*pip, "install", "--no-deps", "--no-index", "--no-compile", wheel, cwd=tmp_path)
    # The dependencies are borrowed. The .pth files among them, such as the checkout's, go unread.
    packages = sysconfig.get_path("purelib", "venv", vars={"base": environment})
    Path(packages, "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    icons = assert_works(environment, tmp_path, home)
    assert icons == sorted(file.stem for file in CHECKOUT.glob("resources/icons/*.svg"))


@pytest.mark.on_request
@pytest.mark.timeout(1800)
@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.parametrize("installer", ["pip", "uv", "pipx"])
def test_a_whole_installation_with_its_dependencies(wheel, tmp_path, home, installer, source):
    wanted = wheel if source == "wheel" else f"git+{CHECKOUT.as_uri()}"
    environment = tmp_path / "venvs" / "soundbrowser"
    if installer == "pip":
        venv.create(environment, with_pip=True)
        call(environment / SCRIPTS / "pip", "install", "--no-compile", wanted, cwd=tmp_path)
    else:
        tool = shutil.which(installer, path=Path(sys.executable).parent) or shutil.which(installer)
        if not tool:
            pytest.skip(f"{installer} is not installed")
        places = {"UV_TOOL_DIR": tmp_path / "venvs", "PIPX_HOME": tmp_path}
        places |= dict.fromkeys(
            ["UV_TOOL_BIN_DIR", "PIPX_BIN_DIR", "PIPX_MAN_DIR"], tmp_path / "bin"
        )
        install = ["tool", "install"] if installer == "uv" else ["install"]
        call(tool, *install, "--python", sys.executable, wanted, cwd=tmp_path, **places)
    assert_works(environment, tmp_path, home)
