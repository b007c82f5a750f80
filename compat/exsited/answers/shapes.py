"""The answers' JSON schemas, for the OpenAPI description."""

from foundation.api.fields import Schema

_TEXT = {"type": "string"}
_WHOLE = {"type": "integer"}
_FIGURE = {"type": "number"}
_ANY: Schema = {}
_STAMPS = "created_by created_on last_updated_by last_updated_on uuid version"


def shape(texts: str = "", **others: Schema) -> Schema:
    """An object that always has these fields. Those in `texts` are strings."""
    properties = {**dict.fromkeys(texts.split(), _TEXT), **others}
    return {"type": "object", "properties": properties, "required": list(properties)}


def rows(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def page(name: str, item: Schema) -> Schema:
    pagination = shape("previous_page next_page", records=_WHOLE, limit=_WHOLE, offset=_WHOLE)
    return shape("", **{name: rows(item)}, pagination=pagination)


def in_both_spellings(content: Schema) -> Schema:
    return shape("", **{"purchase-order": content, "purchase_order": content})


def _one_of(*words: str) -> Schema:
    return {**_TEXT, "enum": list(words)}


ERRORS = shape(errors=rows(shape("message code field")))
TOKEN = shape("access_token refresh_token token_type", expires_in=_WHOLE)

_ATTRIBUTES = rows(shape("name value"))
_LOGS = rows(shape("activity description source created_by created_on"))
_TAX = shape("uuid code rate link")
_BILLED = {"type": ["number", "null"], "description": "Null if the key may not see invoices."}

LINE = shape(
    """uuid version op subtotal tax total item_uuid item_id item_name item_description
    item_invoice_note purchase_order_note item_quantity item_order_quantity discount_amount
    discount_percent item_price_tax_exempt tax_exempt_when_sold isTaxExemptWhenSold""",
    item_price_snapshot=shape(
        pricing_rule=shape(
            "uuid version pricing_version price_type price uom warehouse", pricing_level=_ANY
        )
    ),
    item_purchase_tax_configuration=shape("purchase_price_is_tax_inclusive", tax_code=_TAX),
    item_price_tax=_TAX,
    item_accounting_code=shape("cost_of_goods_sold"),
    item_custom_attributes=_ATTRIBUTES,
    rate_option=_ANY,
    item_properties=_ANY,
    item_dimensions=_ANY,
    item_serial_or_batch_number=_ANY,
)
INFORMATION = shape(
    f"""id pending_revision company name display_name description supplier_invoice_id sale_order_id
    origin issue_date due_date expected_completion_date subtotal shipping tax total
    price_tax_inclusive purchase_order_note account_id {_STAMPS}""",
    status=_one_of("ACTIVE", "CANCELLED", "PENDING_APPROVAL", "REJECTED", "DRAFT"),
    currency=shape("uuid name link"),
    account=shape("name type"),
    custom_form=shape("uuid name"),
    custom_attributes=_ATTRIBUTES,
    custom_objects=_ANY,
    kpis=shape(
        "last_reactivated_on last_calcelled_on last_changed_on last_deleted_on issue_date",
        estimated_total=_FIGURE,
        total_expense=_BILLED,
        total_outstanding=_BILLED,
        total_overdue=_BILLED,
        last_invoice_total=_BILLED,
        total_purchase_invoice=_BILLED,
        last_invoice_issue_date={**_BILLED, "type": ["string", "null"]},
    ),
    activity_logs=_LOGS,
)
ORDER = shape(**INFORMATION["properties"], lines=rows(LINE))

INVOICE = shape(
    f"""id note origin issue_date alternate_issue_date due_date alternate_due_date subtotal tax
    total price_tax_inclusive account_id purchase_order_id {_STAMPS}""",
    status=_one_of("ACTIVE", "HELD", "VOIDED"),
    discrepancies=rows(shape("code message")),
    currency=shape("id name", link=shape("rel href")),
    custom_form=shape("uuid name"),
    custom_attributes=_ATTRIBUTES,
    custom_objects=_ANY,
    lines=rows(
        shape(
            """uuid version subtotal tax total accounting_code item_uuid item_id item_name
            item_quantity item_purchase_order_quantity item_uom item_warehouse""",
            item_price_snapshot=shape(pricing_rule=shape("price")),
            item_price_tax=shape("code rate"),
        )
    ),
    kpis=shape(
        """last_payment_date credit_issued last_reactivated_on last_cancelled_on last_amended_on
        voided_on deleted_on""",
        outstanding=_FIGURE,
        overdue=_FIGURE,
        payment_applied=_FIGURE,
        credit_applied=_FIGURE,
    ),
    activity_logs=_LOGS,
)

RECEIPT = shape(
    f"id receipt_status date purchase_order_id tracking_number note {_STAMPS}",
    receipts=rows(shape("line_uuid item_id uom warehouse receipt_quantity receipt_left")),
)

FILE = shape("uuid version name size")
NOTE = shape(f"content {_STAMPS}", files=rows(FILE))
