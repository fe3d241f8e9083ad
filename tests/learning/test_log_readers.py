import gzip
import io
import json
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.samples import shared_file
from usefor import InvalidInputError, LimitError
from usefor_learning.logs.events import BadEventError, Click, Event
from usefor_learning.logs.reader import LogOptions
from usefor_learning.logs.reading import READERS, LogFile
from usefor_learning.logs.solr import words_of
from usefor_learning.logs.values import seconds_of

NOON = datetime(2025, 3, 31, 12, tzinfo=UTC).timestamp()


def read(content, **options):
    file = LogFile(io.BytesIO(content.encode() if isinstance(content, str) else content), "log", LogOptions(**options))
    return list(file.events()), file


def lines(*records):
    return "\n".join(map(json.dumps, records))


def solr(parameters, outcome="hits=4 status=0 QTime=1", second=0):
    return (
        f"2025-03-31 12:00:{second:02}.000 INFO  (q-1) o.a.s.c.S.Request path=/select params={{{parameters}}} {outcome}"
    )


def access(target, client="10.0.0.1", agent="Firefox", status=200):
    return f'{client} - - [31/Mar/2025:14:00:00 +0200] "GET {target} HTTP/1.1" {status} 512 "-" "{agent}"'


@pytest.mark.parametrize("save", [str.encode, lambda t: t.encode("utf-16"), lambda t: gzip.compress(t.encode())])
def test_json_lines(save):
    full = {"query": " lluvia  ácida", "time": "2025-03-31T12:00:00Z", "session": 7, "language": "ES", "hits": 0}
    events, file = read(save(lines(full | {"count": 2, "clicks": [{"document": "d", "position": 3}]}, {"query": "x"})))
    assert file.format == "jsonl"
    assert events == [Event("lluvia ácida", NOON, "7", "es", 0, 2, (Click("d", 3),)), Event("x")]


def test_bad_lines_are_named_without_quoting_them():
    bad = [{"hits": 3}, {"query": "secret", "count": -1}, {"query": "secret" * 200}, {"query": "secret", "time": "x"}]
    events, file = read("{broken\n\n" + lines(*bad, {"query": "secret", "clicks": 3}, [1], {"query": "good"}))
    assert [event.query for event in events] == ["good"]
    assert [line.number for line in file.bad_lines] == [1, 3, 4, 5, 6, 7, 8]
    assert not any("secret" in line.problem for line in file.bad_lines)


def test_only_the_first_bad_lines_are_kept():
    _, file = read('{"query": "a"}\n' + "{\n" * 500)
    assert (file.bad_count, len(file.bad_lines)) == (500, 100)


@pytest.mark.parametrize(
    "text",
    [
        *("2025-03-31T12:00:00", "2025-03-31T14:00:00.000+0200", "2025/3/31 12:00", "31.03.2025 12:00:00 UTC"),
        *("31/Mar/2025:12:00:00 +0000", int(NOON), int(NOON * 1000), str(NOON), "45747.5", "31 Mar 2025 12:00"),
    ],
)
def test_times(text):
    assert seconds_of(text) == NOON


def test_a_date_that_can_be_read_in_two_ways_needs_its_format():
    with pytest.raises(BadEventError, match="--time-format"):
        seconds_of("01/02/2025")
    assert seconds_of("31/03/2025 12:00", "%d/%m/%Y %H:%M") == NOON


def test_table_of_events():
    events, _ = read(
        "Report\n\nDate;Time;Session ID;Search term;Document;Rank\n2025-03-31;12:00;a;rain;d;2\n;;b;snow;;"
    )
    assert events == [Event("rain", NOON, "a", clicks=(Click("d", 2),)), Event("snow", session="b", clicks=())]


def test_table_of_totals():
    events, _ = read('query,searches,clicks,position\nrain,"1,200",200,"1,5"')
    assert events == [Event("rain", count=200, clicks=(Click("", 1.5),)), Event("rain", count=1000, clicks=())]
    assert read("query,count\nrain,3")[0] == [Event("rain", count=3)]
    assert read("was,oft\nrain,3", columns={"Was": "query", "oft": "count"})[0] == [Event("rain", count=3)]


def test_a_list_of_queries_needs_only_a_header():
    assert [event.query for event in read("query\nacid rain\nrain, snow\n")[0]] == ["acid rain", "rain, snow"]


def test_a_stray_quotation_mark_swallows_no_row():
    events, _ = read('query,count\n"acid rain,1\nsnow,2\n12" record,3\n"two\nlines",4\n')
    assert [(e.query, e.count) for e in events] == [('"acid rain', 1), ("snow", 2), ('12" record', 3), ("two lines", 4)]


def test_ubi_in_bulk_format():
    def action(name, ordinal, **more):
        attributes = {"object": {"object_id": "d"}, "position": {"ordinal": ordinal}}
        return {"action_name": name, "query_id": "q", "client_id": "c", "event_attributes": attributes} | more

    query = {"user_query": "rain", "query_id": "q", "client_id": "c", "query_response_hit_ids": ["d"]}
    events, file = read(lines({"index": {}}, query, action("impression", 0, user_query="rain"), action("click", 1)))
    assert (file.format, file.bad_count) == ("ubi", 0)
    assert events == [
        Event("rain", session="c", hits=1, clicks=(), search_id="q"),
        Event("", session="c", clicks=(Click("d", 2),), search_id="q"),
    ]


