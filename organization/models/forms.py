"""What an organization adds to its orders: fields of its own, and lists of valid codes."""

from functools import cached_property

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from foundation.records.fields import MAX_ATTRIBUTE_NAME, MAX_ATTRIBUTE_VALUE
from foundation.records.models import CodedRecord, Part, validate_code

# The code of the form that an order has when it has none. It accepts any custom field.
OPEN_FORM = "PO"


class CustomForm(CodedRecord):
    """A named set of custom fields. Other systems call it a custom form or a policy."""

    is_for_orders = models.BooleanField(_("for purchase orders"), default=True)
    accepts_other_fields = models.BooleanField(
        _("accept other fields"),
        default=False,
        help_text=_("Otherwise a field that is not defined here is refused."),
    )
    allows_allocations = models.BooleanField(_("allow cost allocations"), default=True)

    owned_relations = ("fields",)

    class Meta(CodedRecord.Meta):
        verbose_name = _("custom form")
        verbose_name_plural = _("custom forms")

    @cached_property
    def field_list(self) -> list["CustomField"]:
        return list(self.fields.all())


class Level(models.TextChoices):
    ORDER = "order", _("Order")
    LINE = "line", _("Line")
    ALLOCATION = "allocation", _("Allocation")


class FieldType(models.TextChoices):
    TEXT = "text", _("Text")
    INTEGER = "integer", _("Whole number")
    NUMBER = "number", _("Number")
    DATE = "date", _("Date")
    BOOLEAN = "boolean", _("Yes or no")
    LIST = "list", _("List")


class CustomField(Part):
    form = models.ForeignKey(CustomForm, models.CASCADE, related_name="fields")
    level = models.CharField(_("level"), max_length=10, choices=Level, default=Level.ORDER)
    name = models.CharField(
        _("name"),
        max_length=MAX_ATTRIBUTE_NAME,
        validators=[validate_code],
        help_text=_("As other systems send it, such as Custom1."),
    )
    label = models.CharField(_("label"), max_length=100, blank=True)
    type = models.CharField(_("type"), max_length=10, choices=FieldType, default=FieldType.TEXT)
    is_required = models.BooleanField(_("required"), default=False)
    max_length = models.PositiveSmallIntegerField(
        _("maximum length"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_ATTRIBUTE_VALUE)],
    )
    values = models.TextField(
        _("list values"),
        max_length=200_000,
        blank=True,
        help_text=_("One a line. In a dependent list, write each as “parent value > value”."),
    )
    depends_on = models.CharField(
        _("depends on"),
        max_length=MAX_ATTRIBUTE_NAME,
        blank=True,
        help_text=_("The name of an earlier list at the same level."),
    )

    unaudited_fields = ("form",)

    class Meta(Part.Meta):
        verbose_name = _("custom field")
        verbose_name_plural = _("custom fields")
        constraints = [
            models.UniqueConstraint(fields=["form", "level", "name"], name="custom_field_name"),
        ]

    def __str__(self) -> str:
        return self.label or self.name

    @cached_property
    def options(self) -> dict[str, list[str]]:
        """The list's values by their parent's value, which is "" if it depends on nothing."""
        options: dict[str, list[str]] = {}
        for row in filter(str.strip, self.values.splitlines()):
            parent, _arrow, value = row.partition(">") if self.depends_on else ("", "", row)
            options.setdefault(parent.strip(), []).append(value.strip())
        return options


class ExpenseType(CodedRecord):
    """While there are none, a line may have any."""

    class Meta(CodedRecord.Meta):
        verbose_name = _("expense type")
        verbose_name_plural = _("expense types")


class AccountCode(CodedRecord):
    """While there are none, a line may have any."""

    class Meta(CodedRecord.Meta):
        verbose_name = _("account code")
        verbose_name_plural = _("account codes")
