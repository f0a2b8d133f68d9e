from bnb.system.source import digest


def test_the_digest_follows_the_modules_and_nothing_else(tmp_path):
    def of(folder, files):
        for name, text in files.items():
            (tmp_path / folder / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / folder / name).write_bytes(text)
        return digest(tmp_path / folder)

    plain = of("plain", {"bounds/flows/a.py": b"x = 1\n"})
    assert plain == of("moved", {"bounds/flows/a.py": b"x = 1\r\n", "bnb/._a.py": b"litter"})
    assert plain != of("edited", {"bounds/flows/a.py": b"x = 2\n"})
    assert plain != of("renamed", {"bounds/flows/b.py": b"x = 1\n"})
