import io

import pytest
from django.core.management import CommandError, call_command

from procurement.models import PurchaseOrder

ORDERS = "Beleg;Date;Supplier;Amount;Color\nP-1;01/02/2027;New Ltd;1.234,50;red\n"


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def run(office, tmp_path):
    def run_command(command, text, *options, stderr=None):
        (tmp_path / "list.csv").write_text(text)
        output = io.StringIO()
        call_command(command, tmp_path / "list.csv", *options, stdout=output, stderr=stderr)
        return output.getvalue()

    return run_command


def test_each_refusal_names_the_option_that_settles_it(run):
    options = []
    for needed in ("--map=Beleg=number", "--date-order=dmy", "--create-vendors"):
        with pytest.raises(CommandError, match=needed.partition("=")[0]):
            run("import_orders", ORDERS, *options)
        options.append(needed)

    assert "nothing was stored" in run("import_orders", ORDERS, *options, "--dry-run")
    assert not PurchaseOrder.objects.exists()

    output = run("import_orders", ORDERS, *options, "--currency=eur")
    assert "Total: EUR 1,234.50" in output
    assert "Columns ignored: E “Color”" in output


def test_progress_shows_only_on_a_terminal(run):
    terminal, pipe = Terminal(), io.StringIO()
    run("import_vendors", "name\nAcme\nBolt\n", stderr=terminal)
    run("import_skus", "code,name\nA,Bolt\n", stderr=pipe)

    assert "2 of 2 rows" in terminal.getvalue()
    assert pipe.getvalue() == ""


def test_a_command_can_act_as_a_user(office, run):
    lines, draft = "description,amount\nGlue,5\n", office.draft()
    with pytest.raises(CommandError, match="You may not"):
        run("import_lines", lines, f"--order={draft}", f"--user={office.auditor.user.email}")
    assert "New lines: 1" in run("import_lines", lines, f"--order={draft}")


def test_a_missing_file(office, tmp_path):
    with pytest.raises(CommandError, match="No such file"):
        call_command("import_prices", tmp_path / "gone.csv")


def test_a_terminal_that_has_only_ascii(site, tmp_path):
    site.set_up()
    (tmp_path / "list.csv").write_text("name,Größe\nMüller,3\n", encoding="utf-8")
    output = site.run("import_vendors", str(tmp_path / "list.csv"), PYTHONIOENCODING="ascii")
    assert "Imported." in output
