"""The errors that popmatch raises on purpose. Each message is written for the user."""


class PopmatchError(Exception):
    """The base of every error below."""


class InputError(PopmatchError, ValueError):
    """A file, an instance or an argument is wrong. The message names the place and the cause."""


class MatchingError(InputError):
    """A matching does not fit its instance, or is not popular where it has to be."""


class LimitError(InputError):
    """The input is larger than a documented limit."""


class MethodError(PopmatchError, ValueError):
    """The chosen method is not defined for this kind of instance."""


class CostError(PopmatchError):
    """The work was refused or abandoned because it would take too much time or memory."""
