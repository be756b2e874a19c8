"""A loopback stand-in for Hugging Face that serves one encoder."""

import dataclasses
import hashlib
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from huggingface_hub import constants, hf_hub_download
from huggingface_hub.errors import LocalEntryNotFoundError
from safetensors.numpy import save

from soundbrowser.features.deep.whisper_weights import SIZES, EncoderSize
from soundbrowser.library.encoder import download, pretrained
from tests.support.whisper_probes import random_tensors

NAME = "whisper-base"


def published_file(name=NAME):
    """The real weights, through Hugging Face's own cache: a machine downloads them once."""
    model = pretrained.MODELS[name]
    try:
        found = hf_hub_download(model.repository, pretrained.WEIGHTS_FILE, revision=model.revision)
    except LocalEntryNotFoundError:
        pytest.skip(f"{model.repository} is not cached and there is no network")
    return Path(found)


class Hub(ThreadingHTTPServer):
    """Set `status` or `body` to break the download; clear `flowing` to make it hang.

    Each answer carries at most `most` bytes. `starts` has the byte at which each began.
    """

    def __init__(self, content):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.content = self.body = content
        self.status = 200
        self.honours_ranges, self.most = True, len(content)
        self.redirects = False
        self.requests, self.starts = [], []
        self.flowing = threading.Event()
        self.flowing.set()
        self.address = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    @property
    def downloads(self):
        return [method for method, _ in self.requests].count("GET")

    def go_away(self):
        self.flowing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_HEAD(self, start=0):
        self.server.requests.append((self.command, self.path))
        self.send_response(206 if start else self.server.status)
        self.send_header("X-Repo-Commit", pretrained.MODELS[NAME].revision)
        self.send_header("ETag", f'"{pretrained.MODELS[NAME].sha256}"')
        self.send_header("Content-Length", str(len(self.server.content) - start))
        self.end_headers()

    def do_GET(self):
        if self.server.redirects and self.path != "/moved":
            self.send_response(302)
            self.send_header("Location", "/moved")
            self.end_headers()
            return
        asked = int(self.headers.get("Range", "0").removeprefix("bytes=").rstrip("-"))
        start = asked if self.server.honours_ranges else 0
        self.server.starts.append(start)
        self.do_HEAD(start)
        self.server.flowing.wait()
        with suppress(ConnectionError):
            self.wfile.write(self.server.body[start : start + self.server.most])

    def log_message(self, *_):
        pass


@contextmanager
def serving_to_new_processes(monkeypatch, folder):
    """The real model, for processes that start with an empty Hugging Face cache."""
    hub = Hub(published_file().read_bytes())
    monkeypatch.setenv("HF_ENDPOINT", hub.address)
    monkeypatch.setenv("HF_HUB_CACHE", str(folder))
    monkeypatch.setenv("HF_HUB_OFFLINE", "0")
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    try:
        yield hub
    finally:
        hub.go_away()


@contextmanager
def serving(monkeypatch, folder):
    """In this process, makes `NAME` mean a small, untrained encoder."""
    size = EncoderSize(width=64, layers=2)
    content = save({f"model.encoder.{key}": value for key, value in random_tensors(size).items()})
    model = dataclasses.replace(
        pretrained.MODELS[NAME], size=len(content), sha256=hashlib.sha256(content).hexdigest()
    )
    hub = Hub(content)
    monkeypatch.setitem(SIZES, NAME, size)
    monkeypatch.setitem(pretrained.MODELS, NAME, model)
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    monkeypatch.setattr(constants, "ENDPOINT", hub.address)
    monkeypatch.setattr(
        constants,
        "HUGGINGFACE_CO_URL_TEMPLATE",
        hub.address + "/{repo_id}/resolve/{revision}/{filename}",
    )
    monkeypatch.setattr(constants, "HF_HUB_CACHE", str(folder))
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
    monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
    monkeypatch.setattr(download, "_PAUSE_SECONDS", 0)
    try:
        yield hub
    finally:
        hub.go_away()
