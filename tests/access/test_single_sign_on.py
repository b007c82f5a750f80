import pytest

from counterfoil.environment import environment_problems
from counterfoil.oidc import oidc_providers
from foundation.audit.authors import Door
from organization.access import Actor
from organization.models import User
from organization.services.users import save_user, set_active
from tests.support.office import SYSTEM
from tests.support.oidc import CLIENT_ID, CLIENT_SECRET, Provider
from tests.support.pages import Visitor
from tests.support.signing_in import ENTER_CODE, SIGN_IN, app_code, enroll, sign_in


@pytest.fixture
def provider(office, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    provider = Provider()
    provider.claims = {"sub": "7", "email": office.buyer.user.email.title(), "email_verified": True}
    settings.SOCIALACCOUNT_PROVIDERS = oidc_providers(
        {
            "COUNTERFOIL_OIDC_ISSUER": provider.url,
            "COUNTERFOIL_OIDC_CLIENT_ID": CLIENT_ID,
            "COUNTERFOIL_OIDC_CLIENT_SECRET": CLIENT_SECRET,
        }
    )
    yield provider
    provider.stop()


def way_back(provider, visitor):
    [link] = visitor.get("/orders/").html.cssselect("a[href*=oidc]")
    return provider.authorize(visitor.client.get(link.get("href"))["Location"])


def come_through(provider):
    visitor = Visitor()
    return visitor.get(way_back(provider, visitor))


def test_a_user_arrives_where_they_were_going_and_keeps_their_password(provider):
    page = come_through(provider)

    assert (page.path, page.texts(".who")) == ("/orders/", ["buyer@example.com"])
    assert sign_in("buyer@example.com").path == "/"


@pytest.mark.parametrize(
    ("claims", "reason"),
    [
        ({"email": "stranger@example.com"}, "has no access"),
        ({"email_verified": False}, "not verified"),
        ({"email_verified": "false"}, "not verified"),
        ({"email_verified": None}, "not verified"),
        ({"email": None}, "not verified"),
    ],
)
def test_only_a_users_verified_address_will_do(provider, claims, reason):
    provider.claims |= claims
    page = come_through(provider)

    assert (page.path, User.objects.count()) == (SIGN_IN, 2)
    assert reason in page.text


@pytest.mark.parametrize("claims", [{"aud": "other"}, {"iss": "other"}, {"exp": 1}, {"sub": "8"}])
def test_a_token_that_is_not_for_this_sign_in_is_refused(provider, claims):
    provider.token_claims = claims

    assert come_through(provider).path == SIGN_IN


def test_the_way_back_works_only_in_the_browser_that_set_out(provider, visit):
    assert visit().get(way_back(provider, visit())).path == SIGN_IN


def test_a_deactivated_user_stays_out(office, provider):
    set_active(office.buyer.user_id, actor=SYSTEM, is_active=False)

    assert "has no access" in come_through(provider).text


def test_the_second_factor_is_still_asked_for(provider):
    secret, _page = enroll("buyer@example.com")
    page = come_through(provider)

    assert page.path == ENTER_CODE
    assert page.form().send(code=app_code(secret)).path == "/orders/"


def test_someone_with_no_password_can_enroll(provider, visit):
    user = save_user(User(email="pat@example.com", requires_two_factor=True), actor=SYSTEM)
    provider.claims["email"] = user.email

    assert come_through(provider).texts("#secret")
    assert visit(Actor(user, Door.PAGES)).get("/").texts("#secret")


def test_a_provider_that_is_down_leaves_the_password(provider, visit):
    provider.stop()

    assert "use your password" in visit().get(SIGN_IN).follow("Continue with").text


@pytest.mark.parametrize("answer", [{"status": "ok"}, ["ok"]])
def test_an_issuer_that_is_no_provider_leaves_the_password(provider, visit, answer):
    provider.configuration = lambda: answer

    assert "use your password" in visit().get(SIGN_IN).follow("Continue with").text


def test_an_answer_that_names_nobody_leaves_the_password(provider, caplog):
    del provider.claims["sub"]

    assert "use your password" in come_through(provider).text
    assert "KeyError: 'sub'" in caplog.text


def test_it_is_off_unless_configured(office, visit):
    assert "Continue with" not in visit().get(SIGN_IN).text
    assert visit().get("/accounts/oidc/sso/").status == 404


def test_a_half_made_configuration_is_named():
    plain, partial = environment_problems({"COUNTERFOIL_OIDC_ISSUER": "http://id.example.com"})

    assert "with https" in plain
    assert "COUNTERFOIL_OIDC_CLIENT_ID and COUNTERFOIL_OIDC_CLIENT_SECRET" in partial
