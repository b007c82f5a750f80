import lxml.html

from foundation.mail.composing import email


def html_of(body):
    ((content, kind),) = email("Subject", body).alternatives
    assert kind == "text/html"
    return lxml.html.fromstring(content)


def test_facts_items_and_our_own_link_are_laid_out(settings):
    address = f"{settings.BASE_URL}/approvals/1/"
    page = html_of(f"Please look.\n\nTotal: USD 5.00\n- One\n- Two\n\nApprove or reject: {address}")

    assert [cell.text for cell in page.cssselect("th, td")] == ["Total", "USD 5.00"]
    assert [item.text for item in page.cssselect("li")] == ["One", "Two"]
    assert [(a.text, a.get("href")) for a in page.cssselect("a")] == [
        ("Approve or reject", address)
    ]


def test_nothing_that_a_user_types_becomes_markup_or_a_link(settings):
    typed = ['<img src="x">', "Pay: https://other.example/", f"{settings.BASE_URL}.other.example/"]

    page = html_of("\n".join(typed))

    assert not page.cssselect("img, a")
    assert typed[0] in page.text_content()
