import pytest

from kc.runtime.limits import cgroup_limits


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/slurm/job7/step0/task0\n", ["slurm/memory.max", "slurm/job7/memory.max"]),
        (
            "5:cpu,cpuacct:/other\n4:memory:/slurm/job7/step0\n",
            ["memory/memory.limit_in_bytes", "memory/slurm/job7/memory.limit_in_bytes"],
        ),
        ("0::/the/hosts/name/for/this/container\n", ["memory.max", "memory/memory.limit_in_bytes"]),
    ],
)
def test_every_enclosing_cgroup_limits_the_memory(membership, files, tmp_path):
    contents = dict(zip(files, ["9000\n", "2000\n"], strict=True))
    contents |= {"slurm/job7/step0/memory.max": "max\n", "slurm/job8/memory.max": "1\n", "own": membership}
    for name, text in contents.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert sorted(cgroup_limits(str(tmp_path / "own"), str(tmp_path))) == [2000, 9000]


def test_a_machine_without_cgroups_has_no_such_limit(tmp_path):
    assert list(cgroup_limits(str(tmp_path / "none"), str(tmp_path))) == []
