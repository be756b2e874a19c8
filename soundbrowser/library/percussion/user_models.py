"""The orchestra/percussion models that the user has trained on a library's classes."""

import re
from pathlib import Path

from soundbrowser.errors import UserError
from soundbrowser.library.basics.locations import data_dir
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.percussion.segments import save_segmenter
from soundbrowser.library.store.store import Store
from soundbrowser.models.percussion.curves import Curves
from soundbrowser.models.percussion.fitting import PaperRecipe
from soundbrowser.progress import Progress, silent

_NAME = re.compile(r"\w[\w ,+()'-]{0,59}")


def own_models() -> list[Path]:
    return sorted((data_dir() / "segmenters").glob("*.json"), key=lambda p: p.stem.casefold())


def own_model_path(name: str) -> Path:
    if not _NAME.fullmatch(name.strip()):
        raise UserError("Name the model with up to 60 letters, digits, spaces and hyphens.")
    return data_dir() / "segmenters" / f"{name.strip()}.json"


def remove_model(path: Path) -> None:
    if path in own_models():
        path.unlink()


def train_on_classes(
    library: Store,
    orchestra_class: int,
    percussion_class: int,
    recipe: PaperRecipe | None,
    path: Path,
    progress: Progress = silent,
) -> list[str]:
    """Writes the model to `path`, and returns notes on the sounds that were left out."""
    from soundbrowser.library.percussion.training import train

    classes = _paths(library, orchestra_class), _paths(library, percussion_class)
    training = train(*classes, recipe=recipe, progress=progress)
    save_segmenter(training.segmenter, path)
    return training.notes


def try_on_classes(
    library: Store,
    orchestra_class: int,
    percussion_class: int,
    rate: int,
    progress: Progress = silent,
) -> Curves:
    from soundbrowser.library.percussion.trials import try_on_files

    classes = _paths(library, orchestra_class), _paths(library, percussion_class)
    return try_on_files(*classes, rate, progress)


def _paths(library: Store, class_id: int) -> list[str]:
    ids = select_ids(library, SoundFilter(class_id=class_id), searchable=True)
    return sorted(sound.path for sound in get_sounds(library, ids))
