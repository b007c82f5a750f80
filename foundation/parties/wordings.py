"""The words of payment terms in English, German, French, Spanish, Italian and Dutch.

They are in small letters, without accents or punctuation.
"""


def _any_of(*languages: str) -> str:
    return "|".join(languages)


# Each standard word, with what it stands for. Earlier ones are looked for first.
PHRASES = {
    "eonm": _any_of(
        "end of (?:the )?(?:next month|following month|month following)|eonm|eofm",
        "ende (?:des )?(?:folgemonats?|(?:nachsten|naechsten|folgenden) monats)",
        "fin d[eu] mois (?:suivant|prochain)",
        "(?:fin|final|finales) del? (?:mes siguiente|proximo mes|siguiente mes)",
        "fine (?:del )?mese (?:successivo|prossimo)",
        "einde? (?:van )?(?:de )?volgende maand",
    ),
    "eom": _any_of(
        "end of (?:the )?(?:current )?month|month end|eom|e o m",
        "monatsende|ende des monats",
        "fin d[eu] mois|fdm",
        "(?:fin|final|finales) del? mes",
        "fine (?:del )?mese|fm|f m|dffm",
        "einde? (?:van )?(?:de )?maand|maandeinde",
    ),
    "next": _any_of(
        "(?:next|following) month|month following",
        "folgemonats?",
        "mois suivant",
        "mes siguiente",
        "mese successivo",
        "volgende maand",
    ),
    "net": _any_of(
        "nett|n|strictly net|without (?:deduction|discount)",
        "(?:rein )?netto(?: kasse)?|ohne (?:abzug|skonto)",
        "nets|sans escompte",
        "netos?|sin descuento",
        "netti|senza sconto",
        "zonder korting",
    ),
    "discount": _any_of(
        "(?:early payment |cash |settlement )?discount|off",
        "skonto",
        "escompte",
        "descuento|dto|pronto pago",
        "sconto",
        "(?:betalings)?korting",
    ),
    "days": _any_of(
        "(?:calendar )?days?",
        "(?:kalender)?tag(?:en?)?|tg",
        "jours?|j",
        "dias?",
        "giorn[io]|gg",
        "dagen|dag|dgn",
    ),
    "receipt": _any_of(
        "receipt",
        "(?:rechnungs)?erhalt|rechnungseingang",
        "reception",
        "recepcion",
        "ricevimento|vista fattura",
        "ontvangst",
    ),
    "now": _any_of(
        "immediate(?:ly)?",
        "sofort",
        "comptant|immediat(?:ement)?",
        "contado|inmediato",
        "rimessa diretta|immediato",
        "per direct|per omgaande|contant|onmiddellijk",
    ),
    "%": "percent|per cent|prozent|pour cent|por ciento|per cento|procent",
    "th": "st|nd|rd",
}

LATER = "after|from|nach|ab|desde|da|na"

_FILLERS = (
    "payment terms payable pay paid due within in on upon by at from after of the if for with or "
    "otherwise invoice date",
    "zahlbar zahlung zahlungsziel ziel fallig faellig innerhalb binnen von bei mit nach ab bis zum "
    "am der des oder sonst abzuglich abzgl rechnung rechnungsdatum rechnungsstellung",
    "paiement reglement a au sous dans les de d du la si pour ou sinon facture facturation",
    "pago pagadero al en desde por o fecha factura f",
    "pagamento entro da dalla della di per se oppure data fattura df",
    "betaling betalen betaalbaar betalingstermijn te bij na van of factuur factuurdatum",
)
# Words that do not change what the terms mean.
FILLERS = frozenset(word for language in _FILLERS for word in language.split())
