"""Whether an invoice asks for its money at an account that two people have confirmed."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from foundation.parties.banks import spaced_account
from invoices.models import Code, Discrepancy, Invoice
from vendors.models import AccountState, BankAccount


def payee_discrepancies(invoice: Invoice) -> Iterator[Discrepancy]:
    """A vendor that never had an account on file has none to differ from."""
    if not invoice.bank_accounts or invoice.vendor is None or invoice.is_credit:
        return

    on_file = list(BankAccount.objects.filter(vendor=invoice.vendor))
    active = [each for each in on_file if each.state == AccountState.ACTIVE]
    known = {text for each in active for text in (each.number, each.bank_code + each.number)}
    # An impostor can add an account and leave the true one standing, so each must be known.
    unknown = [number for number in invoice.bank_accounts if number not in known]
    if on_file and unknown:
        actual = ", ".join(map(spaced_account, unknown))
        # The sentence may be forwarded to an impostor, so it does not give the right account away.
        message = _("It asks for payment to %s, which is not a confirmed account of the vendor.")
        expected = ", ".join(f"…{each.number[-4:]}" for each in active)
        yield Discrepancy(Code.BANK_ACCOUNT, message % actual, expected, actual, invoice.amount_due)
