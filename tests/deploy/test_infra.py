"""The bucket's configuration, as far as it can be judged without the AWS provider."""

import json
import os
import re
import shutil
import subprocess
from fnmatch import fnmatchcase
from pathlib import Path

import hcl2
import pytest

from radcore.store.catalogue import CATALOGUE
from radcore.store.releases import LATEST

INFRA = Path(__file__).parents[2] / "infra"
TOOL = shutil.which("tofu") or shutil.which("terraform")
PUBLISHED = [LATEST, CATALOGUE, "releases/1/hourly.zarr/zarr.json"]
PRIVATE = ["work/lease.json", "work/raw/inmet/index.json"]

needs_terraform = pytest.mark.skipif(not TOOL, reason="neither OpenTofu nor Terraform is installed")


def terraform(*arguments, folder, text=""):
    offline = {"CHECKPOINT_DISABLE": "1", "TF_CLI_CONFIG_FILE": os.devnull}
    command, env = [TOOL, *arguments], os.environ | offline
    done = subprocess.run(command, cwd=folder, env=env, input=text, text=True, capture_output=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def evaluate(tmp_path):
    for name in ("variables.tf", "policies.tf"):
        shutil.copy(INFRA / name, tmp_path)

    def run(name, *variables):
        options = [f"-var={variable}" for variable in ("bucket=example", *variables)]
        text = terraform("console", *options, folder=tmp_path, text=f"jsonencode(local.{name})")
        return json.loads(json.loads(text))

    return run


def allows(policy, action, key):
    """Whether a statement allows the action on a key, or a listing of that prefix."""
    resource = "arn:aws:s3:::example" + ("" if action == "ListBucket" else f"/{key}")

    def matches(statement):
        prefixes = statement.get("Condition", {}).get("StringLike", {}).get("s3:prefix", ["*"])
        asked = [(f"s3:{action}", statement["Action"]), (resource, statement["Resource"])]
        return all(
            any(fnmatchcase(value, pattern) for pattern in patterns)
            for value, patterns in [*asked, (key, prefixes)]
        )

    return any(s["Effect"] == "Allow" and matches(s) for s in policy["Statement"])


@needs_terraform
def test_the_bucket_is_private_by_default(evaluate):
    assert [s["Effect"] for s in evaluate("bucket_policy")["Statement"]] == ["Deny"]


@needs_terraform
def test_the_public_may_read_releases_and_nothing_else(evaluate):
    policy = evaluate("bucket_policy", "public_read=true")
    for action in ("GetObject", "ListBucket"):
        assert all(allows(policy, action, key) for key in PUBLISHED)
        assert not any(allows(policy, action, key) for key in [*PRIVATE, ""])
    for action in ("PutObject", "DeleteObject"):
        assert not any(allows(policy, action, key) for key in PUBLISHED)


@needs_terraform
def test_the_writer_may_publish_and_prune_but_not_destroy(evaluate):
    policy = evaluate("writer_policy")
    for action in ("GetObject", "PutObject", "AbortMultipartUpload", "ListBucket"):
        assert all(allows(policy, action, key) for key in PUBLISHED + PRIVATE)
    assert all(allows(policy, "DeleteObject", key) for key in [PUBLISHED[-1], *PRIVATE])
    assert not allows(policy, "DeleteObject", LATEST)
    assert not allows(policy, "DeleteObjectVersion", PUBLISHED[-1])
    assert not allows(policy, "PutObject", "elsewhere")


@needs_terraform
def test_the_files_are_formatted():
    assert terraform("fmt", "-check", folder=INFRA) == ""


def test_no_lifecycle_rule_expires_a_current_object():
    [rules] = [
        block["rule"]
        for resource in hcl2.loads((INFRA / "bucket.tf").read_text())["resource"]
        for kind, blocks in resource.items()
        for block in blocks.values()
        if "lifecycle" in kind
    ]
    assert any("abort_incomplete_multipart_upload" in rule for rule in rules)
    for expiration in (block for rule in rules for block in rule.get("expiration", [])):
        assert not expiration.keys() & {"days", "date"}


def test_every_reference_is_declared_and_every_variable_is_used():
    text = "".join(path.read_text() for path in INFRA.glob("*.tf"))
    assert set(re.findall(r"\bvar\.(\w+)", text)) == set(re.findall(r'variable "(\w+)"', text))
    resources = set(re.findall(r'resource "(\w+)" "(\w+)"', text))
    assert set(re.findall(r"\b(aws_\w+)\.(\w+)", text)) <= resources
