import subprocess
import sys

import pytest
from django.conf import settings as django_settings

from foundation.money.currencies import MINOR_DIGITS
from foundation.money.formats import currency_symbol
from foundation.pdf.fonts import missing_font_message, select_fonts
from foundation.pdf.text import printable
from tests.support.fonts import IN_NO_FONT, make_font


@pytest.fixture
def folder(settings, tmp_path):
    settings.FONTS_DIR = tmp_path
    return tmp_path


def names(text, country=""):
    return [family.name for family in select_fonts(text, country).families]


def test_the_packaged_font_has_european_scripts_and_every_currency_symbol():
    symbols = "".join(map(currency_symbol, MINOR_DIGITS))
    selection = select_fonts(f"Болт Βίδα Śruba Đinh ốc {symbols}")

    assert [family.name for family in selection.families] == ["Inter"]
    assert selection.missing == ()


def test_an_added_font_comes_after_inter_and_before_the_systems(folder):
    make_font(folder, "Zeta Serif", "Б東")

    assert names("Б") == ["Inter"]
    assert names("Б東") == ["Inter", "Zeta Serif"]


def test_han_characters_are_drawn_as_in_the_readers_country(folder):
    for style in ("JP", "SC", "TC"):
        make_font(folder, f"Test Sans {style}", "骨")

    assert names("骨", "CN") == ["Inter", "Test Sans SC"]
    assert names("骨", "JP") == ["Inter", "Test Sans JP"]


def test_a_font_counts_from_when_it_is_added_until_it_is_removed(folder):
    assert select_fonts(IN_NO_FONT).missing == (IN_NO_FONT,)
    font = make_font(folder, "Added", IN_NO_FONT)
    assert select_fonts(IN_NO_FONT).missing == ()
    font.unlink()
    assert select_fonts(IN_NO_FONT).missing == (IN_NO_FONT,)


def test_files_that_are_no_fonts_are_passed_over(folder):
    (folder / "broken.ttf").write_bytes(b"not a font")
    make_font(folder, "Added", IN_NO_FONT)

    assert names(IN_NO_FONT) == ["Inter", "Added"]


def test_invisible_characters_need_no_font():
    assert select_fonts("é\t\r\n\x07\u200d\u2060\u3000\ufe0f\U000e0101").missing == ()


def test_pasted_text_loses_its_controls_and_direction_overrides():
    assert printable(" a\r\nb\tc\x07 \u202e12 e\u0301 ") == "a\nb c 12 é"


def test_many_missing_characters_are_counted_rather_than_listed():
    message = missing_font_message([chr(0x4E00 + n) for n in range(50)])

    assert "一 (U+4E00)" in message
    assert "and 38 more" in message


def test_starting_up_and_checking_european_text_do_not_load_typst():
    script = (
        "import sys, django; django.setup(); import counterfoil.urls, procurement.printing\n"
        "from foundation.pdf.fonts import select_fonts\n"
        "select_fonts('Болт ₹'); print('typst' in sys.modules)"
    )
    result = subprocess.run(
        [sys.executable, "-c", script],
        cwd=django_settings.ASSETS_DIR,
        capture_output=True,
        text=True,
    )

    assert result.stdout.strip() == "False", result.stderr
