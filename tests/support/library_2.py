"""Makes `fixtures/library-2.sqlite`. Once format 2 is released, that file is never made again."""

import os
import tempfile
from pathlib import Path

from soundbrowser.library.contents.filters import SoundFilter
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import corrections, labels, review, tagging
from soundbrowser.library.organising.saved_searches import save_search
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store
from tests.support.folders import small_folder, write
from tests.support.producer import loop, note

FIXTURE = Path(__file__).parents[1] / "fixtures" / "library-2.sqlite"
CORRECTED = {"loop": False, "tempo": 90.5, "key": "Gbm", "root": "E1"}
CORRECTED |= {"loudness": -14.0, "brightness": 800.0}
EVERY_FILTER = SoundFilter(
    "is:oneshot -hiss",
    **{"directory": "tone", "kind": "pad", "tag": "warm", "only_kind": "pad", "loop": False},
    **{"slowest": 180, "fastest": 182, "half_and_double": True, "key": "A", "compatible": True},
    **{"root": "E", "quietest": -20, "loudest": -10, "darkest": 500, "brightest": 900},
)


def folder_2(path):
    small_folder(path, each=2)
    write(path / "Pack/Beat 120bpm.wav", loop(120))
    write(path / "Pack/Bass.wav", note(40))
    return path


def _mark(library, folder):
    def at(*names):
        return [find_sound(library, folder / f"{name}.wav").id for name in names]

    def class_of(name):
        return find_sound(library, folder / f"{name}.wav").class_id

    labels.set_class(library, at("thump/thump_1"), "Kick")
    labels.set_class(library, at("thump/thump_0"), "")
    labels.rename_classes(library, [class_of("hiss/hiss_0")], "Noise")
    labels.set_favourite(library, at("hiss/hiss_1"), True)
    labels.set_kind(library, at("tone/tone_0"), "pad")
    labels.set_kind(library, at("thump/thump_1"), "kick")
    labels.set_kind(library, at("Pack/Bass"), "")
    labels.set_place(library, [class_of("Pack/Bass")], True)
    labels.set_place(library, [class_of("tone/tone_0")], False)
    tagging.add_tag(library, at("tone/tone_0", "thump/thump_1"), "warm")
    tagging.add_tag(library, at("tone/tone_0"), "Été, =1")
    corrections.correct(library, at("tone/tone_0"), CORRECTED)
    corrections.correct(library, at("Pack/Bass"), {"root": ""})
    corrections.scale_tempo(library, at("Pack/Beat 120bpm"), 0.5)
    save_search(library, "Every filter", EVERY_FILTER)
    proposal = review.Proposal(at("thump/thump_0")[0], NO_CLASS, class_of("hiss/hiss_0"), 1)
    review.dismiss(library, [proposal])
    library.set_setting("search/method", "nn")
    (folder / "thump/thump_1.wav").rename(folder / "thump/moved.wav")


def main():
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["SOUNDBROWSER_HOME"] = temporary
        folder = folder_2(Path(temporary) / "sounds")
        with Store() as library:
            index(library, [folder])
            _mark(library, folder)
            index(library)
            library.database.execute(
                "UPDATE folders SET path = ?, volume = NULL, on_volume = NULL", (b"/sounds",)
            )
            FIXTURE.unlink(missing_ok=True)
            library.database.execute("VACUUM INTO ?", (str(FIXTURE),))


if __name__ == "__main__":
    main()
