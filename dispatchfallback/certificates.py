"""Creates a local certificate authority and a server certificate, so that HTTPS needs no outside service."""

import ipaddress
import ssl
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.x509.oid import ExtendedKeyUsageOID, NameOID
from django.conf import settings
from django.core.management import CommandError

# Every workstation will trust the authority, so it must not be able to sign for other sites on the internet.
# It is limited to these private networks and this machine's own names and addresses.
PRIVATE_NETWORKS = (
    "10.0.0.0/8",
    "172.16.0.0/12",
    "192.168.0.0/16",
    "169.254.0.0/16",
    "127.0.0.0/8",
    "::1/128",
    "fc00::/7",
    "fe80::/10",
)
AUTHORITY_LIFE = timedelta(days=20 * 365)
# Apple devices reject a certificate that lasts over 825 days. The server creates a new one at each start.
CERTIFICATE_LIFE = timedelta(days=820)
Key = ec.EllipticCurvePrivateKey


def authority_file() -> Path:
    return Path(settings.DATA_DIR, "https", "authority.crt")


def fingerprint() -> str:
    certificate = x509.load_pem_x509_certificate(authority_file().read_bytes())
    return certificate.fingerprint(hashes.SHA256()).hex(":").upper()


def check(certificate: Path, key: Path) -> None:
    """Raise CommandError unless the agency's own certificate and key can be loaded."""
    try:
        ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER).load_cert_chain(certificate, key, password=lambda: b"")
    except OSError as error:
        advice = "Provide a PEM certificate followed by its chain, and its PEM key with no passphrase."
        raise CommandError(f"{certificate} and {key} cannot be used ({error.strerror}). {advice}") from error


def generate(names: Sequence[str]) -> tuple[Path, bool]:
    """Create a certificate for `names`.

    Return the path of the file that holds it and its key, and whether a new authority had to be created.
    """
    folder, general_names = authority_file().parent, [_general_name(name) for name in dict.fromkeys(names)]
    folder.mkdir(mode=0o700, exist_ok=True)
    existing = _existing_authority(general_names)
    authority, authority_key = existing or _new_authority(general_names)
    key = ec.generate_private_key(ec.SECP256R1())
    certificate = (
        _builder("dispatchfallback console", authority.subject, key, CERTIFICATE_LIFE)
        .add_extension(x509.SubjectAlternativeName(general_names), False)
        .add_extension(x509.ExtendedKeyUsage([ExtendedKeyUsageOID.SERVER_AUTH]), False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(authority_key.public_key()), False)
        .sign(authority_key, hashes.SHA256())
    )
    _write(folder / "server.pem", certificate.public_bytes(serialization.Encoding.PEM) + _pem(key))
    return folder / "server.pem", existing is None


def _general_name(name: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(name.strip("[]")))
    except ValueError:
        return x509.DNSName(name.lstrip(".").encode("idna").decode().lower())


def _existing_authority(general_names: list[x509.GeneralName]) -> tuple[x509.Certificate, Key] | None:
    """Return the authority that workstations already trust, if it covers these names and is still current."""
    try:
        authority = x509.load_pem_x509_certificate(authority_file().read_bytes())
        key = serialization.load_pem_private_key(authority_file().with_suffix(".key").read_bytes(), None)
    except (OSError, ValueError):
        return None
    permitted = (
        authority.extensions.get_extension_for_class(x509.NameConstraints).value.permitted_subtrees or []
    )
    networks = [ipaddress.ip_network(each.value) for each in permitted if isinstance(each, x509.IPAddress)]
    covers_names = all(
        any(name.value in network for network in networks)
        if isinstance(name, x509.IPAddress)
        else name in permitted
        for name in general_names
    )
    is_current = authority.not_valid_after_utc > datetime.now(UTC) + CERTIFICATE_LIFE
    return (authority, key) if covers_names and is_current and isinstance(key, Key) else None


def _new_authority(general_names: list[x509.GeneralName]) -> tuple[x509.Certificate, Key]:
    key = ec.generate_private_key(ec.SECP256R1())
    addresses = [
        *PRIVATE_NETWORKS,
        *(str(name.value) for name in general_names if isinstance(name, x509.IPAddress)),
    ]
    permitted: list[x509.GeneralName] = [x509.IPAddress(ipaddress.ip_network(each)) for each in addresses]
    permitted += [name for name in general_names if isinstance(name, x509.DNSName)]
    usage = x509.KeyUsage(
        False,
        False,
        False,
        False,
        False,
        key_cert_sign=True,
        crl_sign=True,
        encipher_only=False,
        decipher_only=False,
    )
    authority = (
        _builder(f"dispatchfallback authority {datetime.now(UTC):%Y-%m-%d %H:%M}", None, key, AUTHORITY_LIFE)
        .add_extension(x509.BasicConstraints(ca=True, path_length=0), True)
        .add_extension(x509.NameConstraints(permitted, None), True)
        .add_extension(usage, True)
        .sign(key, hashes.SHA256())
    )
    _write(authority_file().with_suffix(".key"), _pem(key))
    _write(authority_file(), authority.public_bytes(serialization.Encoding.PEM))
    return authority, key


def _builder(name: str, issuer: x509.Name | None, key: Key, life: timedelta) -> x509.CertificateBuilder:
    subject, start = (
        x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, name)]),
        datetime.now(UTC) - timedelta(days=2),
    )
    return x509.CertificateBuilder(
        issuer or subject, subject, key.public_key(), x509.random_serial_number(), start, start + life
    ).add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)


def _pem(key: Key) -> bytes:
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )


def _write(path: Path, content: bytes) -> None:
    path.touch(mode=0o600)
    path.write_bytes(content)
