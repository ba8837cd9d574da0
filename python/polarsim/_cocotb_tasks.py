"""What the monitor must know of cocotb's tasks and tests, and cocotb 2.1 has no public call for."""

from typing import Any

from cocotb import _test_manager
from cocotb.task import Task, current_task


def ends_test_well(error: BaseException | None) -> bool:
    """Whether `error` is no error, or what `cocotb.end_test` or `cocotb.pass_test` raises."""
    return error is None or isinstance(error, _test_manager.EndTest | _test_manager.TestSuccess)


def is_test_about_to_pass() -> bool:
    """Whether the test has ended without an error, so that cocotb is cancelling the tasks that are left."""
    test = _test_manager._current_test
    return test is not None and test._finishing and ends_test_well(test.exception())


def fail_ending_test(failure: Exception) -> None:
    """Fails the test that is ending. cocotb would miss an error that the last of its tasks raised."""
    test = _test_manager._current_test
    if test is None:
        raise failure
    test._abort(failure)


def is_being_cancelled(task: Task[Any]) -> bool:
    """Whether `task` has been told to end, and has not ended yet."""
    return task._must_cancel > 0


def survive_cancellation() -> None:
    """Lets the running task go on after a `CancelledError`, as cocotb's own `TaskManager` does."""
    current_task()._uncancel()
