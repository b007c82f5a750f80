"""Figures, dates and small components. Every template has these without a `{% load %}`."""

from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms, template
from django.template.defaultfilters import date as format_date
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe
from lucide.templatetags.lucide import lucide

from foundation.locales import active_locale, format_day, format_moment
from foundation.money.formats import format_amount, format_money, format_number

register = template.Library()

NOTHING = "–"


@register.filter
def money(value: Decimal | None, currency: str) -> str:
    return NOTHING if value is None else format_money(value, currency)


@register.filter
def amount(value: Decimal | None, currency: str) -> str:
    return NOTHING if value is None else format_amount(value, currency)


@register.filter
def number(value: Decimal | int | None) -> str:
    return NOTHING if value is None else format_number(Decimal(value))


@register.filter
def day(value: date | None) -> str:
    """A calendar date, which no time zone shifts."""
    if not value:
        return NOTHING
    return format_html('<time datetime="{}">{}</time>', value.isoformat(), format_day(value))


@register.filter
def moment(value: datetime | None) -> str:
    if not value:
        return NOTHING
    local = timezone.localtime(value)
    shown, exact = format_moment(local), format_date(local, "Y-m-d H:i:s T")
    return format_html('<time datetime="{}" title="{}">{}</time>', local.isoformat(), exact, shown)


@register.simple_tag
def icon(name: str) -> SafeString:
    return mark_safe(lucide(name, size=16, aria_hidden="true", **{"class": "icon"}))


@register.simple_tag
def badge(state: str, label: str) -> SafeString:
    """The stylesheet gives each state its color and shape; the label always says it in words."""
    return format_html('<span class="badge" data-state="{}">{}</span>', state, label)


@register.inclusion_tag("ui/guard.html", takes_context=True)
def guard(context: template.Context, version: Any = None) -> dict[str, Any]:
    """What every form that writes carries: two tokens, the version shown and its locale."""
    return {
        "csrf_token": context.get("csrf_token"),
        "token": uuid4().hex,
        "version": version,
        "locale": locale_name(),
    }


@register.simple_tag
def locale_name() -> str:
    return str(active_locale() or "")


@register.simple_tag(takes_context=True)
def nav_link(
    context: template.RequestContext, route: str, icon_name: str, label: str
) -> SafeString:
    url, path = reverse(route), context.request.path
    is_here = path == url or (url != reverse("home") and path.startswith(url))
    current = "page" if is_here else "false"
    return format_html(
        '<a href="{}" aria-current="{}">{} {}</a>', url, current, icon(icon_name), label
    )


@register.simple_tag(takes_context=True)
def tab(context: template.RequestContext, route: str, label: str, *args: Any) -> SafeString:
    url = reverse(route, args=args)
    current = "page" if context.request.path == url else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)


@register.inclusion_tag("ui/tile.html")
def tile(route: str, icon_name: str, label: str, about: str, *args: Any) -> dict[str, Any]:
    url = reverse(route, args=args)
    return {"url": url, "icon_name": icon_name, "label": label, "about": about}


@register.inclusion_tag("ui/fact.html")
def fact(label: str, value: Any) -> dict[str, Any]:
    """One row of a `<dl>`, or nothing if there is no value. A list shows one item a line."""
    values = value if isinstance(value, list | tuple) else [value]
    return {"label": label, "values": [each for each in values if each and each != NOTHING]}


@register.simple_tag
def fields(form: forms.BaseForm, names: str) -> SafeString:
    """Some of a form's fields, each with its label, errors and hint."""
    return format_html_join("", "{}", ((form[name].as_field_group(),) for name in names.split()))


@register.filter
def pairs(mapping: Mapping[str, Any]) -> list[tuple[str, Any]]:
    """For users' keys: `mapping.items` in a template would find a key named "items" first."""
    return list(mapping.items())
