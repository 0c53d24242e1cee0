"""How hard to plan a live policy. A structure with many unlike members or many steps gets less for each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    points: int  # for each phase; at most 128, since a `Stage` numbers them in one byte
    rounds: int  # of Frank-Wolfe iteration
    rounds_kept: int  # the last, for the library
    risk_factors: tuple[float, ...]  # on the price of a failure to the systems
    # The rest is for structures with a price for each campaign.
    quick_points: int  # for comparing sets of dates
    firsts: tuple[float, ...]  # the first date of each regular set that is tried, as a share of the life that is left
    gaps: tuple[float, ...]  # the time between its dates, likewise
    moves: int  # how many changes to the best sets are tried
    date_sets: int  # how many sets are kept
    rounds_for_dates: int


FULL = Effort(
    points=60,
    rounds=25,
    rounds_kept=8,
    risk_factors=(0.2, 0.4, 0.7, 1.4, 2.5, 6),
    quick_points=16,
    firsts=(0, 0.13, 0.27, 0.4, 0.53),
    gaps=(0.07, 0.1, 0.13, 0.2, 0.3, 1),
    moves=80,
    date_sets=5,
    rounds_for_dates=4,
)
MEDIUM = Effort(
    points=24,
    rounds=10,
    rounds_kept=3,
    risk_factors=(0.3, 3),
    quick_points=12,
    firsts=(0, 0.2, 0.4),
    gaps=(0.1, 0.2, 0.35),
    moves=15,
    date_sets=3,
    rounds_for_dates=2,
)
LIGHT = Effort(
    points=12,
    rounds=3,
    rounds_kept=1,
    risk_factors=(3,),
    quick_points=12,
    firsts=(0, 0.25),
    gaps=(0.12, 0.25),
    moves=0,
    date_sets=2,
    rounds_for_dates=1,
)


def effort_for(kinds: int, steps: int, has_constraints: bool) -> Effort:
    """The work of one round grows as the number of kinds times the square of the steps. Constraints double it."""
    work = kinds * steps**2
    if has_constraints:
        work *= 2
    if work <= 3_000:
        return FULL
    return MEDIUM if work <= 30_000 else LIGHT
