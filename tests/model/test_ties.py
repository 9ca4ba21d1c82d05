"""Jobs that follow others and share resources: the faults that are named, and plain timing."""

from dataclasses import replace

import pytest

import sched_core as sc
from sched_core.planning.breaches import describe_breaches

A, B, C = sc.Job("a", 10, 100), sc.Job("b", 20, 100), sc.Job("c", 5, 100)
LINES = [sc.Line("L1"), sc.Line("L2")]


@pytest.mark.parametrize(
    ("jobs", "options", "words"),
    [
        (
            [replace(A, after="c"), replace(B, after="a"), replace(C, after="b")],
            {},
            "in a circle: a after c after b after a",
        ),
        ([replace(A, after="a")], {}, "in a circle: a after a"),
        ([A, replace(B, after=["a", "z"])], {}, "Job b follows z, which is not among the jobs"),
        ([replace(A, needs="Mold")], {"resources": {"Mould": 1}}, "needs Mold.*Write Mould"),
        (
            [replace(A, needs={"Crew": 3})],
            {"resources": {"Crew": 2}},
            "3 of Crew, whose capacity is 2",
        ),
        ([replace(A, needs={"Crew": 2})], {}, "2 of Crew, whose capacity is 1"),
        (
            [replace(A, wait_after=5), replace(B, after="a", fixed_start=12)],
            {},
            "Job b is pinned to start before a, which it follows",
        ),
        (
            [replace(A, needs="Die", fixed_start=0), replace(B, needs="Die", fixed_start=5)],
            {},
            "fixed starts of a and b overlap, and together they need more of Die",
        ),
        (
            [A],
            {"lines": [sc.Line("L1", changeover_needs="Setter")], "resources": {"Die": 1}},
            "A changeover on L1 needs Setter",
        ),
        ([A], {"time_objective": "speed"}, "time_objective must be tardiness or makespan"),
    ],
)
def test_bad_input_names_its_cause(jobs, options, words):
    with pytest.raises(sc.InputError, match=words):
        sc.Instance(jobs, **{"lines": LINES} | options)


def test_needs_and_links_can_be_given_in_any_usual_form():
    assert replace(A, needs="Die") == replace(A, needs={"Die": 1}) == replace(A, needs=["Die"])
    assert replace(A, needs=["Die", ("Die", 2)]).needs == (("Die", 3),)
    assert replace(B, after="a") == replace(B, after=["a", "a"])


def test_a_setup_is_done_ahead_but_holds_the_jobs_resources():
    def start_of_b(**rules):
        jobs = [replace(A, needs="Die", wait_after=3), replace(B, after="a", **rules)]
        instance = sc.Instance(jobs, first_setups=[0, 8], lines=LINES)
        return sc.Schedule(instance, [0, 1], lines=["L1", "L2"]).starts[1]

    assert (start_of_b(), start_of_b(needs="Die")) == (13, 18)


def test_a_line_that_runs_a_job_ahead_of_its_predecessor_breaks_the_rule():
    instance = sc.Instance([A, replace(B, after="a")])
    assert describe_breaches(sc.Schedule(instance, [1, 0])) == [
        "b starts 30 min before a has ended"
    ]


def test_a_pin_has_its_resources_reserved():
    jobs = [replace(A, needs="Die"), replace(B, needs="Die", fixed_start=5)]
    schedule = sc.Schedule(sc.Instance(jobs, lines=LINES), [0, 1], lines=["L1", "L2"])
    assert schedule.starts.tolist() == [25, 5] and not schedule.breaches


def test_a_wait_with_no_follower_and_an_unneeded_resource_tie_nothing():
    instance = sc.Instance([replace(A, wait_after=5), B], resources={"Die": 2})
    assert instance.is_plain and instance.fingerprint == sc.Instance([A, B]).fingerprint


def test_a_running_job_with_a_release_is_no_pin_before_another():
    assert sc.Instance([replace(A, running=True, release=5), replace(B, after="a")]).is_tied


def test_running_jobs_that_share_a_mould_are_named_as_running():
    jobs = [
        replace(job, running=True, needs="Die", line=line) for job, line in ((A, "L1"), (B, "L2"))
    ]
    with pytest.raises(sc.InputError, match="a and b are running, and together"):
        sc.Instance(jobs, lines=LINES)


def test_a_job_that_needs_its_lines_only_setter_is_told_so():
    lines = [sc.Line("L1", changeover_needs="Setter")]
    instance = sc.Instance([replace(A, needs="Setter")], first_setups=[5], lines=lines)
    assert describe_breaches(sc.Schedule(instance, [0])) == [
        "a and its changeover together need more of Setter than there is"
    ]
