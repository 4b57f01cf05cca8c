"""A topology from an array or a picture."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import eso
from eso.cli import execute
from eso.optimise.given import given_topology
from eso.optimise.structure import whole_structure


@pytest.fixture(scope="module")
def cleaned(beam16):
    whole = whole_structure(beam16.case)
    return lambda source: given_topology(source, whole, "topology")


def blurred(solid):
    return ndimage.gaussian_filter(solid.reshape(30, 2, 53, 2).mean(axis=(1, 3)), 1.0)


def panels(solid):
    """The voids that the bars enclose, but for pinholes."""
    voids, _ = ndimage.label(np.pad(~solid, 1, constant_values=True))
    return int(np.sum(np.bincount(voids.ravel())[2:] > 40))


def test_beam_16_halved_and_blurred_gives_a_passing_design(beam16, tmp_path, monkeypatch):
    monkeypatch.delattr("eso.optimise.eso.Remover")
    np.save(tmp_path / "density.npy", blurred(beam16.topology()))
    given = ["--topology", str(tmp_path / "density.npy"), "--out", str(tmp_path / "out")]
    assert execute(["run", "O-0.3-16", *given, "--no-figures"]) == 0
    result = eso.load_result(tmp_path / "out")
    assert result.status == "pass" and result.to_dict()["optimisation"]["method"] == "given"
    words = [text.get_text() for text in eso.plot(result, "truss").texts]
    assert "Given topology" in words and "Optimal topology" not in words


def test_its_own_topology_is_taken_cell_for_cell(beam16, cleaned):
    assert np.array_equal(cleaned(beam16.topology()).solid, beam16.topology())


@pytest.mark.parametrize(
    "spoil",
    [
        lambda solid, rng: blurred(solid),
        lambda solid, rng: solid + rng.normal(0, 0.15, solid.shape),
        lambda solid, rng: solid ^ (rng.random(solid.shape) < 0.05),
        lambda solid, rng: np.kron(solid, np.ones((3, 3))) * 0.5 + 0.3,
        lambda solid, rng: np.where(solid, 0.98, np.nan).tolist(),
    ],
    ids=["blurred", "noisy", "speckled", "fine and dull", "voids not a number"],
)
def test_thin_bars_survive_the_cleaning(beam16, cleaned, spoil):
    solid = beam16.topology()
    given = cleaned(spoil(solid, np.random.default_rng(0)))
    assert panels(given.solid) == panels(solid) == 6 and not given.warnings
    assert (given.solid & solid).sum() > 0.97 * solid.sum() > 0.7 * given.solid.sum()


@pytest.mark.parametrize("kind", ["png", "jpg", "transparent", "16 bits"])
def test_a_picture_has_its_material_dark_and_its_top_at_the_top(beam16, cleaned, tmp_path, kind):
    solid = np.kron(beam16.topology()[::-1], np.ones((4, 4), np.uint8))
    path = tmp_path / ("picture.jpg" if kind == "jpg" else "picture.png")
    if kind == "transparent":
        pixels = np.dstack([0 * solid] * 3 + [255 * solid])
    else:
        pixels = (1 - solid) * (np.uint16(60_000) if kind == "16 bits" else np.uint8(255))
    Image.fromarray(pixels).save(path)
    assert (cleaned(path).solid != beam16.topology()).mean() < 0.03


def test_a_short_gap_at_a_bearing_is_bridged(beam16, cleaned):
    solid = beam16.topology()
    solid[-4:-1] = False
    assert ndimage.label(cleaned(solid).solid)[1] == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda solid: solid[::-1], "upside down"),
        (lambda solid: ~solid, "negative"),
        (lambda solid: solid * 255, "runs from 0 to 255"),
        (lambda solid: solid * 0, "no material"),
        (lambda solid: solid.ravel(), "shape"),
        (lambda solid: np.where(solid, np.inf, 0), "runs from"),
        (lambda solid: [[0, 1], [1]], "unequal"),
        (lambda solid: "missing.npy", "not a file"),
    ],
)
def test_a_wrong_array_names_the_remedy(beam16, cleaned, change, words):
    with pytest.raises(eso.InputError, match=words):
        cleaned(change(beam16.topology()))


def test_a_damaged_or_pickled_file_is_refused(beam16, cleaned, tmp_path):
    path = tmp_path / "density.npy"
    np.save(path, beam16.topology())
    whole = path.read_bytes()
    for content in (whole[:-50], whole[:20], b"", b"0 1\n1 0\n"):
        path.write_bytes(content)
        with pytest.raises(eso.InputError, match="density.npy"):
            cleaned(path)
    np.save(path, np.array([{}, {}]), allow_pickle=True)
    with pytest.raises(eso.InputError, match="not an array of numbers"):
        cleaned(path)


def test_what_is_changed_or_lost_is_warned_of(beam16, cleaned):
    solid = beam16.topology()
    assert "dropped" in cleaned(ndimage.binary_erosion(solid)).warnings[0]
    assert "not symmetric" in cleaned(solid & (np.arange(106) < 53)).warnings[0]
    assert "proportions" in cleaned(solid[:, ::2]).warnings[0]
    assert "no load path" in cleaned(np.ones((30, 53))).warnings[0]
