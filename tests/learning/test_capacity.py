import random

import pytest
from pytest import approx
from scipy import stats

from tests.learning.search_logs import NOW, figures, searches, weighed
from tests.samples import EX
from usefor_learning.capacity import caveats
from usefor_learning.evidence.tally import Basis
from usefor_learning.inference import chance_of_lead, false_discovery_rates, proportion, weighted_count
from usefor_learning.logs.events import Click, Event


def test_capacity_is_use_times_success():
    cancer = figures(weighed(searches("cancer", 40, 0.25)), "cancer")
    assert (cancer.use.value, cancer.success.value, cancer.capacity.value) == (40, 0.25, 10)
    assert cancer.capacity.low < 10 < cancer.capacity.high


def test_a_session_counts_once_and_succeeds_if_any_of_its_searches_does():
    cancer = figures(weighed(searches("cancer", 500, 0.01, session="one", count=9)), "cancer")
    assert (cancer.searchers, cancer.capacity.value) == (1, 1)


def test_a_click_further_down_counts_more_but_success_never_passes_one():
    index = weighed(searches("cancer", 40, 0.25, position=4), searches("pupils", 40, 0.75, position=50))
    assert figures(index, "cancer").capacity.value == 20
    assert figures(index, "pupils").capacity.value == approx(40)


def test_evidence_halves_in_half_a_year():
    assert figures(weighed(searches("cancer", 40, days_ago=180)), "cancer").capacity.value == 10


def test_the_typed_label_gets_the_credit_also_inside_a_longer_query():
    index = weighed(searches("Cancers among STUDENTS", 10))
    assert {label.text for label in index.capacities} == {"cancer", "students"}


def test_an_ambiguous_label_gets_nothing_until_clicks_tell_its_senses_apart():
    index = weighed(searches("mercury", 30))
    counts = [(c.searchers, index.evidence.tallies[label].withheld) for label, c in index.capacities.items()]
    assert counts == [(0, 30), (0, 30)]

    known = searches("quicksilver", 4, 1, document="tin") + searches("first planet", 4, 1, document="orbit")
    index = weighed(known, searches("mercury", 60, document="orbit"), searches("mercury", 20, document="tin"))
    assert figures(index, "mercury", "planet").searchers == approx(60, abs=1)
    assert figures(index, "mercury", "metal").searchers == approx(20, abs=1)
    assert index.evidence.survey.senses["en", "mercury"][EX + "planet"] == approx(0.75, abs=0.01)


def test_weaker_logs_have_wider_intervals_and_say_so():
    full, summed = weighed(searches("cancer", 60)), weighed(searches("cancer", 60, session=""))
    assert figures(summed, "cancer").capacity.high > figures(full, "cancer").capacity.high
    assert caveats(full.evidence) == []
    assert "no sessions" in caveats(summed.evidence)[0]
    mixed = weighed(searches("cancer", 1), searches("cancer", 1, session="", count=999))
    assert caveats(mixed.evidence)[0].startswith("99% of the searches have no sessions")

    blind = weighed(searches("cancer", 30, None, hits=5), searches("cancer", 10, None, hits=0))
    assert (figures(blind, "cancer").basis, figures(blind, "cancer").success.value) == (Basis.SESSIONS, 0.75)
    assert "no record of clicks" in caveats(blind.evidence)[0]


def test_searches_with_unknown_clicks_do_as_well_as_the_others():
    cancer = figures(weighed(searches("cancer", 40, 0.25), searches("cancer", 400, None)), "cancer")
    assert (cancer.success.value, cancer.capacity.value) == (0.25, 110)


def test_keystrokes_are_not_searches():
    typed = [Event(query, NOW - 9 + n, "s", "en") for n, query in enumerate(["cancer", "cancero", "cancerous"])]
    assert not weighed(typed).capacities


def test_a_query_is_shown_only_once_five_sessions_have_used_it():
    logs = searches("cancer diet", 5), searches("cancer jane roe", 4), searches("cancer of mine", 50, session="one")
    index = weighed(*logs)
    [tally] = index.evidence.tallies.values()
    assert index.samples(tally) == [("cancer diet", 5)]


def test_a_series_is_unfaded_and_has_every_period():
    index = weighed(searches("cancer", 10, days_ago=140), searches("cancer", 20, 1))
    series = index.series(next(iter(index.capacities)))
    assert [period.figures.use.value for period in series] == approx([10, *[0] * 19, 20])
    assert [series[0].figures.success.value, series[-1].figures.success.value] == approx([0.5, 1])


def test_the_interval_holds_the_true_capacity_about_as_often_as_it_claims():
    rng, covered = random.Random(1), 0
    for _ in range(200):
        # Of 60 expected searchers, half would find a result useful, if they looked so far down.
        positions = [rng.choice([1, 2, 4, 9]) for _ in range(300) if rng.random() < 0.2]
        clicks = [(Click("d", p),) * (rng.random() < 0.5 / p**0.5) for p in positions]
        log = [Event("cancer", NOW, f"s{n}", "en", clicks=found) for n, found in enumerate(clicks)]
        capacity = figures(weighed(log), "cancer").capacity
        covered += capacity.low <= 30 <= capacity.high
    assert 186 <= covered < 200


@pytest.mark.parametrize(("part", "whole"), [(1, 9), (30, 50), (12, 12)])
def test_with_unit_weights_the_statistics_are_the_textbook_ones(part, whole):
    wilson = stats.binomtest(part, whole).proportion_ci(method="wilson")
    assert (proportion(part, whole, whole).low, proportion(part, whole, whole).high) == approx(wilson, abs=1e-6)
    assert weighted_count(part, part).low == approx(stats.chi2.ppf(0.025, 2 * part) / 2)
    assert chance_of_lead(part, whole - part, whole, 1) == approx(
        stats.binomtest(part, whole, alternative="greater").pvalue
    )


def test_false_discovery_rates():
    p_values = [0.04, 0.001, 0.9, 0.03, 0.04]
    assert false_discovery_rates(p_values) == approx(stats.false_discovery_control(p_values))
