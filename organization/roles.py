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
    RECEIPTS_READ = "receipts:read", _("Read receipts and returns")
    RECEIPTS_WRITE = "receipts:write", _("Record receipts and returns")
    INVOICES_READ = "invoices:read", _("Read invoices, credit notes and payments")
    INVOICES_WRITE = "invoices:write", _("Enter, accept and void invoices and credit notes")
    INVOICES_APPROVE = "invoices:approve", _("Approve what accepted invoices bill beyond orders")
    INVOICES_PAY = "invoices:pay", _("Record and reverse payments")
    BANK_ACCOUNTS_READ = "bank_accounts:read", _("Read vendors' bank accounts")
    BANK_ACCOUNTS_WRITE = "bank_accounts:write", _("Propose and confirm vendors' bank accounts")
    VENDORS_READ = "vendors:read", _("Read vendors")
    VENDORS_WRITE = "vendors:write", _("Change vendors")
    SKUS_READ = "skus:read", _("Read SKUs, units, warehouses and prices")
    SKUS_WRITE = "skus:write", _("Change SKUs, units, warehouses and prices")
    SETTINGS_READ = "settings:read", _("Read companies, taxes, rates and rules")
    SETTINGS_WRITE = "settings:write", _("Change companies, taxes, rates and rules")
    USERS_READ = "users:read", _("Read users and keys")
    USERS_WRITE = "users:write", _("Change users and keys")
    WEBHOOKS_WRITE = "webhooks:write", _("Manage webhooks, which tell of orders and invoices")
    BYPASS_APPROVAL = "bypass_approval", _("Submitted orders skip approval")


# Receipts and invoices make no sense without their orders, so their scopes read those too.
READ_WITH = {"orders": ("receipts", "invoices")}


class Permission(models.TextChoices):
    """Each label completes the sentence "You may not …"."""

    VIEW_OWN_ORDERS = "view_own_orders", _("see orders")
    VIEW_ALL_ORDERS = "view_all_orders", _("see other people's orders")
    RAISE_ORDERS = "raise_orders", _("raise or change orders")
    MANAGE_ORDERS = "manage_orders", _("manage issued orders or other people's orders")
    IMPORT_HISTORY = "import_history", _("import orders as already placed or closed")
    APPROVE = "approve", _("approve or reject")
    DELEGATE = "delegate", _("delegate approvals")
    ADD_NOTES = "add_notes", _("add notes")
    VIEW_RECEIPTS = "view_receipts", _("see receipts")
    RECEIVE = "receive", _("record receipts or returns")
    ADD_RECEIPT_NOTES = "add_receipt_notes", _("add notes to receipts")
    VIEW_INVOICES = "view_invoices", _("see invoices")
    ENTER_INVOICES = "enter_invoices", _("enter, change, accept or void invoices")
    APPROVE_INVOICES = "approve_invoices", _("approve or reject invoices")
    ADD_INVOICE_NOTES = "add_invoice_notes", _("add notes to invoices")
    PAY = "pay", _("record or reverse payments")
    APPLY_RATES = "apply_rates", _("apply an exchange rate to an issued order")
    VIEW_BANK_ACCOUNTS = "view_bank_accounts", _("see bank accounts")
    PROPOSE_BANK_ACCOUNTS = "propose_bank_accounts", _("propose or retire bank accounts")
    CONFIRM_BANK_ACCOUNTS = "confirm_bank_accounts", _("confirm bank accounts")
    VIEW_VENDORS = "view_vendors", _("see vendors")
    CHANGE_VENDORS = "change_vendors", _("change vendors")
    VIEW_SKUS = "view_skus", _("see SKUs")
    CHANGE_SKUS = "change_skus", _("change SKUs, units, warehouses or prices")
    VIEW_SETTINGS = "view_settings", _("see settings")
    CHANGE_SETTINGS = "change_settings", _("change settings")
    VIEW_USERS = "view_users", _("see users and keys")
    CHANGE_USERS = "change_users", _("change users or keys")
    MANAGE_WEBHOOKS = "manage_webhooks", _("see or change webhooks")
    OPERATE = "operate", _("see to background work")
    VIEW_AUDIT = "view_audit", _("see the whole audit trail")


