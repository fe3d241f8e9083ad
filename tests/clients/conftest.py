"""The clients' tests change nothing, so those of a file share one server."""

import pytest

from tests.harness import Services, serving


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    services = Services(tmp_path_factory.mktemp("clients"), max_request_bytes=100_000)
    services.import_demo()
    return services


@pytest.fixture(scope="module")
def server(services):
    with serving(services) as running:
        yield running
