"""Who orders, who supplies, and where the goods go."""

from foundation.parties.identifiers import compact
from foundation.parties.values import Address, Party
from procurement.models import PurchaseOrder
from procurement.ubl.content import Participant
from procurement.ubl.elements import Element, group, value


def buyer_party(buyer: Participant, order: PurchaseOrder) -> Element | None:
    party, person = buyer.party, order.created_by or order.submitted_by
    vat_id = _vat_id(party)
    email = person.email if person and person.is_active else party.email
    return group(
        "Party",
        value("EndpointID", buyer.endpoint, schemeID=buyer.scheme),
        group("PartyIdentification", value("ID", order.vendor_account_number)),
        group("PartyName", value("Name", party.name)),
        _address("PostalAddress", party.address, party.country),
        group("PartyTaxScheme", value("CompanyID", vat_id), tax_scheme()) if vat_id else None,
        _legal_entity(party),
        group("Contact", value("Telephone", party.phone), value("ElectronicMail", email)),
    )


def seller_party(seller: Participant) -> Element | None:
    party = seller.party
    return group(
        "Party",
        value("EndpointID", seller.endpoint, schemeID=seller.scheme),
        group("PartyName", value("Name", party.name)),
        _address("PostalAddress", party.address),
        _legal_entity(party),
        group("Contact", value("Telephone", party.phone), value("ElectronicMail", party.email)),
    )


def delivery(order: PurchaseOrder) -> Element | None:
    contact = group(
        "Contact", value("Name", order.delivery_contact), value("Telephone", order.delivery_phone)
    )
    recipient = None
    if order.ship_to or contact is not None:
        names = [order.issuer.legal_name, order.ship_to.name if order.ship_to else ""]
        name = ", ".join(dict.fromkeys(filter(None, names)))
        recipient = group("DeliveryParty", group("PartyName", value("Name", name)), contact)

    return group(
        "Delivery",
        group("DeliveryLocation", _address("Address", order.ship_to)),
        group("RequestedDeliveryPeriod", value("EndDate", order.delivery_date)),
        recipient,
    )


def tax_scheme() -> Element | None:
    return group("TaxScheme", value("ID", "VAT"))


def _address(name: str, address: Address | None, country: str = "") -> Element | None:
    if address is None or not (country := address.country or country):
        return None
    return group(
        name,
        value("StreetName", address.line1),
        value("AdditionalStreetName", address.line2),
        value("CityName", address.city),
        value("PostalZone", address.postal_code),
        value("CountrySubentity", address.region),
        group("AddressLine", value("Line", address.line3)),
        group("Country", value("IdentificationCode", country)),
    )


def _legal_entity(party: Party) -> Element | None:
    other_id = next((each for each in party.tax_ids if compact(each) != _vat_id(party)), "")
    return group(
        "PartyLegalEntity",
        value("RegistrationName", party.legal_name),
        value("CompanyID", other_id),
    )


def _vat_id(party: Party) -> str:
    """Peppol takes as a VAT ID only one that begins with its country."""
    prefix = "EL" if party.country == "GR" else party.country
    return next((each for each in map(compact, party.tax_ids) if each[:2] == prefix), "")
