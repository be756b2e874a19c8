"""What identifies a file wherever it lies."""

import hashlib
from pathlib import Path

from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent

CONTENT_BYTES = 16


def content_hash(path: str, progress: Progress = silent) -> bytes:
    digest = hashlib.sha256()
    with Path(system_path(path)).open("rb", buffering=0) as file:
        while block := file.read(1 << 20):
            digest.update(block)
            progress("Reading", 0, 0)
    return digest.digest()[:CONTENT_BYTES]
