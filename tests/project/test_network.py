import http.client
import ssl
import subprocess

import pytest
from cryptography import x509
from websockets.exceptions import ConnectionClosed

from dispatchfallback import certificates
from dispatchfallback.core import limits
from tests.support.services import find_program
from tests.support.site import ROOT, next_frame


def over_https(server, authority, path="/healthz"):
    connection = http.client.HTTPSConnection(
        "127.0.0.1", server.port, context=ssl.create_default_context(cafile=authority)
    )
    try:
        connection.request("GET", path)
        return connection.getresponse().read()
    finally:
        connection.close()


def test_https_with_a_generated_authority_that_outlasts_a_restart_or_with_the_agencys_own(site):
    authority = site.folder / "https/authority.crt"
    server = site.serve("--https")
    trusted = authority.read_bytes()
    assert over_https(server, authority, "/trust/authority.crt") == trusted
    fingerprint = server.output.split("fingerprint: ")[1].split()[0]
    assert fingerprint.encode() in over_https(server, authority, "/trust/")
    assert over_https(site.serve("--https"), authority) == b'{"status": "ok"}'
    assert authority.read_bytes() == trusted
    own = site.folder.parent / "own.pem"
    own.write_bytes((site.folder / "https/server.pem").read_bytes() + trusted)
    assert over_https(site.serve("--cert", own), authority) == b'{"status": "ok"}'
    assert "cannot be used" in site.run("serve", "--cert", authority, fails=True).stderr


def test_the_authority_can_vouch_for_nothing_on_the_internet(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    assert certificates.generate(["localhost", "console.test", "127.0.0.1"])[1]
    assert not certificates.generate(["console.test", "[::1]"])[1]
    authority = x509.load_pem_x509_certificate(certificates.authority_file().read_bytes())
    permitted = authority.extensions.get_extension_for_class(x509.NameConstraints).value.permitted_subtrees
    assert all(each.value in ("localhost", "console.test") or each.value.is_private for each in permitted)
    assert certificates.generate(["another.test"])[1]


def test_a_shared_address_is_announced_with_a_qr_code_and_a_warning(site):
    # The name stands for the dispatch center's network, and the server still listens on loopback alone.
    script = (
        "from dispatchfallback import cli, hosts; hosts.names_for = lambda host: ['console.test']; cli.main()"
    )
    site.environment["PYTHONPATH"] = str(ROOT)
    output = site.serve(program=[site.program[0], "-c", script]).output
    assert all(text in output for text in ("http://console.test:", "█", "plain HTTP"))
    site.environment["DISPATCHFALLBACK_ALLOWED_HOSTS"] = "*"
    assert "wildcard" in site.run("serve", fails=True).stderr


def test_limits_on_size_refuse_clearly(server):
    for size, limit in ((300 << 10, "256 KB"), (limits.MAX_REQUEST_BYTES + 1, "52 MB")):
        status, answer = server.request("/api/v1/actions", b" " * size)
        assert (status, limit in answer["errors"]["body"][0]) == (413, True)


def test_revoking_a_token_closes_its_socket(site, server):
    with server.socket(user="dispatcher") as socket:
        assert site.run("token", "dispatcher", "--revoke").stdout == b"Tokens revoked: 1.\n"
        with pytest.raises(ConnectionClosed):
            next_frame(socket, lambda frame: False)
    assert server.request("/api/v1/journal", user="dispatcher")[0] == 401


def test_the_compose_file_is_valid_and_has_no_default_secret():
    def check(**environment):
        command = [find_program("docker-compose"), "-f", ROOT / "docker-compose.yml", "config"]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    given = {"DATABASE_PASSWORD": "a", "SECRET_KEY": "b", "CONSOLE_HOST": "console.test"}
    result = check(**given)
    assert result.returncode == 0, result.stderr
    assert (result.stdout.count("healthcheck:"), result.stdout.count("10001")) == (5, 2)
    for name in given:
        assert f"Put {name} in .env" in check(**given | {name: ""}).stderr