_EVERYONE = frozenset(Role)
_BUYERS = frozenset({Role.ADMIN, Role.BUYER})
_ADMINS = frozenset({Role.ADMIN})
_OVERSEERS = frozenset({Role.ADMIN, Role.AUDITOR})
_PAYABLES = frozenset({Role.PAYABLES})
_FINANCE = _BUYERS | _PAYABLES

GRANTS: dict[Permission, tuple[frozenset[Role], Scope]] = {
    Permission.VIEW_OWN_ORDERS: (_EVERYONE, Scope.ORDERS_READ),
    Permission.VIEW_ALL_ORDERS: (_EVERYONE - {Role.REQUESTER}, Scope.ORDERS_READ),
    Permission.RAISE_ORDERS: (_BUYERS | {Role.REQUESTER}, Scope.ORDERS_WRITE),
    Permission.MANAGE_ORDERS: (_BUYERS, Scope.ORDERS_WRITE),
    Permission.IMPORT_HISTORY: (_ADMINS, Scope.ORDERS_WRITE),
    Permission.APPROVE: (frozenset({Role.APPROVER}), Scope.ORDERS_APPROVE),
    Permission.DELEGATE: (_ADMINS | {Role.APPROVER}, Scope.SETTINGS_WRITE),
    Permission.ADD_NOTES: (_EVERYONE - {Role.AUDITOR}, Scope.ORDERS_WRITE),
    Permission.VIEW_RECEIPTS: (_EVERYONE, Scope.RECEIPTS_READ),
    Permission.RECEIVE: (frozenset({Role.RECEIVER}), Scope.RECEIPTS_WRITE),
    Permission.ADD_RECEIPT_NOTES: (_EVERYONE - {Role.AUDITOR}, Scope.RECEIPTS_WRITE),
    Permission.VIEW_INVOICES: (_FINANCE | {Role.APPROVER, Role.AUDITOR}, Scope.INVOICES_READ),
    Permission.ENTER_INVOICES: (_PAYABLES, Scope.INVOICES_WRITE),
    Permission.APPROVE_INVOICES: (frozenset({Role.APPROVER}), Scope.INVOICES_APPROVE),
    Permission.ADD_INVOICE_NOTES: (_FINANCE | {Role.APPROVER}, Scope.INVOICES_WRITE),
    Permission.PAY: (_PAYABLES, Scope.INVOICES_PAY),
    Permission.APPLY_RATES: (_PAYABLES, Scope.INVOICES_WRITE),
    Permission.VIEW_BANK_ACCOUNTS: (_FINANCE | {Role.AUDITOR}, Scope.BANK_ACCOUNTS_READ),
    Permission.PROPOSE_BANK_ACCOUNTS: (_FINANCE, Scope.BANK_ACCOUNTS_WRITE),
    Permission.CONFIRM_BANK_ACCOUNTS: (_ADMINS | _PAYABLES, Scope.BANK_ACCOUNTS_WRITE),
    Permission.VIEW_VENDORS: (_EVERYONE, Scope.VENDORS_READ),
    Permission.CHANGE_VENDORS: (_BUYERS, Scope.VENDORS_WRITE),
    Permission.VIEW_SKUS: (_EVERYONE, Scope.SKUS_READ),
    Permission.CHANGE_SKUS: (_BUYERS, Scope.SKUS_WRITE),
    Permission.VIEW_SETTINGS: (_EVERYONE, Scope.SETTINGS_READ),
    Permission.CHANGE_SETTINGS: (_ADMINS, Scope.SETTINGS_WRITE),
    Permission.VIEW_USERS: (_OVERSEERS, Scope.USERS_READ),
    Permission.CHANGE_USERS: (_ADMINS, Scope.USERS_WRITE),
    Permission.MANAGE_WEBHOOKS: (_ADMINS, Scope.WEBHOOKS_WRITE),
    Permission.OPERATE: (_ADMINS, Scope.SETTINGS_WRITE),
    Permission.VIEW_AUDIT: (_OVERSEERS, Scope.USERS_READ),
}
