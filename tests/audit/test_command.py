import pytest
from audit_kit import SOUND, SOUND_MARGIN
from pytest import approx

GAIN = "link.receiver.antenna.gain"
WAIVER = f"waivers: [{{rule: aperture-limit, term: {GAIN}, reason: An array of five}}]\n"


@pytest.fixture
def spec(cli, tmp_path):
    def write(more=""):
        (tmp_path / "spec.yaml").write_text(f"symlink: 1\n{SOUND}{more}", encoding="utf-8")
        return tmp_path / "spec.yaml"

    return write


def test_a_sound_spec(cli, spec):
    outcome = cli("audit", spec())
    assert (outcome.status, outcome.out) == (0, "No findings.\n")


def test_an_error_is_told_in_full(cli, spec):
    outcome = cli("audit", spec(), "--set", f"{GAIN}=55 dBi")
    assert outcome.status == 1
    for words in (
        "[aperture-limit]",
        "G_max = 10 * log10(",
        "link.margin is 8.9 dB, not 16.1 dB",
        "1 error.",
    ):
        assert words in outcome.out


@pytest.mark.parametrize(
    ("more", "setting", "status", "words"),
    [
        ("", "link.transmitter.eirp=17.0 dBW", 0, "1 warning."),
        ("", "link.required_margin=10 dB", 1, "1 unmet requirement."),
        (WAIVER, f"{GAIN}=55 dBi", 0, "Reason: An array of five"),
        ("claims: {link.margin: 99 dB}\n", "link.frequency=8 GHz", 0, "Claims are not checked"),
    ],
)
def test_only_errors_and_unmet_requirements_fail(cli, spec, more, setting, status, words):
    outcome = cli("audit", spec(more), "--set", setting)
    assert outcome.status == status and words in outcome.out


def test_json_has_the_finding_and_no_folder(cli, spec, tmp_path):
    outcome = cli("audit", spec(f"cases: {{big: {{{GAIN}: 55 dBi}}}}\n"), "--json")
    (finding,) = outcome.json["findings"]
    keys = ("rule", "severity", "term", "file", "line", "cases")
    assert [finding[key] for key in keys] == ["aperture-limit", "error", GAIN, "spec.yaml", 13, ["big"]]
    assert finding["margins"][0]["corrected"] == approx(SOUND_MARGIN, abs=0.002)
    assert outcome.status == 1 and tmp_path.name not in outcome.out


def test_calc_warns_in_short(cli, spec):
    outcome = cli("calc", spec(), "--set", f"{GAIN}=55 dBi")
    assert outcome.status == 0 and "[aperture-limit]" in outcome.out and "G_max" not in outcome.out


def test_the_rules_are_listed_without_a_spec(cli):
    assert "aperture-limit" in cli("audit", "--rules", "--json").json
    assert cli("audit").status == 2
