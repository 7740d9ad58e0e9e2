import tomllib

from hypothesis import given
from hypothesis import strategies as st

from bathtub.base.toml.edits import Put, edited
from bathtub.base.toml.text import assignment, comment

VALUES = st.recursive(
    st.text() | st.booleans() | st.integers(-(2**63), 2**63 - 1) | st.floats(allow_nan=False),
    lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner),
    max_leaves=6,
)


@given(st.text(), VALUES | st.lists(st.text(min_size=20), min_size=6), st.text())
def test_whatever_is_written_reads_back_the_same(key, value, remark):
    assert tomllib.loads("\n".join([*comment(remark), assignment(key, value, remark)])) == {key: value}


def test_an_edit_can_hold_any_control_character():
    text = "".join(map(chr, range(0xA0)))
    assert tomllib.loads(edited("", [Put(("name",), text)])) == {"name": text}
