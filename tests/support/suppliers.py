"""A supplier, who has nothing but its emails and a browser."""

import re
from urllib.parse import urlsplit

from tests.support.office import run_jobs

ACME = "orders@acme.example"


def link_in(text):
    """The path of the supplier's page, if the email names one."""
    found = re.search(r"^http\S+/supplier/\S+", text, re.MULTILINE)
    return urlsplit(found[0]).path if found else None


def latest_link(smtp, address=ACME):
    run_jobs()
    return link_in(smtp.inbox(address)[-1].text)
