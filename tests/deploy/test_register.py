import pytest

from deploy.register import deployments

ENVIRONMENT = {
    "DEPLOY_OUT": "s3://bucket",
    "DEPLOY_INMET": "2020-now '/inputs/my files'",
    "DEPLOY_ARM": " ",
    "RADCORE_DOWNLOAD__INMET_TOKEN": "dummy",
}


def test_both_flows_get_the_sources_and_run_one_at_a_time():
    nightly, backfill = deployments(ENVIRONMENT)
    for deployment in (nightly, backfill):
        assert deployment.parameters == {
            "out": "s3://bucket",
            "inmet": ["2020-now", "/inputs/my files"],
        }
        assert deployment.concurrency_limit == 1
    assert nightly.entrypoint == "radcore.flows.nightly.nightly"
    assert backfill.entrypoint == "radcore.flows.nightly.backfill"


@pytest.mark.parametrize("given, cron", [("", "0 3 * * *"), ("30 5 * * 1", "30 5 * * 1")])
def test_only_the_nightly_flow_has_a_schedule(given, cron):
    nightly, backfill = deployments(ENVIRONMENT | {"DEPLOY_CRON": given})
    assert [entry.schedule.cron for entry in nightly.schedules] == [cron]
    assert not backfill.schedules


@pytest.mark.parametrize("name", ["DEPLOY_OUT", "DEPLOY_INMET"])
def test_a_missing_variable_is_named(name):
    with pytest.raises(SystemExit, match=name):
        deployments(ENVIRONMENT | {name: ""})
