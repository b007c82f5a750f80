"""An order as a Peppol BIS Order 3 document, in UBL 2.1. See docs/exports.md."""

from django.utils.translation import gettext as _

from foundation.errors import Conflict
from foundation.locales import for_anyone
from procurement.models import PurchaseOrder
from procurement.ubl.content import Content
from procurement.ubl.document import write_order

_PROBLEMS_IN_WORDS = 10


@for_anyone()
def render_ubl(order: PurchaseOrder) -> bytes:
    """Raises a Conflict that names everything which is missing."""
    content = Content(order)
    if content.problems:
        message = _("%s cannot be written as UBL yet.") % order
        raise Conflict("ubl_incomplete", message, content.problems)
    return write_order(content)


def ubl_obstacles(order: PurchaseOrder) -> str:
    """What stops `render_ubl`, in words, or nothing."""
    sentences = [problem.message for problem in Content(order).problems]
    if more := len(sentences[_PROBLEMS_IN_WORDS:]):
        sentences[_PROBLEMS_IN_WORDS:] = [_("There are %d more.") % more]
    return " ".join(sentences)
