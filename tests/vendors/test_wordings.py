"""Payment terms that were written in words."""

from datetime import date
from decimal import Decimal

import pytest

from foundation.parties.terms import Terms, read_terms
from vendors.models import Vendor

MONTH, NEXT_MONTH = "end_of_month", "end_of_next_month"
SKONTO = Terms(30, discount_percent=Decimal(2), discount_days=14)

WORDINGS = {
    Terms(30): [
        *("Net 30", "NET30", "n/30", "Net 30 days", "30 days net", "30 days", "Net-30"),
        *("Payable within 30 days of the invoice date.", "30 days from receipt of invoice"),
        *("30 Tage netto", "Zahlbar innerhalb von 30 Tagen ohne Abzug", "30 Tage rein netto"),
        *("30 jours nets", "Paiement à 30 jours", "30 días", "Pago a 30 días fecha factura"),
        *("30 giorni data fattura", "30 gg d.f.", "Betaling binnen 30 dagen", "30 dagen netto"),
    ],
    Terms(0): [
        *("Due on receipt", "due upon receipt", "Immediately", "Net 0", "Sofort ohne Abzug"),
        *("Zahlbar sofort nach Erhalt", "À réception de facture", "Comptant", "Al contado"),
        *("Rimessa diretta", "Per direct"),
    ],
    Terms(0, MONTH): ["End of month", "EOM", "Zum Monatsende", "Fin de mois", "Fine mese"],
    Terms(30, MONTH): [
        *("30 days end of month", "Net 30 EOM", "EOM + 30", "30 days after the end of the month"),
        *("30 Tage nach Monatsende", "30 jours fin de mois", "30 días fin de mes"),
        *("30 gg d.f. f.m.", "30 dagen einde maand"),
    ],
    Terms(20, MONTH): ["20th of the following month", "Bis zum 20. des Folgemonats"],
    Terms(0, NEXT_MONTH): [
        *("End of next month", "End of the month following", "Ende des Folgemonats"),
        *("Fin du mois suivant", "Fin del mes siguiente", "Fine mese successivo"),
        "Einde volgende maand",
    ],
    SKONTO: [
        *("2/14 net 30", "2/14, n/30", "2% 14 Net 30", "2%/14 net 30", "2/14/net 30"),
        *("2% 14 days, net 30 days", "Net 30 days; 2% off within 14 days"),
        *("14 Tage 2% Skonto, 30 Tage netto", "30 Tage netto, 14 Tage 2 % Skonto"),
        "2% Skonto bei Zahlung innerhalb von 14 Tagen, sonst 30 Tage netto",
        *("2 % d'escompte sous 14 jours, net 30 jours", "2% de descuento a 14 días, neto 30 días"),
        *("Sconto 2% entro 14 giorni, netto 30 giorni", "30 dagen, 2% korting binnen 14 dagen"),
    ],
    Terms(45, discount_percent=Decimal("1.5"), discount_days=10): [
        *("1.5/10 net 45", "10 Tage 1,5% Skonto, 45 Tage netto"),
    ],
    Terms(discount_percent=Decimal(2), discount_days=10): ["2/10", "2% off within 10 days"],
}
NOT_GUESSED = [
    *("", "30", "As agreed", "Half on order, half with the report", "Cash on delivery"),
    *("Vorkasse", "30/60", "30/60/90 days", "30-60 days", "50% in 30 days", "2/10 EOM"),
    *("30 days after delivery", "10 days before the end of the month", "30 working days"),
    *("Net 1000", "Net 30.5", "Net 30 or net 60", "2/45 net 30", "3/10, 2/20, net 30", "Net"),
    *("30 jours fin de mois le 10", "31st of next month", "Net ٣٠", "1.5% interest after 30 days"),
    *("Net 30, 1.5% after 30 days", "2% after 10 days", "Net 30 + 2%", "1 " * 120),
]


@pytest.mark.parametrize("terms", WORDINGS, ids=str)
def test_the_usual_wordings_are_read(terms):
    assert {text: read_terms(text) for text in WORDINGS[terms]} == dict.fromkeys(
        WORDINGS[terms], terms
    )
    assert read_terms(str(terms)) == terms


def test_nothing_else_is_guessed():
    assert [text for text in NOT_GUESSED if read_terms(text)] == []


@pytest.mark.parametrize(
    ("fields", "due"),
    [
        ({"payment_terms": "End of next month"}, date(2026, 3, 31)),
        ({"payment_terms": "Net 30"}, date(2026, 3, 13)),
        ({"payment_terms": "Net 30", "payment_days": 10}, date(2026, 2, 21)),
        ({"payment_terms": "30 days end of month", "payment_days": 30}, date(2026, 3, 30)),
        ({"payment_days": 10, "payment_days_from": MONTH}, date(2026, 3, 10)),
        ({"payment_days_from": MONTH}, date(2026, 2, 28)),
        ({"payment_days": 0, "payment_days_from": ""}, date(2026, 2, 11)),
        ({"discount_terms": "2/10 net 30"}, date(2026, 3, 13)),
        ({"payment_terms": "As agreed"}, None),
    ],
)
def test_an_invoice_of_11_february_falls_due(fields, due):
    assert Vendor(**fields).due_on(date(2026, 2, 11)) == due


@pytest.mark.parametrize(
    ("fields", "summary"),
    [
        ({"payment_days": 30, "payment_days_from": MONTH}, "30 days after the end of the month"),
        ({"payment_days_from": NEXT_MONTH}, "End of next month"),
        ({"payment_terms": "2/10 net 30"}, "2/10 net 30"),
        ({"early_discount_percent": Decimal(2)}, "2% off for early payment"),
    ],
)
def test_the_summary_says_each_thing_once(fields, summary):
    vendor = Vendor(**fields)
    vendor.fill_figures()
    assert vendor.payment_summary == summary
