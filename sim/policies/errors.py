"""The error that users see when their policy is at fault."""


class PolicyError(RuntimeError):
    """A policy failed, or gave an illegal answer."""
