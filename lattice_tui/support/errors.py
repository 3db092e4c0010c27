"""Everything that the package raises or warns with."""

import os


class LatticeError(Exception):
    """The base of the package's errors. Its message is written for the user."""


class InputError(LatticeError, ValueError):
    """Bad input, or a question outside the range of a theory. It is a `ValueError`.

    Parameters
    ----------
    message : str
        The cause, for the user.
    field : str, optional
        The keyword at fault, if one is.
    """

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class ConvergenceError(LatticeError, RuntimeError):
    """A solver did not reach its tolerance, so there is no result."""


class StorageError(LatticeError, OSError):
    """A file could not be written. What it held before is intact."""


class BusyError(Exception):
    """A lock is taken. `rival` describes the job that has it, and is None for another program."""

    def __init__(self, rival: str | None) -> None:
        super().__init__(rival)
        self.rival = rival


class LatticeWarning(UserWarning):
    """A result exists, but may not mean what it seems to."""


def reason(error: OSError) -> str:
    return (os.strerror(error.errno) if error.errno else str(error)).lower()
