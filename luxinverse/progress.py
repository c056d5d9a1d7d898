"""How a running job tells its caller where it is, and learns that it should stop."""


class Progress:
    """Reports to nobody and never stops. The panel and the command line override both methods."""

    def report(self, stage: str, fraction: float, best_watts: float | None = None) -> None:
        """`fraction` is of the whole job; `best_watts` is of the best design that meets the limits so far."""

    def stop_requested(self) -> bool:
        """Polled often. Once true, the job returns its best design yet, or raises `Cancelled`."""
        return False
