"""`usefor serve` as a process: settings, ports, TLS, signals, workers and replicas."""

import os
import re
import signal
import ssl
import threading
from contextlib import ExitStack

import grpc
import pytest
import trustme

from tests.harness import Command, Services, eventually, server_process, serving
from usefor import InvalidInputError, NotFoundError, StorageError, UnavailableError
from usefor_client import Client
from usefor_proto.v1.catalog_pb2 import RemoveThesaurusRequest
from usefor_proto.v1.normalize_pb2 import NormalizeRequest
from usefor_proto.v1.thesaurus_service_pb2_grpc import ThesaurusServiceStub
from usefor_server.access import ANONYMOUS
from usefor_server.follower import dedicate
from usefor_server.settings import Settings


def test_flags_beat_the_environment_which_beats_the_file(tmp_path, monkeypatch):
    (tmp_path / "usefor.toml").write_text('\ufeffgrpc-port = 1\nhttp_port = 1\nworkers = 3\nallowed_hosts = ["a"]')
    monkeypatch.setenv("USEFOR_GRPC_PORT", "2")
    monkeypatch.setenv("USEFOR_HTTP_PORT", "2")
    settings = Settings.load(data_dir=tmp_path, http_port=3, workers=None)
    assert (settings.workers, settings.grpc_port, settings.http_port, settings.allowed_hosts) == (3, 2, 3, ("a",))
    assert settings.host == "127.0.0.1"


@pytest.mark.parametrize(
    ("toml", "words"),
    [
        ("grpc_prot = 1", "Did you mean grpc_port"),
        ('workers = "many"', "will not do"),
        ("workers = 0", "too small"),
        ("http_port = 70000", "0 to 65535"),
        ("host = ", "not valid TOML"),
        ('tls_cert = "a.pem"', "--tls-key"),
    ],
)
def test_a_bad_setting_is_named(tmp_path, toml, words):
    (tmp_path / "usefor.toml").write_text(toml)
    with pytest.raises(InvalidInputError, match=words):
        Settings.load(data_dir=tmp_path)


def test_a_strange_host_name_is_refused(server):
    with server.http() as http:
        assert http.get("/anything", headers={"Host": "rebound.example"}).status_code == 400
        assert http.get("/healthz", headers={"Host": "probe.example"}).status_code == 200


def test_tls_on_both_ports_with_client_certificates(tmp_path):
    authority = trustme.CA()
    paths = {name: str(tmp_path / f"{name}.pem") for name in ("ca", "both")}
    authority.cert_pem.write_to_path(paths["ca"])
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(paths["both"])
    services = Services(tmp_path / "data", tls_cert=paths["both"], tls_key=paths["both"], tls_client_ca=paths["ca"])
    services.import_demo()
    with serving(services) as server:
        with server.client(ca_cert=paths["ca"], client_cert=paths["both"], client_key=paths["both"]) as client:
            assert client.normalize("demo", "hematíes").normalized_text == "eritrocitos"
        for options in ({}, {"ca_cert": paths["ca"]}):
            with server.client(retries=0, **options) as client, pytest.raises(UnavailableError):
                client.list_thesauri()
        context = ssl.create_default_context(cafile=paths["ca"])
        context.load_cert_chain(paths["both"])
        with server.http(verify=context) as http:
            assert http.get("/healthz").status_code == 200


def test_sigterm_lets_a_call_under_way_finish(services):
    terminated = threading.Event()

    def documents():
        yield NormalizeRequest(thesaurus="demo", text="agua")
        terminated.wait(60)
        yield NormalizeRequest(thesaurus="demo", text="hematíes")

    with server_process(services.data_dir) as server, grpc.insecure_channel(server.grpc_address) as channel:
        answers = ThesaurusServiceStub(channel).NormalizeStream(documents())
        next(answers)
        server.process.send_signal(signal.SIGTERM)
        eventually(lambda: "Stopping" in server.log.read_text())
        terminated.set()
        assert [answer.normalized_text for answer in answers] == ["eritrocitos"]
        assert server.process.wait(60) == 0


