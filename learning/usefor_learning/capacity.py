"""Retrieval capacity: how many searchers reach a useful result through a label."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import ceil

from usefor_learning.evidence.gathering import LogEvidence
from usefor_learning.evidence.queries import LabelKey
from usefor_learning.evidence.tally import Basis, Sums, Tally
from usefor_learning.evidence.weights import DAY, HALF_LIFE_DAYS, fading
from usefor_learning.inference import Estimate, proportion, weighted_count

_MAX_PERIODS = 60
_PERIOD_DAYS = (1, 7, 28, 91, 364)
_MONDAY = 4
"""The first one, in days since 1970."""
_MAX_SAMPLES = 5
_NOTABLE_SHARE = 0.05


@dataclass(frozen=True)
class Capacity:
    """`capacity` is `use` times `success`."""

    searchers: float
    use: Estimate
    success: Estimate
    capacity: Estimate
    basis: Basis
    """Of most of its evidence."""


@dataclass(frozen=True)
class Period:
    start: float
    figures: Capacity
    """As they stood then, unfaded."""


class CapacityIndex:
    def __init__(self, evidence: LogEvidence) -> None:
        self.evidence = evidence
        judged = Sums.total(s for t in evidence.tallies.values() for (b, _), s in t.sums.items() if b.has_clicks)
        self._usual_success = judged.successes[0] / judged.use if judged.use else None
        days = evidence.searches_by_day.keys() or [0]
        span = max(days) - min(days) + 1
        self.period_days = next((n for n in _PERIOD_DAYS if span / n <= _MAX_PERIODS), ceil(span / _MAX_PERIODS))
        self._periods = range(self._period_of(min(days)), max(days) + 1, self.period_days)
        self.capacities = {label: self.of(tally) for label, tally in evidence.tallies.items()}

    def of(self, tally: Tally) -> Capacity:
        by_basis = tally.by_basis()
        judged = Sums.total(sums for basis, sums in by_basis.items() if basis.has_clicks)
        unjudged = Sums.total(sums for basis, sums in by_basis.items() if not basis.has_clicks)
        use = weighted_count(judged.use + unjudged.use, judged.use_variance + unjudged.use_variance)
        rate = self._click_rate(judged)
        credit, variance = judged.successes
        # Searches whose clicks are unknown are taken to do as well as the others, if they had any result.
        credit += unjudged.credit * rate.value
        variance += unjudged.credit_variance * rate.value**2 + (unjudged.credit * (rate.high - rate.low) / 4) ** 2
        if self._usual_success is None or not use.value:
            success = proportion(unjudged.reached, unjudged.use, unjudged.trials)
        else:
            success = rate.times((judged.use + unjudged.reached) / use.value)
        basis = max(by_basis, key=lambda basis: by_basis[basis].searchers)
        return Capacity(judged.searchers + unjudged.searchers, use, success, weighted_count(credit, variance), basis)

    def series(self, label: LabelKey) -> list[Period]:
        """Every period of the log, the empty ones too."""
        periods: defaultdict[int, Tally] = defaultdict(Tally)
        for (basis, day), sums in self.evidence.tallies.get(label, Tally()).sums.items():
            periods[self._period_of(day)].sums[basis, day] = _unfaded(sums)
        days = self._periods if self.evidence.searches_by_day else ()
        return [Period(day * DAY, self.of(periods[day])) for day in days]

    def samples(self, tally: Tally) -> list[tuple[str, int]]:
        """The commonest queries that held a label, with how many searchers typed each."""
        return [(self.evidence.spellings[wording], n) for wording, n in tally.wordings.most_common(_MAX_SAMPLES)]

    def _period_of(self, day: int) -> int:
        return day - (day - _MONDAY) % self.period_days

    def _click_rate(self, judged: Sums) -> Estimate:
        if self._usual_success is None:
            return Estimate(1, 1, 1)
        if not judged.use:
            return Estimate(self._usual_success, 0, 1)
        correction = judged.credit / judged.reached if judged.reached else 1
        return proportion(judged.reached, judged.use, judged.trials).times(correction, most=1)


def _unfaded(sums: Sums) -> Sums:
    factor = sums.searchers / sums.use if sums.use else 0
    return replace(
        sums,
        use=sums.searchers,
        use_variance=sums.use_variance * factor**2,
        reached=sums.reached * factor,
        credit=sums.credit * factor,
        credit_variance=sums.credit_variance * factor**2,
    )


def caveats(evidence: LogEvidence) -> list[str]:
    """What a reader must know of the log before trusting its figures."""
    total = evidence.searches.total()
    if not total:
        return ["The log is empty. Add searches with `usefor logs import`."]
    with_clicks = sum(count for basis, count in evidence.searches.items() if basis.has_clicks)
    with_sessions = sum(count for basis, count in evidence.searches.items() if basis.has_sessions)
    age = evidence.now - max(evidence.searches_by_day) * DAY
    found = {
        f"{_part(total - with_sessions, total)} no sessions, so the evidence is weaker: searches are counted instead "
        "of people, and one person or robot may be behind many.": total - with_sessions > total * _NOTABLE_SHARE,
        f"{_part(total - with_clicks, total)} no record of clicks, so the evidence is weaker: it shows what people "
        "type, but not whether they found what they wanted.": total - with_clicks > total * _NOTABLE_SHARE,
        "Every search in the log has a click. If searches without one were left out, success is overstated.": (
            evidence.clicked_searches == total
        ),
        f"The newest search is {age // DAY:,.0f} days old. Evidence halves every {HALF_LIFE_DAYS} days, so little is "
        "left of it.": fading(age) < 1 / 4,
        "No search holds a label of this thesaurus. Check the language of the log.": not evidence.matched_searches,
    }
    return [sentence for sentence, applies in found.items() if applies]


def _part(count: int, total: int) -> str:
    return "The log has" if count == total else f"{min(count / total, 0.99):.0%} of the searches have"
