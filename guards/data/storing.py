"""Making the stored company: the demo, and work that is left unfinished.

This runs on the code of the release that is being recorded, and never again for that release.
"""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, time, timedelta
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any
from unittest.mock import patch
from zipfile import ZipFile

import time_machine
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from django.conf import settings
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test import override_settings
from PIL import Image
from pypdf import PdfWriter

from counterfoil.demo import fill_demo
from foundation.audit.authors import Door
from guards.data import fixture
from guards.data.answers import read_company
from guards.data.client import API, Broken, Program, accepted, ask_exsited_for_tokens, run_due_jobs
from organization.access import Actor
from organization.models import User
from organization.services.invitations import invite_user

ADMIN, BUYER, AUDITOR = "admin@example.com", "buyer@example.com", "auditor@example.com"
PASSWORD = "demo data, not a secret"

_ORDERS = f"{API}purchase-orders/"
_MAIL_IN_MEMORY = "django.core.mail.backends.locmem.EmailBackend"


def store_company(stored: str, day: str) -> None:
    folder = Path(stored)
    start = datetime.combine(date.fromisoformat(day), time(15), UTC)
    moment = start + timedelta(hours=1)

    with time_machine.travel(start), override_settings(EMAIL_BACKEND=_MAIL_IN_MEMORY):
        call_command("migrate", verbosity=0)
        with _small_files():
            fill_demo(password=PASSWORD)
        left_open = _leave_work_open(moment)

    with time_machine.travel(moment, tick=False):
        answers = read_company(Program(left_open.api_key))
        call_command("verify")
        _back_up(folder / fixture.BACKUP)

    _copy_data_dir(folder / fixture.DATA_DIR)
    (folder / fixture.ANSWERS).write_text(json.dumps(answers))
    left_open.write(folder)


@contextmanager
def _small_files() -> Iterator[None]:
    """Each real PDF would add 20 KB of fonts that no compression shares, and the logo 140 KB."""
    blank_page, logo = BytesIO(), BytesIO()
    writer = PdfWriter()
    writer.add_blank_page(612, 792)
    writer.write(blank_page)
    Image.new("RGB", (240, 64), "navy").save(logo, "PNG")
    logo.seek(0)

    with (
        patch("procurement.services.documents.render_order", return_value=blank_page.getvalue()),
        patch("counterfoil.demo.company.draw_logo", return_value=logo),
    ):
        yield


def _leave_work_open(moment: datetime) -> fixture.LeftOpen:
    api_key, buyer_key = _new_key(ADMIN), _new_key(BUYER)
    admin, buyer = Program(api_key), Program(buyer_key)
    tokens = ask_exsited_for_tokens(BUYER, buyer_key, grant_type="client_credentials")

    request = {"data": _order("Sent twice", 1), "headers": {"Idempotency-Key": "sent-twice"}}
    repeatable = buyer.post(_ORDERS, request["data"], headers=request["headers"])

    linked = _submitted(buyer, "For the supplier to confirm", 2)
    supplier_link = _mailed_link("/supplier/")

    newcomer = User(email="new@example.com", name="Noor Aziz", roles=["buyer"])
    invite_user(newcomer, actor=Actor(User.objects.get(email=ADMIN), Door.PAGES))
    invitation_link = _mailed_link("/accounts/")

    authenticator_secret = generate_totp_secret()
    TOTP.activate(User.objects.get(email=AUDITOR), authenticator_secret)

    with _small_files():
        waiting = _submitted(buyer, "Waiting for approval", 40)
        amended = _waiting_amendment(buyer)
        held = _held_invoice(buyer, admin)
        run_due_jobs()

    # Last, because no job may run after these.
    unsent = _submitted(buyer, "Not emailed yet", 3)
    waiting_import = _waiting_import(admin)

    return fixture.LeftOpen(
        moment=moment.isoformat(),
        api_key=api_key,
        buyer_email=BUYER,
        buyer_key=buyer_key,
        exsited_refresh_token=tokens["refresh_token"],
        repeatable_request=request,
        repeatable_order=repeatable["id"],
        email=AUDITOR,
        password=PASSWORD,
        authenticator_secret=authenticator_secret,
        invitation_link=invitation_link,
        supplier_link=supplier_link,
        linked_order=_address_of(linked),
        waiting_order=_address_of(waiting),
        amended_order=_address_of(amended),
        amended_total="1600.00",
        held_invoice=f"{API}invoices/{held['id']}/",
        unsent_order=_address_of(unsent),
        unsent_number=unsent["number"],
        unsent_to=unsent["supplier_emails"][0],
        waiting_import=waiting_import,
    )


