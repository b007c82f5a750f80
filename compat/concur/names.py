"""The format's name for each field of ours."""

from procurement.models import OrderLine

FORMAT = "concur"

HEADER_TEXTS = {
    "ID": "external_id",
    "Name": "title",
    "Description": "description",
    "LedgerCode": "ledger_code",
    "PurchaseRequestNumber": "reference",
    "RequestedBy": "requested_by",
    "VendorAccountNumber": "vendor_account_number",
    "PoVendorTaxId": "stated_tax_id",
    "ProvincialTaxId": "stated_provincial_tax_id",
    "ShippingDescription": "delivery_instructions",
    "ShippingMethodKey": "shipping_method",
    "ShippingTermsKey": "shipping_terms",
    "CurrencyCode": "currency",
}
HEADER_VALUES = {
    "OrderDate": "order_date",
    "NeededByDate": "needed_by",
    "RequestedDeliveryDate": "delivery_date",
    "DiscountPercentage": "early_discount_percent",
}
HEADER_CODES = {
    "VendorCode": "vendor",
    "VendorAddressCode": "vendor_address",
    "PolicyExternalID": "custom_form",
}
# Each is days or words on the wire, and both here.
TERMS = {
    "PaymentTerms": ("payment_terms", "payment_days"),
    "DiscountTerms": ("discount_terms", "early_discount_days"),
}
ADDRESSES = {"BillToAddress": "bill_to", "ShipToAddress": "ship_to"}
ADDRESS_PARTS = {
    "ExternalID": "code",
    "Name": "name",
    "Address1": "line1",
    "Address2": "line2",
    "Address3": "line3",
    "City": "city",
    "StateProvince": "region",
    "PostalCode": "postal_code",
    "CountryCode": "country",
}

LINE_TEXTS = {
    "ExternalID": "external_id",
    "Description": "description",
    "SupplierPartID": "part_number",
    "UnitOfMeasureCode": "unit",
    "ExpenseType": "expense_type",
    "AccountCode": "account_code",
    "RequestedBy": "requested_by",
}
LINE_VALUES = {
    "Quantity": "quantity",
    "UnitPrice": "unit_price",
    "RequestedDeliveryDate": "delivery_date",
}

# These change nothing about an order, and are kept only to be given back.
KEPT_ON_THE_HEADER = ("ReceiptType", "IsTest", "IsChangeOrder")
KEPT_ON_A_LINE = ("LineNumber", "CreateDate")
KEPT_ON_AN_ALLOCATION = ("GrossAmount", "Percentage")


def external_id(line: OrderLine) -> str:
    return line.external_id.strip() or str(line.pk)
