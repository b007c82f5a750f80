"""Setting up and signing in."""

from organization.models import Company, User
from organization.queries import setup_token
from tests.support.office import PASSWORD

ANSWERS = {
    "company": "Example Ltd",
    "currency": "EUR",
    "country": "DE",
    "admin_email": "admin@example.com",
    "password": PASSWORD,
}


def test_the_set_up_link_works_once(visit):
    link = f"/setup/{setup_token()}/"
    form = visit().get(link).form()

    assert form.send(ANSWERS).path == "/"
    assert form.send(ANSWERS, admin_email="late@example.com").status == 404
    assert (Company.objects.get().currency, User.objects.count()) == ("EUR", 1)


def test_a_guessed_set_up_link_does_nothing(visit):
    assert visit().post(f"/setup/{'0' * 40}/", ANSWERS).status == 404
    assert not User.objects.exists()


def test_a_weak_password_stores_nothing(visit):
    page = visit().get(f"/setup/{setup_token()}/").form().send(ANSWERS, password="password")

    assert "too common" in page.text
    assert not Company.objects.exists()


def test_signing_in_leads_to_the_page_that_was_asked_for(office, visit):
    order = office.draft()
    form = visit().get(order).form()

    assert form.send(login="buyer@example.com", password="wrong").path == "/accounts/login/"
    assert form.send(login="Buyer@example.com", password=PASSWORD).path == order.get_absolute_url()