def test_solr_counts_each_search_once():
    others = [solr("q=*:*"), solr("q=snow&start=10"), solr("q=snow&isShard=true"), "2025-03-31 12:00:00 INFO started"]
    log = [solr("q=text:c%C3%A1ncer&fq=a:b"), solr("q=text:c%C3%A1ncer&rows=0"), *others, solr("q=snow")[:-30]]
    events, file = read("\n".join(log))
    assert events == [Event("cáncer", NOON, hits=4)]
    assert (file.skipped_count, file.bad_count) == (5, 1)


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ('{!edismax}title:("acid rain")^2 OR text:(acid rain)', "acid rain"),
        ("+rain AND year:[1990 TO *] -snow NOT type:book", "rain"),
        (r"covid\-19 vaccin*", "covid-19 vaccin"),
    ],
)
def test_solr_syntax_is_taken_off(query, words):
    assert words_of(query) == words


def test_access_log():
    log = [
        access("/find?term=lluvia+%E1cida&page=1"),
        access("/find?term=snow", client="10.0.0.2"),
        *(access("/find?term=x", agent="Googlebot/2.1"), access("/find?term=x", status=404), access("/style.css")),
    ]
    events, _ = read("\n".join(log), parameter="term")
    assert [(event.query, event.time) for event in events] == [("lluvia ácida", NOON), ("snow", NOON)]
    assert events[0].session != events[1].session
    with pytest.raises(InvalidInputError, match=r"--parameter.*term"):
        read("\n".join(log))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"just some words\nand more", "not a log"),
        (b'{"text": "a"}', "line 1, there is no query"),
        (gzip.compress(b'{"query": "a"}\n' * 999)[:-12], "damaged"),
    ],
)
def test_a_file_that_is_no_log_is_refused(content, message):
    with pytest.raises(InvalidInputError, match=message):
        read(content)


def test_the_limit_holds_for_what_a_file_unpacks_to():
    content = io.BytesIO(gzip.compress(b'{"query": "a"}\n' * 9_999))
    with pytest.raises(LimitError):
        list(LogFile(content, "log", LogOptions(), limit=50_000).events())


_FIELDS = "query time count hits clicks session user_query action_name event_attributes position ordinal query_id"
_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5) | st.just("click"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(_FIELDS.split()), inner, max_size=4),
    max_leaves=8,
)


@given(st.sampled_from(sorted(READERS)), st.lists(_VALUES.map(json.dumps) | st.text(max_size=30), max_size=6))
def test_any_line_is_read_or_named(name, junk):
    sound = {"jsonl": '{"query":"a"}', "ubi": '{"user_query":"a"}', "solr": solr("q=a"), "access": access("/?q=a")}
    events, _ = read("\n".join([sound.get(name, "query,time,count\na,,"), *junk]), format=name)
    assert events[0].query == "a"


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("football-clicks.csv", "csv"),
        ("oria-popular.csv", "csv"),
        ("solr-requests.log", "solr"),
        ("ubi-sample.ndjson.gz", "ubi"),
    ],
)
def test_real_logs_have_no_bad_line(name, kind):
    _, file = read(shared_file(f"data/logs/{name}").read_bytes())
    assert (file.format, file.bad_lines) == (kind, [])


@pytest.mark.parametrize(
    "table",
    [
        "date,year,month,query\n2025-03-31 12:00,2025,March,rain",
        "Date,Time,Query\n2025-03-31,12:00 PM,rain",
        "fecha;hora;consulta\n2025-03-31;12:00:00;rain",
        'created_at,query\n"Mon, 31 Mar 2025 12:00:00 GMT",rain',
    ],
)
def test_times_as_tables_give_them(table):
    assert read(table)[0] == [Event("rain", NOON)]


def test_totals_under_spelled_out_headers():
    assert read("Search Term,Number of searches,Search results\nrain,50,0")[0] == [Event("rain", hits=0, count=50)]


def test_a_table_says_which_columns_it_used():
    _, file = read("Who,Search term,Keyword,Searches,Campus,\nana,rain,wet,40,north,", columns={"who": "session"})
    assert file.remarks() == [
        'Columns: "Who" as session, "Search term" as query, "Searches" as count',
        'Columns not used: "Keyword", "Campus". Say what one holds with --column HEADER=MEANING',
        "With their counts, the events stand for 40 searches",
    ]
    assert read("query,user\nrain,someone", columns={"user": "ignore"})[1].remarks() == ['Columns: "query" as query']


def test_json_lines_say_which_fields_were_not_used():
    assert read(lines({"Query": "rain", "user": "someone"}, {"query": "snow", "ts": 1}))[1].remarks() == [
        'Fields not used: "ts", "user"'
    ]
    assert read(lines({"query": "rain", "session_id": "someone"}))[1].remarks() == []
    assert "Not all UTF-8" in read('{"query": "cáncer"}'.encode("cp1252"))[1].remarks()[0]


@pytest.mark.parametrize(
    ("content", "options", "flag"),
    [
        ('{"query": "a", "who": 1}', {"columns": {"who": "session"}}, "--column"),
        ("q\na", {"parameter": "s"}, "--param"),
    ],
)
def test_an_option_of_another_format_is_refused(content, options, flag):
    with pytest.raises(InvalidInputError, match=flag):
        read(content, **options)


def test_a_column_option_that_names_no_header_is_refused():
    with pytest.raises(InvalidInputError, match='--column names "vistor"'):
        read("query,who\nrain,a", columns={"vistor": "session"})
