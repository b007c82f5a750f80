"""Who may do what: every permission, with the roles that hold it and the scope that a key needs."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    ADMIN = "admin", _("Admin")
    BUYER = "buyer", _("Buyer")
    REQUESTER = "requester", _("Requester")
    APPROVER = "approver", _("Approver")
    RECEIVER = "receiver", _("Receiver")
    PAYABLES = "payables", _("Payables")
    AUDITOR = "auditor", _("Auditor")


class Scope(models.TextChoices):
    """What an API key is limited to. Any scope of a subject includes reading that subject."""

    ORDERS_READ = "orders:read", _("Read orders")
    ORDERS_WRITE = "orders:write", _("Raise and manage orders")
    ORDERS_APPROVE = "orders:approve", _("Approve and reject orders")
    VENDORS_READ = "vendors:read", _("Read vendors")
    VENDORS_WRITE = "vendors:write", _("Change vendors")
    SKUS_READ = "skus:read", _("Read SKUs, units, warehouses and prices")
    SKUS_WRITE = "skus:write", _("Change SKUs, units, warehouses and prices")
    SETTINGS_READ = "settings:read", _("Read companies, taxes, rates and rules")
    SETTINGS_WRITE = "settings:write", _("Change companies, taxes, rates and rules")
    USERS_READ = "users:read", _("Read users and keys")
    USERS_WRITE = "users:write", _("Change users and keys")
    BYPASS_APPROVAL = "bypass_approval", _("Submitted orders skip approval")


class Permission(models.TextChoices):
    """Each label completes the sentence "You may not …"."""

    VIEW_OWN_ORDERS = "view_own_orders", _("see orders")
    VIEW_ALL_ORDERS = "view_all_orders", _("see other people's orders")
    RAISE_ORDERS = "raise_orders", _("raise or change orders")
    MANAGE_ORDERS = "manage_orders", _("manage issued orders or other people's orders")
    IMPORT_HISTORY = "import_history", _("import orders as already placed or closed")
    APPROVE = "approve", _("approve or reject")
    ADD_NOTES = "add_notes", _("add notes")
    VIEW_VENDORS = "view_vendors", _("see vendors")
    CHANGE_VENDORS = "change_vendors", _("change vendors")
    VIEW_SKUS = "view_skus", _("see SKUs")
    CHANGE_SKUS = "change_skus", _("change SKUs, units, warehouses or prices")
    VIEW_SETTINGS = "view_settings", _("see settings")
    CHANGE_SETTINGS = "change_settings", _("change settings")
    VIEW_USERS = "view_users", _("see users and keys")
    CHANGE_USERS = "change_users", _("change users or keys")
    VIEW_AUDIT = "view_audit", _("see the whole audit trail")


_EVERYONE = frozenset(Role)
_BUYERS = frozenset({Role.ADMIN, Role.BUYER})
_ADMINS = frozenset({Role.ADMIN})
_OVERSEERS = frozenset({Role.ADMIN, Role.AUDITOR})

GRANTS: dict[Permission, tuple[frozenset[Role], Scope]] = {
    Permission.VIEW_OWN_ORDERS: (_EVERYONE, Scope.ORDERS_READ),
    Permission.VIEW_ALL_ORDERS: (_EVERYONE - {Role.REQUESTER}, Scope.ORDERS_READ),
    Permission.RAISE_ORDERS: (_BUYERS | {Role.REQUESTER}, Scope.ORDERS_WRITE),
    Permission.MANAGE_ORDERS: (_BUYERS, Scope.ORDERS_WRITE),
    Permission.IMPORT_HISTORY: (_ADMINS, Scope.ORDERS_WRITE),
    Permission.APPROVE: (frozenset({Role.APPROVER}), Scope.ORDERS_APPROVE),
    Permission.ADD_NOTES: (_EVERYONE - {Role.AUDITOR}, Scope.ORDERS_WRITE),
    Permission.VIEW_VENDORS: (_EVERYONE, Scope.VENDORS_READ),
    Permission.CHANGE_VENDORS: (_BUYERS, Scope.VENDORS_WRITE),
    Permission.VIEW_SKUS: (_EVERYONE, Scope.SKUS_READ),
    Permission.CHANGE_SKUS: (_BUYERS, Scope.SKUS_WRITE),
    Permission.VIEW_SETTINGS: (_EVERYONE, Scope.SETTINGS_READ),
    Permission.CHANGE_SETTINGS: (_ADMINS, Scope.SETTINGS_WRITE),
    Permission.VIEW_USERS: (_OVERSEERS, Scope.USERS_READ),
    Permission.CHANGE_USERS: (_ADMINS, Scope.USERS_WRITE),
    Permission.VIEW_AUDIT: (_OVERSEERS, Scope.USERS_READ),
}
