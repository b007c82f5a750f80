"""Form fields for structured values."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from foundation.parties.countries import country_choices
from foundation.parties.values import Address
from foundation.ui.forms import TextField

ADDRESS_PARTS = {
    "name": _("Name"),
    "line1": _("Street"),
    "line2": _("Line 2"),
    "line3": _("Line 3"),
    "city": _("City"),
    "region": _("State or region"),
    "postal_code": _("Postal code"),
    "country": _("Country"),
    "code": _("Code"),
}


class AttributesField(TextField):
    """Custom attributes, one `name: value` a line. An indented line continues the one before."""

    def __init__(self, **kwargs: Any) -> None:
        options = {"label": _("Custom attributes"), "help_text": _("One “name: value” a line.")}
        super().__init__(required=False, **{**options, **kwargs})

    def prepare_value(self, value: Any) -> Any:
        return attributes_text(value) if isinstance(value, dict) else value

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().to_python(self.prepare_value(initial)) != super().to_python(data)

    def clean(self, value: Any) -> dict[str, str]:
        attributes: dict[str, str] = {}
        name = ""
        for line in super().clean(value).split("\n"):
            if name and line.startswith("  "):
                attributes[name] += "\n" + line[2:]
            elif line.strip():
                name, text = _name_and_value(line)
                if name in attributes:
                    raise forms.ValidationError(gettext("“%s” is there twice.") % name[:60])
                attributes[name] = text
        return attributes


def attributes_text(attributes: dict[str, str]) -> str:
    return "\n".join(f"{name}: {text}".replace("\n", "\n  ") for name, text in attributes.items())


def _name_and_value(line: str) -> tuple[str, str]:
    name, colon, text = line.partition(": " if ": " in line else ":")
    if not colon or not name.strip():
        raise forms.ValidationError(gettext("Write “%s” as name: value.") % line[:60])
    return name.strip(), text.strip()


class AddressWidget(forms.Widget):
    """A choice from an address book, or an address written out."""

    template_name = "ui/address_widget.html"
    WRITTEN = "*"

    def __init__(self) -> None:
        super().__init__()
        self.book: list[tuple[str, str]] = []

    def value_from_datadict(self, data: Any, files: Any, name: str) -> Address | str | None:
        choice = data.get(name, "")
        if choice != self.WRITTEN:
            return choice.removeprefix("=") or None
        parts: dict[str, Any] = {
            part: data.get(f"{name}-{part}", "").strip() for part in ADDRESS_PARTS
        }
        return Address(**parts)

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, None, attrs)
        written = asdict(value) if isinstance(value, Address) and not value.from_book else {}
        context["widget"].update(
            chosen=address_choice(value),
            options=address_options(self.book),
            parts=[(part, label, written.get(part, "")) for part, label in ADDRESS_PARTS.items()],
            countries=country_choices(),
        )
        return context


class AddressChoiceField(forms.Field):
    """Cleans to a code in the book, an Address, or None."""

    widget = AddressWidget

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool(data != (initial.code if initial and initial.from_book else initial))


def address_choice(value: Address | str | None) -> str:
    if isinstance(value, Address):
        return f"={value.code}" if value.from_book else AddressWidget.WRITTEN
    return f"={value}" if value else ""


def address_options(book: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """Codes are marked with "=", so that no code can be mistaken for the other choices."""
    entries = [(f"={code}", text) for code, text in book]
    return [("", gettext("None")), *entries, (AddressWidget.WRITTEN, gettext("Another address…"))]
