import contextlib
import io
import json
import subprocess
import sys
from dataclasses import dataclass

from soundbrowser.cli import main

COMMAND = [sys.executable, "-m", "soundbrowser"]


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def run(*arguments):
    """Runs a command line in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main.run([str(argument) for argument in arguments])
    return Ran(status, out.getvalue(), err.getvalue())


def run_process(*arguments, **options):
    """Runs a command line as users do."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, check=False, **options
    )
    return Ran(done.returncode, done.stdout, done.stderr)
