from reports.views import home as home_page
from tests.support.admin import rows


def test_an_admin_is_still_asked_for_an_address_once_the_checklist_is_gone(office, visit):
    office.submitted()
    admin = visit(office.admin)
    home = admin.get("/")
    assert "Example Ltd has no address" in home.text
    assert "has no address" not in visit(office.buyer).get("/").text

    address = {"code": "HQ", "line1": "1 Main Street", "city": "Salem", "country": "US"}
    home.follow("Add an address").form().send(rows("addresses", address))

    assert "has no address" not in admin.get("/").text


def test_a_long_queue_is_counted_only_so_far(office, visit, monkeypatch):
    monkeypatch.setattr(home_page, "SHOWN", 1)
    monkeypatch.setattr(home_page, "MAX_COUNTED", 2)
    buyer, counts = visit(office.buyer), []
    for _each in range(3):
        office.draft()
        counts += buyer.get("/").texts("h2 .count")

    assert counts == ["1", "2", "2+"]
