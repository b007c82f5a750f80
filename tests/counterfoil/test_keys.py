from counterfoil.keys import replace_key, stored_key


def test_a_key_that_a_restore_replaces_is_kept_beside_the_new_one(tmp_path):
    path = tmp_path / "audit"
    earlier = stored_key(path)

    replace_key(path, "from the archive")
    replace_key(path, "from the archive")

    (kept,) = tmp_path.glob("audit.replaced-*")
    assert (stored_key(path), kept.read_text()) == ("from the archive", earlier)
    assert kept.stat().st_mode & 0o077 == 0
