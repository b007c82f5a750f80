"""A client of the Concur format, and messages for it to send."""

from lxml import etree

from tests.support.api import Api, ok

ORDERS = "/compat/concur/api/v3.0/invoice/purchaseorders"
RECEIPTS = "/compat/concur/api/v3.0/invoice/purchaseorderreceipts"
XML = "application/xml"
NUMBER = "ERP-7001"


class Concur(Api):
    def __init__(self, key, scheme="OAuth"):
        super().__init__(key, scheme)

    def save(self, message):
        return succeeded(self.post(ORDERS, message))

    def fail(self, message):
        return failed(self.post(ORDERS, message))

    def order(self, reference=NUMBER):
        return self.read(f"{ORDERS}/{reference}")

    def receive(self, **fields):
        return self.put(RECEIPTS, receipt(**fields))


def succeeded(response):
    result = ok(response)
    assert result["Status"] == "SUCCESS", result
    return result


def failed(response, status=200):
    """The code, the field and the line of what must be a failure."""
    result = ok(response, status)
    assert result["Status"] == "FAILURE" and result["ErrorMessage"], result
    return int(result["ErrorCode"]), result.get("FieldCode"), result.get("LineItemExternalID")


def address(**fields):
    defaults = {
        "ExternalID": "DOCK",
        "Address1": "12 Mill Road",
        "City": "Dayton",
        "StateProvince": "OH",
        "PostalCode": "45402",
        "CountryCode": "US",
    }
    return _merged(defaults, fields)


def item(**fields):
    defaults = {
        "ExternalID": "A",
        "LineNumber": "1",
        "Description": "Pallet wrap",
        "ExpenseType": "Packaging",
        "Quantity": "10",
        "UnitPrice": "12.00",
    }
    return _merged(defaults, fields)


def message(*items, **fields):
    """Here and in its parts, a field that is given as None is left out."""
    defaults = {
        "PurchaseOrderNumber": NUMBER,
        "PolicyExternalID": "PO",
        "CurrencyCode": "USD",
        "OrderDate": "2025-03-04",
        "VendorCode": "ACME",
        "VendorAddressCode": "MAIN",
        "BillToAddress": address(ExternalID="HQ"),
        "ShipToAddress": address(),
        "LineItem": list(items or [item()]),
    }
    return _merged(defaults, fields)


def receipt(**fields):
    defaults = {"PurchaseOrderNumber": NUMBER, "LineItemExternalID": "A", "IsReceived": "true"}
    return _merged(defaults, fields)


def everything():
    """An order with every field filled, each written as it is shown."""

    def custom(level, count):
        return {f"Custom{number}": f"{level} {number}" for number in range(1, count + 1)}

    allocations = [
        {"Amount": "90.00", "Percentage": "75", "GrossAmount": "97.20", **custom("first", 20)},
        {"Amount": "30.00", "Percentage": "25", "GrossAmount": "30.00", **custom("second", 20)},
    ]
    wrap = item(
        LineNumber="10",
        SupplierPartID="PW-500",
        UnitOfMeasureCode="roll",
        Tax="9.60",
        AmountWithoutVat="120.00",
        IsReceiptRequired="true",
        PurchaseOrderReceiptType="QUANTITY_RECEIPT",
        RequestedBy="Stores",
        RequestedDeliveryDate="2025-03-18",
        CreateDate="2025-03-01",
        Allocation=allocations,
        **custom("line", 20),
    )
    fitting = item(
        ExternalID="B",
        LineNumber="20",
        Description="Fitting <on site> & “testing”",
        ExpenseType=None,
        AccountCode="6100",
        Quantity="1.5",
        UnitPrice="40.005",
        Tax="0.00",
        AmountWithoutVat="60.01",
        IsReceiptRequired="false",
        PurchaseOrderReceiptType="NONE",
    )
    parts = {"Address2": "Building 2", "Address3": "Floor 3", "State": "Ohio"}
    return message(
        wrap,
        fitting,
        ID="erp:55812",
        Status="Transmitted",
        Name="Spring packaging",
        Description="For the new line",
        LedgerCode="GL1",
        PurchaseRequestNumber="PR-88",
        RequestedBy="Operations",
        NeededByDate="2025-03-25",
        RequestedDeliveryDate="2025-03-20",
        VendorAccountNumber="C-4410",
        PoVendorTaxId="12-3456789",
        ProvincialTaxId="PST-1234-5678",
        PaymentTerms="30",
        DiscountTerms="10",
        DiscountPercentage="2.5",
        BillToAddress=address(ExternalID="HQ", Name="Accounts", **parts),
        ShipToAddress=address(Name="Goods in", **parts),
        ShippingDescription="By road, tail lift needed",
        ShippingMethodKey="ROAD",
        ShippingTermsKey="DAP",
        Shipping="15.00",
        Tax="10.80",
        AmountWithoutVat="180.01",
        ReceiptType="NONE",
        IsTest="N",
        IsChangeOrder=False,
        **custom("header", 24),
    )


def as_xml(values, root="PurchaseOrder"):
    def add(parent, name, value):
        for row in value if isinstance(value, list) else [value]:
            child = etree.SubElement(parent, name)
            if isinstance(row, dict):
                for field in row.items():
                    add(child, *field)
            else:
                child.text = str(row).lower() if isinstance(row, bool) else row

    holder = etree.Element("holder")
    add(holder, root, values)
    return etree.tostring(holder[0])


def xml_of(response, status=200):
    assert response.status_code == status, response.content
    assert response["Content-Type"] == f"{XML}; charset=utf-8"
    return etree.fromstring(response.content)


def _merged(defaults, fields):
    return {name: value for name, value in {**defaults, **fields}.items() if value is not None}
