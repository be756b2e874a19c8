"""What identifies a file wherever it lies."""

import hashlib
import io
import os

from soundbrowser.paths import system_path
from soundbrowser.progress import Progress, silent

CONTENT_BYTES = 16


def content_hash(path: str, progress: Progress = silent) -> bytes:
    digest = hashlib.sha256()
    # A Path, and a buffer larger than the file, each cost as much as hashing a drum hit.
    with io.FileIO(system_path(path)) as file:
        size = min(max(os.fstat(file.fileno()).st_size, io.DEFAULT_BUFFER_SIZE), 1 << 20)
        while block := file.read(size):
            digest.update(block)
            progress("Reading", 0, 0)
    return digest.digest()[:CONTENT_BYTES]
