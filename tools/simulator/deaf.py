"""The other story behind a request that defies a reject: the UE never heard it, and conforms to 5.5.3.2.6 b and c."""

from enum import IntEnum

from .ue import MAX_ATTEMPTS, NORMAL, T3411


class Fit(IntEnum):
    NO = 0
    BORDERLINE = 1  # It depends on the margin that a timer is given.
    YES = 2


def margin(seconds: float) -> float:
    """What the plugin allows on a timer by default."""
    return max(2, 0.02 * seconds)


class DeafUe:
    """The values that the attempt counter of such a UE may have, for as long as its retries come when they are due."""

    def __init__(self, t3402: int, sees_radio: bool) -> None:
        self.t3402 = t3402
        self.sees_radio = sees_radio  # A UE's log shows the release, and each attempt that fails on the radio.
        self.counters = {1: Fit.YES}

    def _waits(self, counter: int) -> list[tuple[int, int]]:
        """Each time that may pass between a failure and the next request seen, and the counter once that fails too."""
        unseen_failures = range(1 if self.sees_radio else MAX_ATTEMPTS - counter + 1)
        return [(unseen * T3411 + T3411, counter + unseen + 1) if counter + unseen < MAX_ATTEMPTS
                else (unseen * T3411 + self.t3402, 1) for unseen in unseen_failures]

    def retry(self, since_request: float, since_release: float) -> Fit:
        """Whether the UE could have sent this retry. The failure came at the release, or at any time within T3430."""
        longest, shortest = (since_release,) * 2 if self.sees_radio else (since_request, since_request - NORMAL.t3430)
        counters: dict[int, Fit] = {}
        for counter, so_far in self.counters.items():
            for unseen, (wait, following) in enumerate(self._waits(counter)):
                error = max(wait - longest, shortest - wait)
                fit = Fit.YES if error < 0.5 else Fit.BORDERLINE if error < margin(wait) + 1.5 else Fit.NO
                if unseen:  # These fit only if the radio did not fail as well.
                    fit = min(fit, Fit.BORDERLINE)
                elif abs(since_request - NORMAL.t3430 - wait) < margin(wait) + 1.5:  # The UE may not heed a release.
                    fit = max(fit, Fit.BORDERLINE)
                counters[following] = max(min(fit, so_far), counters.get(following, Fit.NO))
        self.counters = {counter: fit for counter, fit in counters.items() if fit}
        return max(counters.values(), default=Fit.NO)

    def act_before_retry(self, since_request: float) -> Fit:
        """Whether the UE could have done something that need not wait for T3411, with no retry seen before it."""
        overdue = since_request - NORMAL.t3430 - T3411
        if not self.counters or self.sees_radio and overdue > 0:
            return Fit.NO
        if overdue < 0:
            return Fit.BORDERLINE if self.sees_radio else Fit.YES
        return Fit.BORDERLINE if overdue < (MAX_ATTEMPTS - 2) * T3411 + margin(T3411) + 1.5 else Fit.NO
