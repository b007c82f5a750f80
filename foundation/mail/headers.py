"""Users' text in mail headers."""

from email.utils import formataddr


def header_text(text: str) -> str:
    """One printable line that no mail program will decode into something else."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    # "=?" opens an encoded word (RFC 2047), which could hide a line break.
    return " ".join(printable.replace("=?", "= ?").split())


def named_address(name: str, address: str) -> str:
    # Cut short: an encoded name that needs folding is refused by Django's header check.
    short_name = header_text(name).encode()[:45].decode(errors="ignore")
    return formataddr((header_text(name)[:70] if name.isascii() else short_name, address))
