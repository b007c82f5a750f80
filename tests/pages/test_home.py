from tests.support.admin import rows


def test_a_new_admin_is_asked_for_the_address_that_orders_print(office, visit):
    admin = visit(office.admin)
    home = admin.get("/")
    assert "Example Ltd has no address" in home.text
    assert "has no address" not in visit(office.buyer).get("/").text

    address = {"code": "HQ", "line1": "1 Main Street", "city": "Salem", "country": "US"}
    home.follow("Add an address").form("#company_form").send(rows("addresses", address))

    assert "has no address" not in admin.get("/").text
