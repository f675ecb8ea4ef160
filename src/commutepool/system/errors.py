"""The errors that a user can act on. Each message names the place, the cause and the remedy."""


class CommutepoolError(Exception):
    """The base of every error that commutepool raises on purpose."""

    exit_status = 2


class InputError(CommutepoolError, ValueError):
    """A file, a row or an option cannot be used as given."""


class ServiceError(CommutepoolError):
    """A routing server, a geocoder or a cluster failed."""

    exit_status = 3


class BrokenPlanError(CommutepoolError):
    """A plan breaks a rule, so it is not written."""

    exit_status = 1
