"""What happens to one member under plans or a policy, as expected numbers."""

from dataclasses import dataclass

from lcc._types import FloatArray

TALLIES = ("inspected", "welded", "ground", "false_calls", "replaced")  # what is counted at a visit
# `down` began the step failed, and `fees` is what the methods themselves cost.
COUNTS = ("failures", "down", *TALLIES, "fees")


@dataclass(frozen=True)
class Events:
    # [row, plan, step]: the counts; then, if the problem has systems, the two sets of rows of `given_factor`
    table: FloatArray

    def count(self, name: str) -> FloatArray:
        return self.table[COUNTS.index(name)]

    @property
    def failures(self) -> FloatArray:
        return self.table[0]

    @property
    def repairs(self) -> FloatArray:
        return self.count("welded") + self.count("ground")

    @property
    def given_factor(self) -> FloatArray:
        """[2, value, plan, step]: the chance of beginning the step out of service, and that of failing in it.

        Each is given for every value of the stress factor that the member shares, or for one if it shares none.
        """
        return self.table[len(COUNTS) :].reshape(2, -1, *self.table.shape[1:])
