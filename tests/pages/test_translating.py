"""Every word that a page or an email shows can be translated."""

import re

import lxml.html
import pytest
from babel.messages.catalog import Catalog
from babel.messages.mofile import write_mo

from tests.support.processes import CHECKOUT

_TRANSLATED = re.compile(
    r"{% blocktranslate.*?{% endblocktranslate %}|{#.*?#}|{%.*?%}|{{.*?}}", re.S
)
_SPOKEN = ("title", "alt", "placeholder", "aria-label", "data-label", "data-text")
# The same in every language.
_NAMES = {"Counterfoil", "SHA", "API"}
# Blocks that fill in attributes.
_MARKUP = re.compile(r"{% block (width|form_attributes) %}.*?{% endblock %}")


def bare_words(template):
    page = lxml.html.fromstring(f"<div>{_TRANSLATED.sub(' ', _MARKUP.sub('', template))}</div>")
    for code in page.xpath("//style | //code"):
        code.drop_tree()
    texts = [*page.itertext(), *(each.get(name, "") for each in page.iter("*") for name in _SPOKEN)]
    return set(re.findall(r"[A-Za-z]{2,}", " ".join(texts))) - _NAMES


def test_no_template_has_a_word_outside_a_translation():
    paths = [path for kind in ("html", "txt") for path in CHECKOUT.glob(f"templates/**/*.{kind}")]
    found = {path.name: words for path in paths if (words := bare_words(path.read_text()))}

    assert len(paths) > 200
    assert found == {}


@pytest.mark.parametrize("template", ["<p>{{ n }} lines</p>", '<input aria-label="lines">'])
def test_a_bare_word_is_found(template):
    assert bare_words(template) == {"lines"}


def test_an_installations_own_catalog_is_used(visit, office, settings, tmp_path):
    catalog = Catalog("de")
    catalog.add("Orders", "Bestellungen")
    folder = tmp_path / "de" / "LC_MESSAGES"
    folder.mkdir(parents=True)
    with (folder / "django.mo").open("wb") as file:
        write_mo(file, catalog)
    settings.LOCALE_PATHS, settings.LANGUAGE_CODE = [tmp_path], "de"

    page = visit(office.buyer).get("/orders/")

    assert (page.texts("h1"), page.html.get("lang")) == (["Bestellungen"], "de")
