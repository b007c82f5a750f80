"""The columns of a file of orders or of lines, and the headers that they go by."""

from django.utils.translation import gettext_lazy as _

from foundation.tabular.fields import Field, Kind
from vendors.imports.fields import CURRENCY, VENDOR, VENDOR_CODE

NUMBER = Field(
    "number",
    _("order number"),
    Kind.CODE,
    "po number, purchase order number, order number, po, purchase order, order, po id, order id, "
    "po ref, po reference, order ref, order reference, document number, doc number, "
    "purchasing document, transaction number, bestellnummer, bestell nr, bestellung, "
    "numero de commande, commande, numero de pedido, pedido",
)

# Every row of an order has the same value in these, or none.
ORDER_FIELDS = (
    NUMBER,
    Field(
        "order_date",
        _("order date"),
        Kind.DATE,
        "po date, purchase order date, date ordered, ordered on, date of order, date, issue date, "
        "document date, transaction date, created, created on, created date, creation date, "
        "approved date, bestelldatum, datum, date de commande, fecha, data",
    ),
    VENDOR,
    VENDOR_CODE,
    CURRENCY,
    Field("title", _("title"), Kind.TEXT, "order title, subject"),
    Field("reference", _("our reference"), Kind.TEXT, "ref, our ref, requisition number"),
    Field(
        "vendor_reference", _("vendor's reference"), Kind.TEXT, "vendor ref, quote, quote number"
    ),
    Field("requested_by", _("requested by"), Kind.TEXT, "requester, requestor, requisitioner"),
    Field("payment_terms", _("payment terms"), Kind.TEXT, "terms, zahlungsbedingungen"),
    Field("due_date", _("payment due"), Kind.DATE, "payment due date"),
    Field("ship_to", _("ship-to code"), Kind.CODE),
    Field("shipping_cost", _("shipping cost"), Kind.MONEY, "shipping, freight, carriage"),
    Field("prices_include_tax", _("prices include tax"), Kind.YES_NO, "tax inclusive"),
    Field("supplier_note", _("note to the supplier"), Kind.PROSE, "order note, order notes"),
    Field("external_id", _("external ID"), Kind.CODE),
    Field("custom_form", _("custom form"), Kind.CODE),
    Field("custom_attributes", _("custom attributes"), Kind.PROSE, "custom fields"),
)

LINE_FIELDS = (
    Field(
        "sku",
        _("SKU or item code"),
        Kind.CODE,
        "sku code, item code, item number, item id, product code, product number, product id, "
        "stock code, article number, material number, item, code, article, material, "
        "artikelnummer, artikel nr, artikel",
    ),
    Field(
        "description",
        _("description"),
        Kind.PROSE,
        "item description, line description, product description, item name, product name, "
        "product, details, particulars, short text, name, beschreibung, bezeichnung, designation, "
        "descripcion, descrizione, omschrijving",
    ),
    Field(
        "quantity",
        _("quantity"),
        Kind.NUMBER,
        "quantity ordered, ordered quantity, order quantity, ordered, qnty, menge, anzahl, "
        "quantite, cantidad, quantita, aantal",
    ),
    Field(
        "unit",
        _("unit"),
        Kind.TEXT,
        "uom, unit of measure, units, einheit, unite, unidad, eenheid",
    ),
    Field(
        "unit_price",
        _("unit price"),
        Kind.MONEY,
        "price, unit cost, price per unit, price each, cost per unit, unit rate, net price, rate, "
        "cost, einzelpreis, preis, stückpreis, prix unitaire, prix, precio unitario, precio, "
        "prezzo, prijs",
    ),
    Field("discount_percent", _("discount %"), Kind.PERCENT, "disc %, discount pct, rabatt %"),
    Field("discount_amount", _("discount amount"), Kind.MONEY),
    Field(
        "amount",
        _("amount"),
        Kind.MONEY,
        "line amount, net amount, line total, line value, net value, net, extended price, "
        "ext price, extended cost, subtotal, total price, total cost, total amount, total, value, "
        "ap amount, betrag, gesamtpreis, montant, importe, importo, bedrag",
    ),
    Field("tax_code", _("tax code"), Kind.CODE, "vat code, gst code, steuerschlüssel"),
    Field("stated_tax", _("tax amount"), Kind.MONEY, "tax amount, vat amount, gst amount"),
    Field(
        "part_number",
        _("vendor's part number"),
        Kind.CODE,
        "vendor part number, vendor item, vendor item number, vendor sku, catalog number, part",
    ),
    Field(
        "delivery_date",
        _("delivery date"),
        Kind.DATE,
        "deliver by, expected date, required by, required date, promised date, liefertermin, "
        "lieferdatum",
    ),
    Field("cost_center", _("cost center"), Kind.CODE, "cost center code, kostenstelle"),
    Field("warehouse", _("warehouse"), Kind.CODE, "warehouse code"),
    Field("account_code", _("account code"), Kind.CODE, "gl account, gl code, nominal code"),
    Field("expense_type", _("expense type"), Kind.TEXT),
    Field("note", _("line note"), Kind.PROSE, "line note, line notes"),
    Field("line_attributes", _("line attributes"), Kind.PROSE, "line custom fields"),
)

WHAT = ("description", "sku", "amount", "unit_price")
