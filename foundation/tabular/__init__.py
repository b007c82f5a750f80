"""The one reader of CSV, TSV, XLSX, XLS and ODS files. Start at `reader.open_table`."""
