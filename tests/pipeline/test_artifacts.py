import shutil

from radcore.flows.artifacts import markdown


def test_the_artifact_holds_the_summary_and_skill_with_names_as_text(
    small, clean, publish, tmp_path
):
    shutil.copytree(clean, tmp_path / "out")
    odd = tmp_path / "<b>[x](y).csv"
    odd.touch()

    outcome = publish(tmp_path / "out", inmet=[small, str(odd)])

    text, skill = markdown(outcome), outcome.release.skill
    assert outcome.release.id in text
    assert r"\<b\>\[x\](y).csv: the file is empty" in text
    rows = skill.query("task == 'gapfill' and variable == 'air_temperature'")
    first = rows[rows.subset == rows.subset.iloc[0]]
    assert f"| {len(first)} | {first.rmse.median():.3g} |" in text
    assert markdown(publish(tmp_path / "out", inmet=[small, str(odd)])).startswith("# Nothing new")
