"""The commands that start a search, and the choice of audio devices."""

from functools import partial

from soundbrowser.audio.playing.devices import input_names, output_names
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.lanes import Lane
from soundbrowser.gui.kit.widgets.dialogs import choose_file, present
from soundbrowser.gui.kit.wording import native_keys
from soundbrowser.gui.shell.menus.devices_dialog import DevicesDialog
from soundbrowser.gui.shell.window import Window


def install(window: Window) -> None:
    session = window.session

    def ask_file(path: str) -> None:
        session.ask_untried(path)
        window.show_view("browse")

    def like_selection() -> None:
        session.ask_like(session.selection)
        window.show_view("browse")

    def between() -> None:
        if len(session.selection) == 2:
            session.ask_like(session.selection, mu=0.5)
            window.show_view("browse")
        else:
            hint = "Select two sounds first: click one, and Ctrl-click the other."
            session.notify(native_keys(hint))

    open_file = partial(choose_file, window, "Find sounds like a file", "", ask_file)
    devices = partial(_choose_devices, window, session.background.lane())
    session.actions.add(
        Command(
            "like", "Sound", "Find Similar", like_selection, "Ctrl+Return", group=10, on_sounds=True
        ),
        Command(
            "between", "Sound", "Between These Two", between, "B", "between", 10, on_sounds=True
        ),
        Command(
            "like-file", "Sound", "Find Sounds Like a File…", open_file, "Ctrl+Shift+O", group=10
        ),
        Command("devices", "Sound", "Audio Devices…", devices, "Ctrl+,", group=90),
    )


def _choose_devices(window: Window, lane: Lane) -> None:
    lane.run(
        lambda _: (output_names(), input_names()),
        lambda names: present(DevicesDialog(window, window.session, *names)),
    )
