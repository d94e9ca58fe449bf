import pytest

from symlink.errors import InputError
from symlink.signing.roles import choose_slot, slots_for

BOARD = slots_for(
    ["Author", "Reviewer", "Reviewer", "Sys. engineer"], ["Équipe RF", "", "Quality office", ""]
)


def test_slots_are_distinct_and_fit_for_pdf():
    assert [slot.role for slot in BOARD] == ["Author", "Reviewer", "Reviewer (2)", "Sys. engineer"]
    assert [slot.field for slot in slots_for(["A.B", "A B", "."])] == ["A B", "A B (2)", "Signature"]
    assert [slot.role for slot in slots_for([])] == ["Signature"]


@pytest.mark.parametrize(
    ("signed", "signer", "asked", "taken"),
    [
        ([], "Quality office", None, "Reviewer (2)"),
        ([], "RF, equipe", None, "Author"),
        ([], "Sys. engineer", None, "Sys. engineer"),
        ([], "Visitor", None, "Reviewer"),
        (["Reviewer", "Reviewer (2)", "Sys. engineer"], "Visitor", None, "Author"),
        ([], "Quality office", "reviewer", "Reviewer (2)"),
        (["Reviewer"], "Visitor", "Reviewer", "Reviewer (2)"),
        ([], "Quality office", "Author", "Author"),
    ],
)
def test_which_role_a_signer_takes(signed, signer, asked, taken):
    slot, why = choose_slot(BOARD, signed, signer, asked)
    assert slot.role == taken
    assert bool(why) == (asked is None)


@pytest.mark.parametrize(
    ("signed", "asked", "message"),
    [
        ([], "Auther", "Did you mean Author"),
        (["Author"], "Author", "already signed"),
        (["Author"], None, "your role, Author, is already signed"),
        ([slot.role for slot in BOARD], None, "every role has already signed"),
    ],
)
def test_roles_that_cannot_be_taken(signed, asked, message):
    with pytest.raises(InputError, match=message):
        choose_slot(BOARD, signed, "Équipe RF", asked)
