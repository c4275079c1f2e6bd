"""Connecting only to addresses on the public internet."""

import socket
import time
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network

from django.conf import settings

_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Special-purpose ranges that `is_global` accepts in some versions of Python.
_SPECIAL = tuple(map(ip_network, ("192.0.0.0/24", "192.88.99.0/24", "2002::/16", "3fff::/20")))


class PrivateAddressError(OSError):
    pass


def is_public(text: str) -> bool:
    address = ip_address(text)
    if isinstance(address, IPv6Address):
        if address.ipv4_mapped or address in _NAT64:
            address = IPv4Address(address.packed[-4:])
        elif address not in _GLOBAL_UNICAST:
            return False
    special = address.is_multicast or any(address in network for network in _SPECIAL)
    return address.is_global and not special


def connect(host: str, port: int, deadline: float) -> socket.socket:
    """The name is resolved once, so the address that is checked is the one that is used."""
    found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
    if not settings.WEBHOOKS_ALLOW_PRIVATE_ADDRESSES:
        for *_, address in found:
            if not is_public(str(address[0])):
                raise PrivateAddressError(
                    f"{host} is not a public address. To allow it, set "
                    "WEBHOOKS_ALLOW_PRIVATE_ADDRESSES."
                )
    failure: OSError = TimeoutError()
    for position, (family, kind, protocol, _, address) in enumerate(found):
        if (left := deadline - time.monotonic()) <= 0:
            break
        connection = None
        try:
            connection = socket.socket(family, kind, protocol)
            # An address that never answers leaves time for the next.
            connection.settimeout(left if position == len(found) - 1 else left / 2)
            connection.connect(address)
        except OSError as error:
            failure = error
            if connection:
                connection.close()
        else:
            connection.settimeout(left)
            return connection
    raise failure
