"""Errors that the user can act on. Each is shown as one sentence, never as a traceback."""


class BathtubError(Exception):
    """The work could not be done."""

    exit_status = 1


class UsageError(BathtubError):
    """A wrong call or a wrong setting."""

    exit_status = 2


class FileRefused(BathtubError):
    """A file cannot be read without guessing. It is raised with the fact and, if there is one, the remedy."""

    def __str__(self) -> str:
        return " ".join(filter(None, self.args))
