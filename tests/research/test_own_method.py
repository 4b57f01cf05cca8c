"""A criterion, a callback and a starting topology from Python."""

import numpy as np
import pytest

import eso
from eso.case.write import case_data
from eso.store.folder import read_manifest


def same_path(one, other):
    a, b = one.evolution, other.evolution
    return np.array_equal(a.change_counts, b.change_counts) and np.array_equal(a.changed, b.changed)


@pytest.mark.parametrize("symmetric", [None, False])
@pytest.mark.parametrize("step", [3, 10])
def test_von_mises_as_a_criterion_is_ranking_by_stress(beam, step, symmetric):
    options = {"elements_per_step": step} | ({} if symmetric is None else {"symmetric": False})
    built_in = eso.optimise_topology(beam(ranking="stress", **options))
    own = eso.optimise_topology(beam(**options), criterion=lambda state: state.von_mises)
    assert same_path(own, built_in) and own.evolution.iterations > 100


def test_the_sensitivity_as_a_criterion_is_hard_kill_beso(beam):
    case = beam(method="beso", kill="hard", volume=0.5)
    own = eso.optimise_topology(case, criterion=lambda state: state.sensitivity)
    assert same_path(own, eso.optimise_topology(case))


def test_the_lowest_go_first_even_if_negative_or_undefined_in_voids(beam):
    def highest_first(state):
        height = np.broadcast_to(state.ys[1:, None], state.solid.shape)
        return np.where(state.solid, -height, np.nan)

    result = eso.optimise_topology(beam(volume=0.9, filter_radius=0), criterion=highest_first)
    gone = result.topology(0) & ~result.topology()
    assert gone[-1].any() and not gone[:-4].any()


@pytest.mark.parametrize(
    ("criterion", "words"),
    [
        (lambda state: None, "returned NoneType"),
        (lambda state: state.von_mises.T, r"shape \(30, 54\)"),
        (lambda state: state.von_mises * np.nan, "nan at iteration 0"),
    ],
)
def test_a_wrong_answer_of_the_criterion_is_explained(beam, criterion, words):
    with pytest.raises(eso.InputError, match=words):
        eso.optimise_topology(beam(), criterion=criterion)


def test_the_callback_sees_the_whole_member_at_every_step_and_changes_nothing(beam, optimised):
    states = []

    def meddle(state):
        states.append(state)
        if state.iteration % 2:
            state.solid[:] = state.von_mises[:] = state.displacement[:] = 0

    assert same_path(eso.optimise_topology(beam(), callback=meddle), optimised)
    assert [state.iteration for state in states] == optimised.history["iteration"].tolist()
    seen, whole = states[100], optimised.state(100)  # from the half, and from the whole member
    assert np.array_equal(seen.solid, optimised.topology(100))
    for name in ("xs", "ys", "stress", "von_mises", "compliance", "pi_d"):
        np.testing.assert_allclose(getattr(seen, name), getattr(whole, name), atol=1e-6)
    np.testing.assert_allclose(seen.displacement[..., 1], whole.displacement[..., 1], atol=1e-8)


def test_a_state_is_in_the_units_of_the_case_and_in_equilibrium():
    case = eso.load_case("transfer-girder")
    data = case_data(case)
    assert data["units"] == "US"
    result = eso.optimise_topology(eso.build_case(data | {"optimise": {"max_iterations": 1}}))
    state = result.state(0)
    shear = state.stress[:, :, len(state.xs) // 4, 2] @ np.diff(state.ys)
    reaction = result.evolution.elastic.reactions[:, 0, 1] / 4448.22
    np.testing.assert_allclose(-shear * data["geometry"]["thickness"], reaction, rtol=0.03)


@pytest.mark.parametrize("method", ["eso", "beso"])
def test_the_callback_can_end_the_run(beam, method):
    def stop(state):
        if state.iteration == 7:
            raise StopIteration

    result = eso.optimise_topology(beam(method=method), callback=stop)
    summary = result.to_dict()["optimisation"]
    assert (result.status, summary["stop"], summary["iterations"]) == ("pass", "callback", 7)


def test_a_steered_result_says_so_and_is_not_up_to_date_for_a_batch(beam, optimised, tmp_path):
    own = eso.optimise_topology(beam(), criterion=lambda state: state.von_mises)
    assert "own criterion" in own.to_dict()["optimisation"]["reason"]
    for result, is_reusable in ((optimised, True), (own, False)):
        result.save(tmp_path, figures=False)
        assert bool(read_manifest(tmp_path).fingerprint) == is_reusable


def test_eso_goes_on_from_a_start(beam, optimised):
    start = optimised.topology(150)
    result = eso.optimise_topology(beam(), start=start)
    assert np.array_equal(result.topology(1), start) and not (result.topology() & ~start).any()
    assert result.history["pi_d"][1] == pytest.approx(optimised.history["pi_d"][150])
    assert result.history["pi_d"].max() == pytest.approx(optimised.history["pi_d"].max(), abs=0.05)


def test_beso_grows_from_a_thin_start_to_its_volume(beam, optimised):
    result = eso.optimise_topology(beam(method="beso", volume=0.6), start=optimised.topology())
    volume = result.history["volume_fraction"]
    assert volume[1] < 0.5 and volume[-1] == pytest.approx(0.6, abs=0.01)
    assert result.history["elements_added"].sum() > 100