def _new_key(email: str) -> str:
    output = StringIO()
    call_command("add_api_key", email, stdout=output)
    return output.getvalue().strip()


def _line(description: str, quantity: int, price: str) -> dict[str, Any]:
    halves = [{"cost_center": code, "percent": "50"} for code in ("PROD", "SHIP")]
    return {
        "description": description,
        "quantity": quantity,
        "unit_price": price,
        "tax_code": "EXEMPT",
        "allocations": halves,
    }


def _order(title: str, quantity: int) -> dict[str, Any]:
    """The demo asks for approval from 1,000 dollars, which is 20 of these."""
    lines = [_line("Repair stand", quantity, "50.00")]
    return {"vendor": "KESTREL", "title": title, "cost_center": "PROD", "lines": lines}


def _submitted(buyer: Program, title: str, quantity: int) -> Any:
    draft = buyer.post(_ORDERS, _order(title, quantity))
    return buyer.post(f"{_address_of(draft)}submit/")


def _waiting_amendment(buyer: Program) -> Any:
    order = _submitted(buyer, "Waiting for its amendment", 10)
    run_due_jobs()

    lines = [{"id": order["lines"][0]["id"], "quantity": 30}, _line("Clamp", 10, "10.00")]
    return buyer.post(f"{_address_of(order)}amend/", {"reason": "A second shift", "lines": lines})


def _held_invoice(buyer: Program, payables: Program) -> Any:
    order = _submitted(buyer, "Billed before it arrived", 4)
    invoice = {
        "order": order["id"],
        "number": "EARLY-1",
        "issue_date": order["order_date"],
        "lines": [{"order_line": order["lines"][0]["id"], "quantity": 4, "unit_price": "50.00"}],
    }
    return payables.post(f"{API}invoices/", invoice)


def _waiting_import(admin: Program) -> str:
    file = SimpleUploadedFile("vendors.csv", b"code,name\nLATE,Latecomer Tools\n")
    upload = accepted(admin.client.post(f"{API}imports/vendors/", {"file": file})).json()
    return f"{API}imports/vendors/{upload['id']}/"


def _address_of(order: Any) -> str:
    return f"{_ORDERS}{order['id']}/"


def _mailed_link(prefix: str) -> str:
    """Send what is queued, and take the link's path from the email, as its reader would."""
    mail.outbox = []
    run_due_jobs()
    for message in mail.outbox:
        if found := re.search(rf"{re.escape(settings.BASE_URL)}({prefix}\S+)", str(message.body)):
            return found[1]
    raise Broken(f"No email has a link to {prefix}.")


def _back_up(target: Path) -> None:
    """The same members, not deflated, so that they compress together with the other copies."""
    original = settings.DATA_DIR / fixture.BACKUP
    call_command("backup", original)
    with ZipFile(original) as deflated, ZipFile(target, "w") as plain:
        for name in deflated.namelist():
            plain.writestr(name, deflated.read(name))


def _copy_data_dir(target: Path) -> None:
    for folder in ("files", "keys"):
        shutil.copytree(settings.DATA_DIR / folder, target / folder)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(target / fixture.SQLITE)])