@pytest.mark.slow
def test_workers_share_a_port_sum_their_metrics_and_are_replaced(services, usefor):
    def workers():
        return re.findall(r"Worker \d+ is process (\d+)", server.log.read_text())

    with server_process(services.data_dir, "--workers", 2) as server, server.client(connections=16) as client:
        port = server.grpc_address.rpartition(":")[2]
        assert "--grpc-port" in usefor.error("serve", "--grpc-port", port, "--http-port", 0, "--workers", 2)
        for _ in range(48):
            client.normalize("demo", "agua")
        with server.http() as http:
            assert 'usefor_calls_total{rpc="Normalize",status="OK"} 48' in http.get("/metrics").text
        assert len(list(services.data_dir.glob("run/*/metrics/counter_*"))) == 2

        os.kill(int(workers()[0]), signal.SIGKILL)
        assert all(client.normalize("demo", "agua").mentions for _ in range(48))
        eventually(lambda: len(workers()) == 3)
        services.import_turtle("demo", ':a skos:prefLabel "agua"@es .')
        eventually(lambda: {client.normalize("demo", "agua").version for _ in range(32)} == {2})
    assert server.process.returncode == 0


@pytest.mark.slow
def test_replicas_follow_and_any_one_of_three_servers_can_be_killed(services, tmp_path):
    token = services.administrator_token()
    services.import_demo("secret", private=True)
    services.app.catalog.attach(services.app.catalog.entries()["demo"], "senses", "es", b"{}", {})
    folders = [services.data_dir, tmp_path / "one", tmp_path / "two"]

    with ExitStack() as running:

        def start(place, port=0):
            follow = ["--follow", servers[0].grpc_address, "--token", token] if place else []
            return running.enter_context(server_process(folders[place], "--grpc-port", port, *follow))

        def version_at(server):
            with server.client() as client:
                return {thesaurus.name: thesaurus.version for thesaurus in client.list_thesauri()}.get("demo")

        servers = [start(0)]
        servers += [start(1), start(2)]
        spread = running.enter_context(Client([server.grpc_address for server in servers]))
        for place in range(3):
            eventually(lambda place=place: all(version_at(server) == place + 1 for server in servers))
            servers[place].process.kill()
            servers[place].process.wait()
            assert {spread.normalize("demo", "agua").version for _ in range(30)} == {place + 1}
            services.import_turtle("demo", f':a skos:prefLabel "agua"@es, "v{place}"@en .')
            servers[place] = start(place, servers[place].grpc_address.rpartition(":")[2])

        with servers[1].client() as anonymous, servers[1].client(token=token) as administrator:
            with pytest.raises(NotFoundError):
                anonymous.normalize("secret", "agua")
            assert administrator.normalize("secret", "agua").mentions
            with pytest.raises(StorageError, match="read-only replica"):
                administrator.call("RemoveThesaurus", RemoveThesaurusRequest(thesaurus="demo"))
    assert len(list(folders[1].glob("files/*.senses"))) == 1


def test_a_folder_with_data_of_its_own_cannot_become_a_replica(usefor):
    flags = ["--grpc-port", 0, "--http-port", 0, "--follow", "127.0.0.1:1", "--token", "x"]
    assert "empty --data-dir" in usefor.error("serve", *flags)


def test_a_taken_port_is_refused_with_the_remedy(server, tmp_path):
    port = server.grpc_address.rpartition(":")[2]
    assert "--grpc-port" in Command(tmp_path / "other").error("serve", "--grpc-port", port, "--http-port", 0)


def test_a_replica_that_has_copied_nothing_is_unavailable(tmp_path):
    dedicate(Services(tmp_path).app.folder, "127.0.0.1:1")
    with pytest.raises(UnavailableError, match="copied nothing"):
        Services(tmp_path).Normalize(thesaurus="demo", text="agua")
    # Not an error of the document alone, or a client would not take it to another server.
    with pytest.raises(UnavailableError, match="copied nothing"):
        list(Services(tmp_path).app.call("NormalizeStream", [NormalizeRequest(thesaurus="demo")], ANONYMOUS))
