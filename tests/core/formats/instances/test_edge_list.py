import pytest

import popmatch


@pytest.mark.parametrize(
    "text",
    [
        "u1 v1\nu1 v2\n",
        "# a star\r\n\r\n u1\tv1  # first\r\nu1   v2",
        "left,right\nu1,v1\n,\nu1, v2,\n",
        'u1 v1 {}\n"u1" "v2" {}\n',
        "u1;v1\nu1 ; v2\n",
    ],
)
def test_forms(text, tmp_path):
    (tmp_path / "graph").write_bytes(text.encode("utf-8-sig"))
    assert popmatch.read_graph(tmp_path / "graph") == [("u1", "v1"), ("u1", "v2")]


def test_names_with_spaces():
    assert popmatch.load_graph('Room 1,Desk 2\n"Room 1" "a, b"') == [
        ("Room 1", "Desk 2"),
        ("Room 1", "a, b"),
    ]


@pytest.mark.parametrize("line", ["u1", "u1 v2 v3", "u1,", "u1 v1", 'u1 " "'])
def test_faults_are_named_with_their_line(line):
    with pytest.raises(popmatch.ReadError) as caught:
        popmatch.load_graph(f"u1 v1\n\n{line}\n")
    assert caught.value.line == 3
