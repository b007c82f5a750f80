"""What the format calls our fields and values."""

from procurement.models import Kind, Matching, Status

ORDER_FIELDS = {
    "poNumber": "number",
    "poDate": "order_date",
    "poType": "kind",
    "matchingType": "matching",
    "vendorId": "vendor",
    "description": "description",
    "currency": "currency",
    "paymentTerms": "payment_terms",
    "deliveryDate": "delivery_date",
    "termsAndConditions": "terms_and_conditions",
    "additionalNotes": "supplier_note",
}

KINDS = {"GOODS": Kind.GOODS, "SERVICES": Kind.SERVICES}
MATCHINGS = {"TWO_WAY": Matching.TWO_WAY, "THREE_WAY": Matching.THREE_WAY}
STATES: dict[str, str] = {
    Status.DRAFT: "DRAFTED",
    Status.PENDING_APPROVAL: "PENDING",
    Status.REJECTED: "DECLINED",
    Status.APPROVED: "APPROVED",
    Status.ORDERED: "APPROVED",
    Status.CLOSED: "CLOSED",
    Status.CANCELLED: "ARCHIVED",
}

# For pointing at the request when a service finds a problem.
ORDER_NAMES = {
    **{ours: theirs for theirs, ours in ORDER_FIELDS.items()},
    "company": "gstin",
    "lines": "lineItems",
}
LINE_NAMES = {
    "description": "identifier",
    "order_line": "identifier",
    "unit_price": "rate",
    "sku": "skuCode",
    "item_code": "skuCode",
}
RECEIPT_NAMES = {"number": "grnNumber", "received_on": "receivedDate", "lines": "lineItems"}
SKU_NAMES = {"code": "itemCode", "standard_price": "rate", "commodity_code": "hsnSac"}
