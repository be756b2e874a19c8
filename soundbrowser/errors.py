"""The errors that users are meant to see."""


class UserError(Exception):
    """Something the user can put right. The message is one line that names the cause."""


class UnreadableSound(UserError):
    """A file that cannot be decoded. The message is the reason, without the path."""


class Cancelled(Exception):
    """The user stopped a job, or a newer request replaced it."""
