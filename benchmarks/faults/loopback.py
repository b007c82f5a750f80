"""Keeping what is started on this machine, and away from any real installation."""

import os
import re
import socket
from contextlib import ExitStack

HOST = "127.0.0.1"

# The S3 client must look nowhere else for an address or for credentials.
SEALED = {
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    "AWS_ACCESS_KEY_ID": "dummy",
    "AWS_SECRET_ACCESS_KEY": "dummy",
    "NO_PROXY": HOST,
    "no_proxy": HOST,
}

_PRODUCT_VARIABLES = re.compile(r"(COUNTERFOIL|CELERY|DJANGO)_|(DATABASE|REDIS|EMAIL)_URL$")


def plain_environment() -> dict[str, str]:
    """This process's environment, without anything that would configure the product."""
    return {name: value for name, value in os.environ.items() if not _PRODUCT_VARIABLES.match(name)}


def reserved_port(until: ExitStack) -> int:
    """A port that a server can listen on, and that Linux gives nobody else while it is down."""
    holder = until.enter_context(socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind((HOST, 0))
    return holder.getsockname()[1]
