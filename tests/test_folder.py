import threading

import pytest

from radcore.folder import ConflictError, Folder, without_secrets


@pytest.fixture(params=["local", "s3"])
def folder(request, tmp_path):
    return (
        Folder.at(
            tmp_path / "a [1]" if request.param == "local" else request.getfixturevalue("s3").bucket
        )
        / "x"
    )


def test_files_are_written_listed_copied_and_removed(folder):
    assert (folder.sizes(), folder.children(), folder.exists("a")) == ({}, [], False)
    folder.write_all({"a/b": b"12345", "c": b""})
    (folder / "copy").copy_from(folder, ["a/b"])
    folder.remove(["c"])
    assert folder.sizes() == {"a/b": 5, "copy/a/b": 5}
    assert folder.children() == ["a", "copy"]
    assert folder.read("copy/a/b", 1, 3) == b"23"
    folder.clear()
    with pytest.raises(FileNotFoundError):
        folder.read("a/b")


def test_each_keeps_the_order_and_passes_on_an_error(folder):
    folder.write_all({"a": b"1", "b": b"2"})
    assert list(folder.each(folder.read, "bab")) == [b"2", b"1", b"2"]
    with pytest.raises(FileNotFoundError):
        list(folder.each(folder.read, "acb"))


def test_requests_to_a_bucket_overlap(s3):
    folder = Folder.at(s3.bucket)
    folder.write("a", b"1")
    together = threading.Barrier(4, timeout=30)

    def wait_for_the_others(method, path):
        together.wait()

    s3.intercept = wait_for_the_others
    assert list(folder.each(folder.read, "aaaa")) == [b"1"] * 4
    assert not together.broken


def test_a_conditional_write_loses_to_an_earlier_one(folder):
    folder.swap("pointer", b"one", None)
    with pytest.raises(ConflictError):
        folder.swap("pointer", b"rival", None)
    _, version = folder.read_versioned("pointer")
    folder.swap("pointer", b"two", version)
    with pytest.raises(ConflictError):
        folder.swap("pointer", b"rival", version)
    assert folder.read("pointer") == b"two"


def test_credentials_and_signatures_leave_urls():
    text = "GET 'https://me:pw@host/a.zip?signature=abc' failed?"
    assert without_secrets(text) == "GET 'https://host/a.zip' failed?"
