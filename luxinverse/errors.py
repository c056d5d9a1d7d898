"""Errors whose message is written for the user. Anything else that is raised is a bug."""


class LuxinverseError(Exception):
    """A job cannot be done. The message names the file or object, the place and the cause."""


class InputError(LuxinverseError):
    """A brief, model, photometric file or price list cannot be used as it is."""


class GpuError(LuxinverseError):
    """Hemi-cubes cannot be drawn on this machine."""


class Cancelled(LuxinverseError):
    """The user stopped the job before there was a design to offer."""
