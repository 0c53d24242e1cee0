"""The steps from now to the end of life, with their discounting and the years that they fall in."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lcc._types import FloatArray, Sparse

_AGE_DECIMALS = 10  # ages are rounded, so that three steps of 0.1 years end at 0.3


@dataclass(frozen=True)
class Timeline:
    """The rest of the service life, in equal steps."""

    steps: int  # from now to the end of life
    step: float = 1.0  # years
    discount_rate: float = 0.0  # a year, as a fraction
    past: int = 0  # steps from new to now

    @property
    def now(self) -> float:
        """The structure's present age, in years."""
        return round(self.past * self.step, _AGE_DECIMALS)

    @property
    def span(self) -> float:
        """The years from now to the end of life."""
        return round(self.steps * self.step, _AGE_DECIMALS)

    @cached_property
    def times(self) -> FloatArray:
        """[step]: the age at the end of each step, in years."""
        return np.round(self.step * (self.past + np.arange(1, self.steps + 1)), _AGE_DECIMALS)

    @cached_property
    def discount(self) -> FloatArray:
        """[step]: the present value of 1 paid at the end of each step."""
        return (1 + self.discount_rate) ** -(self.step * np.arange(1, self.steps + 1))

    @property
    def annuity(self) -> float:
        """The present value of 1 paid at the end of each year."""
        if not self.discount_rate:
            return self.span
        return -math.expm1(-self.span * math.log1p(self.discount_rate)) / self.discount_rate

    def by_year(self, by_step: FloatArray) -> FloatArray:
        """Turn amounts by step, as [..., step], into amounts by year. Each is spread evenly over its step."""
        if self.step == 1:
            return by_step
        rows = by_step.reshape(-1, self.steps)
        return (self.into_years @ rows.T).T.reshape(*by_step.shape[:-1], -1)

    def paid_in_years(self, payments: FloatArray) -> FloatArray:
        """Turn payments by step into payments by year. Each falls wholly in the year in which its step ends."""
        ends = self.step * np.arange(1, self.steps + 1)
        year = np.ceil(ends - 1e-9).astype(int) - 1  # the margin keeps a year's last step in it, despite rounding
        return np.bincount(year, payments).astype(float)

    @cached_property
    def into_years(self) -> Sparse:
        """[year, step]: the share of each step that lies in each year."""
        step_edges = np.round(self.step * np.arange(self.steps + 1), _AGE_DECIMALS)
        # These cut the time into pieces that each lie in one step and in one year.
        cuts = np.union1d(step_edges, np.arange(math.ceil(self.span)))
        year = cuts[:-1].astype(int)
        step = np.searchsorted(step_edges, cuts[:-1], side="right") - 1
        share = np.diff(cuts) / np.diff(step_edges)[step]
        return sparse.csr_array((share, (year, step)))
