from pathlib import Path

from headtx_tools import reference


def test_reference_pages_match_the_firmware_s_tables():
    for path, text in reference.pages(Path(__file__).parents[2] / "docs").items():
        assert path.read_text(encoding="utf-8") == text, f"{path.name} is stale; run `make reference`"
