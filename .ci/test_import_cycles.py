"""The check for import circles finds them however they are spelled, and allows a folder's own mod.rs."""

import pytest
from import_cycles import main

ROOT = "mod a;\nmod b;\npub use a::{inner::Thing, A as Renamed};\n"


def check(tmp_path, files):
    for name, text in {"lib.rs": ROOT, "a/mod.rs": "", "a/inner.rs": "", **files}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return main([str(tmp_path)])


@pytest.mark.parametrize(
    "back",
    [
        "use crate::a::A;",
        "use crate::{a::{self}};",
        "use super::Thing;",
        "use crate::Renamed;",
        'fn f(quote: char) { if quote == \'"\' { crate::a::inner::g("") } }',
    ],
)
def test_a_circle_is_found(tmp_path, capsys, back):
    assert check(tmp_path, {"a/inner.rs": "use crate::b::B;", "b.rs": back}) == 1
    assert "a::inner uses crate::b::B, from b" in capsys.readouterr().out


def test_a_re_export_in_a_folder_hides_no_circle(tmp_path):
    files = {
        "a/mod.rs": "pub use inner::Thing;",
        "a/inner.rs": "use super::other::O;",
        "a/other.rs": "use super::Thing;",
    }
    assert check(tmp_path, {**files, "b.rs": ""}) == 1


def test_own_folders_comments_and_tests_are_no_circle(tmp_path):
    files = {
        "a/mod.rs": "use inner::Thing;\nuse crate::b::B;",
        "a/inner.rs": "use super::A;",
        "b.rs": "/// See [`crate::a::A`].\nstruct B;\n#[cfg(test)]\nmod tests {\n use crate::a::A;\n}",
    }
    assert check(tmp_path, files) == 0
