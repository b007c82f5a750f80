from allauth.account import views as account
from allauth.mfa.base import views as mfa
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.urls import include, path, re_path

from organization.views import keys, sso, users
from organization.views.accounts import ResetRequested, SignIn
from organization.views.preferences import preferences
from organization.views.setup import setup_page

_users = [
    path("", users.UserList.as_view(), name="list"),
    path("invite/", users.user_form, name="invite"),
    path("two-factor/", users.two_factor_policy, name="two_factor"),
    path("<uuid:pk>/", users.user_detail, name="detail"),
    path("<uuid:pk>/edit/", users.user_form, name="edit"),
    path("<uuid:pk>/send-link/", users.send_link, name="send_link"),
    path("<uuid:pk>/deactivate/", users.deactivate, name="deactivate"),
    path("<uuid:pk>/reactivate/", users.reactivate, name="reactivate"),
    path("<uuid:pk>/reset-two-factor/", users.reset_two_factor, name="reset_two_factor"),
]
_keys = [
    path("", keys.key_list, name="list"),
    path("new/", keys.new_key, name="new"),
    path("<uuid:pk>/revoke/", keys.revoke_key, name="revoke"),
]
_two_factor = [
    path("", mfa.index, name="mfa_index"),
    path("authenticate/", mfa.authenticate, name="mfa_authenticate"),
    path("reauthenticate/", mfa.reauthenticate, name="mfa_reauthenticate"),
    path("activate/", totp.activate_totp, name="mfa_activate_totp"),
    path("deactivate/", totp.deactivate_totp, name="mfa_deactivate_totp"),
    path("codes/", recovery.view_recovery_codes, name="mfa_view_recovery_codes"),
    path("codes/new/", recovery.generate_recovery_codes, name="mfa_generate_recovery_codes"),
]

# Only these of allauth's pages: the others would let people sign up, or change their own email.
urlpatterns = [
    path("setup/<str:token>/", setup_page, name="setup"),
    path("users/", include((_users, "users"))),
    path("keys/", include((_keys, "keys"))),
    path("accounts/display/", preferences, name="preferences"),
    path("accounts/two-factor/", include(_two_factor)),
    path("accounts/oidc/<slug:provider_id>/", sso.start, name="openid_connect_login"),
    path("accounts/oidc/<slug:provider_id>/callback/", sso.finish, name="openid_connect_callback"),
    path("accounts/reauthenticate/", account.reauthenticate, name="account_reauthenticate"),
    path("accounts/login/", SignIn.as_view(), name="account_login"),
    path("accounts/logout/", account.logout, name="account_logout"),
    path("accounts/inactive/", account.account_inactive, name="account_inactive"),
    path("accounts/password/change/", account.password_change, name="account_change_password"),
    path("accounts/password/set/", account.password_set, name="account_set_password"),
    path("accounts/password/reset/", account.password_reset, name="account_reset_password"),
    path(
        "accounts/password/reset/done/",
        ResetRequested.as_view(),
        name="account_reset_password_done",
    ),
    path(
        "accounts/password/reset/key/done/",
        account.password_reset_from_key_done,
        name="account_reset_password_from_key_done",
    ),
    re_path(
        r"^accounts/password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>.+)/$",
        account.password_reset_from_key,
        name="account_reset_password_from_key",
    ),
]
