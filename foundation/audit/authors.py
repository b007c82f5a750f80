"""Who made a change, and through which door."""

from typing import Protocol
from uuid import UUID

from django.db import models
from django.utils.translation import gettext_lazy as _


class Door(models.TextChoices):
    PAGES = "pages", _("pages")
    ADMIN = "admin", _("admin")
    API = "api", _("API")
    PAZY = "pazy", _("Pazy format")
    EXSITED = "exsited", _("Exsited format")
    LIGHTYEAR = "lightyear", _("Lightyear format")
    CONCUR = "concur", _("Concur format")
    SUPPLIER = "supplier", _("supplier's page")
    COMMAND = "command", _("command line")
    IMPORT = "import", _("import")
    TASK = "task", _("background task")


class Author(Protocol):
    @property
    def user_id(self) -> UUID | None: ...

    @property
    def name(self) -> str: ...

    @property
    def door(self) -> Door: ...

    @property
    def key_name(self) -> str:
        """The API key that was used, if any."""
