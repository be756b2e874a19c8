"""A loopback stand-in for Hugging Face that serves one small, untrained encoder."""

import dataclasses
import hashlib
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from huggingface_hub import constants
from safetensors.numpy import save

from soundbrowser.features.whisper_weights import SIZES, EncoderSize
from soundbrowser.library import pretrained
from tests.support.whisper_probes import random_tensors

NAME = "whisper-base"


class Hub(ThreadingHTTPServer):
    """Set `status` or `body` to break the download; clear `flowing` to make it hang."""

    def __init__(self, content):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.content = self.body = content
        self.status = 200
        self.requests = []
        self.flowing = threading.Event()
        self.flowing.set()

    def go_away(self):
        self.flowing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_HEAD(self):
        self.server.requests.append((self.command, self.path))
        self.send_response(self.server.status)
        self.send_header("X-Repo-Commit", pretrained.MODELS[NAME].revision)
        self.send_header("ETag", f'"{pretrained.MODELS[NAME].sha256}"')
        self.send_header("Content-Length", str(len(self.server.content)))
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        self.server.flowing.wait()
        with suppress(ConnectionError):
            self.wfile.write(self.server.body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(monkeypatch, folder, *, size=None):
    """Makes `NAME` mean the served model. Analysis workers need its real size, `SIZES[NAME]`."""
    size = size or EncoderSize(width=64, layers=2)
    content = save({f"model.encoder.{key}": value for key, value in random_tensors(size).items()})
    model = dataclasses.replace(
        pretrained.MODELS[NAME], size=len(content), sha256=hashlib.sha256(content).hexdigest()
    )
    hub = Hub(content)
    address = f"http://127.0.0.1:{hub.server_port}"
    monkeypatch.setitem(SIZES, NAME, size)
    monkeypatch.setitem(pretrained.MODELS, NAME, model)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(constants, "ENDPOINT", address)
    monkeypatch.setattr(
        constants,
        "HUGGINGFACE_CO_URL_TEMPLATE",
        address + "/{repo_id}/resolve/{revision}/{filename}",
    )
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(folder))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
    monkeypatch.setattr(constants, "DOWNLOAD_CHUNK_SIZE", 100_000)
    threading.Thread(target=hub.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield hub
    finally:
        hub.go_away()
