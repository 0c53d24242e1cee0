"""Follow cracks across the gaps between their depths, through periods that each have a stress of their own.

Both functions give the ages at each depth, and the same ones. One suits a few cracks, and the other many.
"""

from collections.abc import Callable

import numpy as np

from lcc._types import FloatArray, IntArray


def march_one(age: float, period_ends: list[float], crossing: FloatArray) -> list[float]:
    """`crossing` is [period, gap]: the time to cross a whole gap at that period's stress."""
    ages, period = [age], 0
    for gap in range(crossing.shape[1]):
        share_left = 1.0
        while (arrival := age + share_left * crossing.item(period, gap)) > period_ends[period]:
            share_left -= (period_ends[period] - age) / crossing.item(period, gap)
            age = period_ends[period]
            period += 1
        age = arrival
        ages.append(age)
    return ages


def march_many(
    age: FloatArray, period_ends: FloatArray, gaps: int, crossing: Callable[[IntArray, IntArray, IntArray], FloatArray]
) -> FloatArray:
    """`crossing(crack, period, gap)` is asked only for the gaps and periods that the cracks meet."""
    ages = age[:, None].repeat(gaps + 1, axis=1)
    crack = np.arange(len(age))
    period, gap, share_left = np.zeros_like(crack), np.zeros_like(crack), np.ones(len(age))
    while len(crack):
        time, end = crossing(crack, period, gap), period_ends[crack, period]
        arrival = age + share_left * time
        late = arrival > end
        share_left[late] -= (end - age)[late] / time[late]
        share_left[~late] = 1.0
        period[late] += 1
        gap[~late] += 1
        age = np.minimum(arrival, end)
        ages[crack[~late], gap[~late]] = age[~late]
        going = gap < gaps
        crack, period, gap = crack[going], period[going], gap[going]
        share_left, age = share_left[going], age[going]
    return ages
