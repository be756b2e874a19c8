"""Runs `main_paths.py` on an X server with a window manager.

The other GUI tests run offscreen, where a window has no frame and no screen to fit, and they may
send a key to any widget. Here the server delivers every click and key, as it does for a user.
"""

import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@pytest.mark.on_request
@pytest.mark.parametrize("screen", ["1600x900", "1280x720"])
def test_the_main_paths_under_a_window_manager(screen):
    if lacking := [
        name for name in ("Xvfb", "openbox", "xdotool", "xprop") if not shutil.which(name)
    ]:
        pytest.skip(f"needs {', '.join(lacking)}")
    server = ("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{screen}x24")
    with running(*server, stdout=subprocess.PIPE, text=True) as display:
        number = display.stdout.readline().strip()
        env = os.environ | {"DISPLAY": f":{number}", "QT_QPA_PLATFORM": "xcb"}
        with running("openbox", "--startup", "echo", env=env, stdout=subprocess.PIPE) as manager:
            manager.stdout.readline()
            inner = [
                sys.executable,
                "-m",
                "pytest",
                "-q",
                Path(__file__).with_name("main_paths.py"),
            ]
            run = subprocess.run(inner, env=env, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
