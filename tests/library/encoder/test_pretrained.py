import errno
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest
from huggingface_hub import constants, hf_hub_download

from soundbrowser.errors import Cancelled, UserError
from soundbrowser.features.deep.whisper_weights import SIZES, rearrange
from soundbrowser.library.encoder import pretrained
from tests.support.model_hub import NAME, serving
from tests.support.whisper_probes import random_tensors


@pytest.fixture
def hub(monkeypatch, tmp_path):
    with serving(monkeypatch, tmp_path / "hub") as server:
        yield server


def kept_files(home):
    return [
        path
        for path in home.rglob("*")
        if path.is_file() and path.stat().st_size and path.suffix != ".lock"
    ]


def refused(home, cause):
    with pytest.raises(UserError, match=cause) as caught:
        pretrained.install(NAME)
    assert "\n" not in str(caught.value)
    assert not pretrained.is_installed(NAME)
    assert kept_files(home) == []


def test_a_download_is_pinned_reports_progress_and_then_works_offline(hub, home):
    reports = []
    assert not pretrained.is_installed(NAME)
    pretrained.install(NAME, lambda *report: reports.append(report))
    assert {path for _, path in hub.requests} == {
        f"/openai/whisper-base/resolve/{pretrained.MODELS[NAME].revision}/model.safetensors"
    }
    downloaded = [done for stage, done, _ in reports if stage.startswith("Downloading")]
    assert (downloaded[0], downloaded[-1]) == (0, round(len(hub.content) / 1e6))
    assert [path.stat().st_size for path in kept_files(home)] == [pretrained.installed_size(NAME)]

    hub.go_away()
    pretrained.install(NAME)
    weights = pretrained.load_weights(NAME)
    for name, expected in rearrange(random_tensors(SIZES[NAME]).get, SIZES[NAME].layers):
        np.testing.assert_array_equal(weights[name], expected)
        assert not weights[name].flags.writeable
        assert not weights[name].flags.owndata
    assert pretrained.load_weights(NAME) is weights


@pytest.mark.skipif(os.name == "nt", reason="Wine only pretends to make the cache's symbolic links")
def test_a_copy_in_hugging_faces_cache_saves_the_download(hub):
    model = pretrained.MODELS[NAME]
    hf_hub_download(model.repository, pretrained.WEIGHTS_FILE, revision=model.revision)
    hub.go_away()
    pretrained.install(NAME)
    assert pretrained.is_installed(NAME)


def test_two_installations_at_once_download_once(hub):
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(pretrained.install, [NAME, NAME]))
    assert hub.downloads == 1
    assert pretrained.load_weights(NAME)


def test_cancel_works_while_the_network_hangs(hub, home):
    def cancel_once_hanging(*_):
        if hub.downloads:
            raise Cancelled

    hub.flowing.clear()
    with pytest.raises(Cancelled):
        pretrained.install(NAME, cancel_once_hanging)
    assert kept_files(home) == []
    hub.flowing.set()
    pretrained.install(NAME)
    assert pretrained.is_installed(NAME)


def test_cancel_while_converting_keeps_the_download(hub, home):
    def cancel_late(stage, *_):
        if stage.startswith("Preparing"):
            raise Cancelled

    with pytest.raises(Cancelled):
        pretrained.install(NAME, cancel_late)
    assert not pretrained.is_installed(NAME)
    pretrained.install(NAME)
    assert (hub.downloads, len(kept_files(home))) == (1, 1)


@pytest.mark.parametrize("honours_ranges", [True, False])
def test_a_cancelled_download_goes_on_where_it_stopped(hub, home, honours_ranges):
    def cancel_once_begun(*_):
        if kept_files(home):
            raise Cancelled

    hub.honours_ranges, hub.redirects = honours_ranges, True
    with pytest.raises(Cancelled):
        pretrained.install(NAME, cancel_once_begun)
    (received,) = (path.stat().st_size for path in kept_files(home))
    assert 0 < received < len(hub.content)
    pretrained.install(NAME)
    assert hub.starts == [0, received if honours_ranges else 0]
    assert pretrained.load_weights(NAME)


def test_no_network(hub, home):
    hub.go_away()
    refused(home, "cannot be reached")


def test_offline_mode(hub, home, monkeypatch):
    monkeypatch.setattr(constants, "HF_HUB_OFFLINE", True)
    refused(home, "HF_HUB_OFFLINE")


def test_a_refusing_server(hub, home):
    hub.status = 403
    refused(home, "HTTP error 403")


def test_a_damaged_download(hub, home):
    hub.body = hub.content[:-4] + b"oops"
    refused(home, "arrived damaged")


def test_a_connection_that_keeps_dropping_is_taken_up_while_that_gets_further(hub):
    hub.most, hub.honours_ranges = len(hub.content) // 5, False
    with pytest.raises(UserError, match="broke off"):
        pretrained.install(NAME)
    hub.honours_ranges = True
    pretrained.install(NAME)
    assert pretrained.load_weights(NAME)


def test_too_little_room_is_noticed_before_downloading(hub, home, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    refused(home, "disk is too full")
    assert hub.requests == []


@pytest.mark.parametrize("step", ["soundbrowser.library.encoder.download._receive", "os.fsync"])
def test_a_disk_that_fills_up(hub, home, monkeypatch, step):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(step, full)
    with pytest.raises(UserError, match="disk is full"):
        pretrained.install(NAME)
    assert not pretrained.is_installed(NAME)


def test_a_folder_serves_instead_of_the_network(hub, tmp_path):
    folder = tmp_path / "modèle"
    folder.mkdir()
    with pytest.raises(UserError, match=r"no model\.safetensors"):
        pretrained.install_from_folder(NAME, folder)
    (folder / "model.safetensors").write_bytes(hub.content[:-4] + b"oops")
    with pytest.raises(UserError, match="is not openai/whisper-base"):
        pretrained.install_from_folder(NAME, folder)
    (folder / "model.safetensors").write_bytes(hub.content)
    pretrained.install_from_folder(NAME, folder)
    assert pretrained.load_weights(NAME)
    assert hub.requests == []
    assert [path.name for path in folder.iterdir()] == ["model.safetensors"]


@pytest.mark.parametrize("damage", [lambda b: b[:1000], lambda b: b[:-4] + b"oops"])
def test_damage_on_the_disk_is_noticed_and_can_be_repaired(hub, home, damage):
    with pytest.raises(UserError, match="not installed"):
        pretrained.load_weights(NAME)
    pretrained.install(NAME)
    (path,) = kept_files(home)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(UserError, match="damaged"):
        pretrained.load_weights(NAME)
    pretrained.install(NAME)
    assert pretrained.load_weights(NAME)


def test_only_downloading_imports_the_client():
    code = (
        "import sys; from soundbrowser.library.encoder import pretrained;"
        "pretrained.is_installed('whisper-base'); sys.exit('huggingface_hub' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
