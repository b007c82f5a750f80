from tests.support.office import PASSWORD
from tests.support.signing_in import app_code


def test_an_invited_colleague_chooses_a_password_and_enrolls(
    look, window, office, browser, live_server, settings
):
    settings.EMAIL_BACKEND = "foundation.mail.backends.SavedMailBackend"
    settings.BASE_URL = live_server.url
    admin = window(office.admin)
    admin.goto("/users/invite/")
    admin.get_by_label("Email").fill("pat@example.com")
    admin.get_by_label("Must use two-factor").check()
    admin.get_by_role("button", name="Invite").click()
    look(admin, "invitation 1 link")

    pat = browser.window(live_server.url)
    pat.goto(admin.get_by_label("Their link").input_value())
    for box in pat.locator("[type=password]").all():
        box.fill(PASSWORD)
    look(pat, "invitation 2 password")
    pat.get_by_role("button", name="Save the password").click()
    pat.get_by_role("link", name="Sign in").click()
    pat.get_by_label("Email").fill("pat@example.com")
    pat.get_by_label("Password").fill(PASSWORD)
    pat.get_by_role("button", name="Sign in").click()

    pat.get_by_role("textbox").fill(app_code(pat.locator("#secret").inner_text()))
    look(pat, "invitation 3 app")
    pat.get_by_role("button", name="Switch on").click()
    look(pat, "invitation 4 recovery codes")
    pat.get_by_role("link", name="Continue").click()
    pat.get_by_role("heading", name="Home").wait_for()
