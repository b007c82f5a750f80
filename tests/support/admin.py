"""Finding one's way in the Django admin."""

from html import unescape

from django.urls import reverse


def url(target, page=None):
    """A model's list or a record's page, or else the page that is named, as in "delete"."""
    is_model = isinstance(target, type)
    page = page or ("changelist" if is_model else "change")
    name = f"admin:{target._meta.app_label}_{target._meta.model_name}_{page}"
    return reverse(name, args=[] if is_model else [target.pk])


def rows(prefix, *values, after=0):
    """What the browser sends for rows that were added to a table."""
    data = {f"{prefix}-TOTAL_FORMS": after + len(values)}
    for index, row in enumerate(values, start=after):
        data.update({f"{prefix}-{index}-{name}": value for name, value in row.items()})
    return data


def errors(page):
    """A refused form's messages by field. Those of the whole form are under None."""
    assert page.status == 400, page.text
    found = dict(page.response.context_data["adminform"].form.errors)
    for inline in page.response.context_data["inline_admin_formsets"]:
        for form in inline.formset.forms:
            found.update({form.add_prefix(name): texts for name, texts in form.errors.items()})

    messages = {None if name == "__all__" else name: texts[0] for name, texts in found.items()}
    shown = unescape(page.content.decode())
    unseen = {name: text for name, text in messages.items() if text not in shown}
    assert not unseen, f"{page.url} does not show {unseen}"
    return messages
