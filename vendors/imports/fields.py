"""The columns that describe or name a vendor, and the headers that they go by."""

from django.utils.translation import gettext_lazy as _

from foundation.tabular.fields import Field, Kind

_NAMES = "vendor name, vendor, payee, lieferant, fournisseur, proveedor, fornitore, leverancier"
_CODES = "vendor code, vendor id, vendor number, lieferantennummer, lieferanten nr"

VENDOR = Field("vendor", _("vendor"), Kind.TEXT, _NAMES)
VENDOR_CODE = Field("vendor_code", _("vendor code"), Kind.CODE, _CODES)
CURRENCY = Field(
    "currency",
    _("currency"),
    Kind.CODE,
    "currency code, curr, ccy, cur, währung, waehrung, devise, moneda, valuta",
)

VENDOR_FIELDS = (
    Field("code", _("code"), Kind.CODE, f"{_CODES}, id, number, account code"),
    Field(
        "name", _("name"), Kind.TEXT, f"{_NAMES}, display name, company name, company, firma, nom"
    ),
    Field("legal_name", _("legal name"), Kind.TEXT, "registered name, legal entity"),
    Field("email", _("email"), Kind.TEXT, "email address, vendor email, mail"),
    Field("order_emails", _("order emails"), Kind.TEXT, "order email, po email, orders email"),
    Field("cc_emails", _("copy orders to"), Kind.TEXT, "cc, cc email"),
    Field("phone", _("phone"), Kind.TEXT, "phone number, telephone, tel, telefon, mobile"),
    Field(
        "tax_id",
        _("tax ID"),
        Kind.CODE,
        "vat id, vat number, vat registration number, tax number, gstin, gst number, ein, tin, "
        "abn, vat, ust id, ust idnr",
    ),
    Field("peppol_id", _("Peppol ID"), Kind.CODE, "peppol"),
    CURRENCY,
    Field("tax_code", _("default tax code"), Kind.CODE, "vat code"),
    Field(
        "payment_terms",
        _("payment terms"),
        Kind.TEXT,
        "terms, zahlungsbedingungen, conditions de paiement, condiciones de pago, "
        "condizioni di pagamento, betalingsvoorwaarden",
    ),
    Field("payment_days", _("days to pay"), Kind.NUMBER, "net days, credit days"),
    Field("payment_days_from", _("counted from"), Kind.TEXT, "days from"),
    Field("account_number", _("our account number"), Kind.CODE, "customer number"),
    Field(
        "line1",
        _("street"),
        Kind.TEXT,
        "address line 1, address 1, street, street address, address, straße, adresse",
    ),
    Field("line2", _("address line 2"), Kind.TEXT, "address 2, street 2"),
    Field("city", _("city"), Kind.TEXT, "town, ort, stadt, ville, ciudad"),
    Field("region", _("state or region"), Kind.TEXT, "state, province, county, state province"),
    Field("postal_code", _("postal code"), Kind.CODE, "postcode, zip, zip code, pin code, plz"),
    Field("country", _("country"), Kind.TEXT, "country code, land, pays, pais"),
    Field("contact_name", _("contact"), Kind.TEXT, "contact person, ansprechpartner"),
    Field("contact_email", _("contact's email"), Kind.TEXT),
    Field("contact_phone", _("contact's phone"), Kind.TEXT),
    Field("is_active", _("active"), Kind.YES_NO, "enabled"),
)
