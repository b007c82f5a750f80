"""The process that opens a workbook. It loads no Django, so it starts at once and stays small."""


class Refused(Exception):
    """Its argument is a reason that `foundation.tabular.workbooks` puts into words."""
