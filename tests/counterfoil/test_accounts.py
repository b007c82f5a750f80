"""What the commands for users and keys store."""

import re
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from foundation.audit.queries import history_of
from organization.models import User
from organization.queries import usable_key


def run(*arguments):
    output = StringIO()
    call_command(*arguments, stdout=output)
    return output.getvalue()


def printed_password(output):
    return re.search(r"^Password: (\S+)$", output, re.MULTILINE)[1]


def test_a_new_user_has_their_roles_and_the_printed_password(office):
    branch = office.add_company("BRANCH")
    roles = ["--role", "buyer", "--role", "approver"]
    output = run("add_user", "Pat@Example.com", *roles, "--company", "branch")

    user = User.objects.get(email="pat@example.com")
    assert set(user.roles) == {"buyer", "approver"}
    assert (user.all_companies, list(user.companies.all())) == (False, [branch])
    assert user.check_password(printed_password(output))


def test_a_user_is_a_requester_by_default_and_is_added_only_once(office):
    run("add_user", "pat@example.com")
    with pytest.raises(CommandError, match="email"):
        run("add_user", "PAT@example.com", "--role", "admin")

    assert User.objects.get(email="pat@example.com").roles == ["requester"]


def test_a_changed_password_is_in_the_trail(office):
    user = office.buyer.user
    earlier = history_of(user).count()
    output = run("changepassword", user.email)

    user.refresh_from_db()
    assert user.check_password(printed_password(output))
    assert [entry.door for entry in history_of(user)[earlier:]] == ["command"]


def test_a_key_has_only_the_scopes_that_were_named(office):
    email = office.buyer.user.email

    assert usable_key(run("add_api_key", email).strip()).scopes == []
    narrow = usable_key(run("add_api_key", email, "--scope", "orders:read").strip())
    assert (narrow.user.email, narrow.scopes) == (email, ["orders:read"])
    with pytest.raises(CommandError, match="“everything” is not one of"):
        run("add_api_key", email, "--scope", "everything")


def test_setting_up_again_is_refused(transactional_db, office):
    company = ["--company", "Other", "--currency", "EUR", "--country", "DE"]
    with pytest.raises(CommandError, match="already set up"):
        run("setup", *company, "--admin-email", "other@example.com")


def test_createsuperuser_points_to_the_command_that_does_it():
    with pytest.raises(CommandError, match="add_user EMAIL --role admin"):
        run("createsuperuser")
