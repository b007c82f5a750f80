"""Users' text in mail headers."""

from email.utils import formataddr, parseaddr

from django.core.mail.message import sanitize_address


def header_text(text: str) -> str:
    """One printable line that no mail program will decode into something else."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    # "=?" opens an encoded word (RFC 2047), which could hide a line break.
    return " ".join(printable.replace("=?", "= ?").split())


def named_address(name: str, address: str) -> str:
    """`address` under `name`, in place of any name that it had, and with its domain in ASCII."""
    address = sanitize_address(("", parseaddr(address)[1]), "utf-8")

    # Cut short: an encoded name that needs folding is refused by Django's header check.
    short_name = header_text(name).encode()[:45].decode(errors="ignore")
    return formataddr((header_text(name)[:70] if name.isascii() else short_name, address))
