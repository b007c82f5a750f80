from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """Each proxy appends whom it heard from. Whatever stands before that, the client made up."""
    peer = request.META.get("REMOTE_ADDR", "")
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    if not 0 < settings.PROXY_COUNT <= len(hops):
        return peer

    hop = hops[-settings.PROXY_COUNT].strip()
    # Some proxies add the port, as in 192.0.2.1:4711 or [2001:db8::1]:4711.
    for text in (hop, hop.rpartition(":")[0].strip("[]")):
        try:
            return str(ip_address(text))
        except ValueError:
            continue
    return peer
