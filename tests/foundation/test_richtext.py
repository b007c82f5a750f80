import pytest

from foundation.files.downloads import safe_filename
from foundation.notes.richtext import sanitize


@pytest.mark.parametrize(
    ("written", "kept"),
    [
        ("<p>Due <b>Friday</b></p>", "<p>Due <b>Friday</b></p>"),
        ("<p>Hi</p><script>alert(1)</script>", "<p>Hi</p>"),
        ('<p onclick="alert(1)" style="color:red">Hi</p>', "<p>Hi</p>"),
        ('<img src="pixel.png" onerror="alert(1)">Hi', "Hi"),
        ('<a href="javascript:alert(1)">Hi</a>', '<a rel="noopener noreferrer">Hi</a>'),
        (
            '<a href="https://acme.example">Hi</a>',
            '<a href="https://acme.example" rel="noopener noreferrer">Hi</a>',
        ),
        ("<input onfocus=alert(1)>", "&lt;input onfocus=alert(1)&gt;"),
        ("Ask <sales@acme.example>\nif a < b", "Ask &lt;sales@acme.example&gt;<br>if a &lt; b"),
        ("Nuts &amp; bolts", "Nuts &amp; bolts"),
        ("acme.example/?q=7&region=eu&copy=2", "acme.example/?q=7&amp;region=eu&amp;copy=2"),
    ],
)
def test_a_note_keeps_words_and_formatting_and_nothing_that_runs(written, kept):
    assert sanitize(written) == kept
    assert sanitize(kept) == kept


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("../../quote.pdf", "quote.pdf"),
        ("C:\\Quotes\\見積.pdf", "見積.pdf"),
        ("quote\u202efdp.exe\r\n", "quotefdp.exe"),
        ("folder/", "file"),
    ],
)
def test_a_files_name_is_only_a_name(given, kept):
    assert safe_filename(given) == kept
