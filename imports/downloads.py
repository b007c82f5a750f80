from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from foundation.exports.writers import export
from imports.models import Import
from imports.queries import all_problems


def problems_download(upload: Import) -> HttpResponseBase:
    rows = ((each.row, each.column, each.code, each.message) for each in all_problems(upload))
    return export("import-problems", "csv", [_("Row"), _("Column"), _("Code"), _("Problem")], rows)
