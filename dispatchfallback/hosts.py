"""The names by which browsers can reach a listening address."""

import socket

import ifaddr

WILDCARD_ADDRESSES = ("0.0.0.0", "::")


def names_for(host: str) -> list[str]:
    """Return the names for `host` as they are written in a URL, most likely first. DNS is not used."""
    if host not in WILDCARD_ADDRESSES:
        return [f"[{host}]" if ":" in host else host]
    addresses = [ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips]
    names = [ip if isinstance(ip, str) else f"[{ip[0]}]" for ip in addresses]
    usable = [name for name in names if name.startswith("[") == (host == "::")]
    usable.sort(key=lambda name: name.startswith(("127.", "169.254.", "[::1]", "[fe80")))
    return [*usable, socket.gethostname().lower()]


def is_loopback(name: str) -> bool:
    return name in ("localhost", "[::1]") or name.startswith("127.")
