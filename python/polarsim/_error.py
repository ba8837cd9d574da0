"""The exception for bad input. Any module may raise it, so this module imports no other."""


class Error(ValueError):
    """Bad input. The message is the command line's."""

    # Tracebacks and pickles name the class by its public home.
    __module__ = "polarsim.errors"
