import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.linalg import expm

from benchmarks.accuracy import shortwave as accuracy
from radcore.twostream import markov_chain, solve

SS, EDDINGTON = SCHEMES = "delta-ss", "delta-eddington"
HAZE, CUMULUS = 0.80418, 0.8588
FIELDS = "up", "down", "direct"


def homogeneous(tau, ssa, g, mu0, albedo=0.0, scheme=EDDINGTON, forward=None, layers=16):
    depths = np.full((1, layers), tau / layers)
    return solve(depths, ssa, g, mu0, albedo, scheme, forward=forward)


def stacked(fluxes):
    return np.array([getattr(fluxes, name) for name in FIELDS])


@st.composite
def atmospheres(draw):
    shape = draw(st.integers(1, 4)), draw(st.integers(1, 8))

    def numbers(size, low, high, *special):
        return draw(arrays(float, size, elements=st.floats(low, high) | st.sampled_from(special)))

    return {
        "tau": numbers(shape, 0, 5, 0, 1e-7, 60, 1000),
        "ssa": numbers(shape, 0, 1, 0, 1 - 1e-9, 1),
        "asymmetry": numbers(shape, -1, 1, 0, 0.85, 1),
        "mu0": numbers(shape[0], 1e-3, 1, 0.5, 1),
        "albedo": numbers(shape[0], 0, 1, 0, 1),
        "scheme": draw(st.sampled_from(SCHEMES)),
    }


# Souza (1995), tables 5.1 to 5.5, for an incident flux of π μ₀: up at the top, diffuse at the
# ground, and net at 0, ½, ¾ and all of the depth. Table 5.4 is recomputed; see the manual.
@pytest.mark.parametrize(
    ("case", "scheme", "forward", "expected"),
    [
        ((1, 1, HAZE, 1), SS, None, [0.220, 1.766, 2.922, 2.922, 2.922, 2.922]),
        ((1, 1, HAZE, 1), EDDINGTON, None, [0.198, 1.787, 2.943, 2.943, 2.943, 2.943]),
        ((1, 0.9, HAZE, 1), SS, None, [0.166, 1.478, 2.975, 2.801, 2.716, 2.634]),
        ((1, 0.9, HAZE, 1), EDDINGTON, None, [0.147, 1.500, 2.994, 2.822, 2.738, 2.655]),
        ((1, 0.9, HAZE, 0.5), SS, None, [0.229, 0.846, 1.342, 1.182, 1.116, 1.059]),
        ((1, 0.9, HAZE, 0.5), EDDINGTON, None, [0.219, 0.858, 1.352, 1.193, 1.128, 1.071]),
        ((64, 1, CUMULUS, 1), SS, 0.47, [2.852, 0.290]),
        ((64, 1, CUMULUS, 1), EDDINGTON, None, [2.637, 0.505]),
        ((64, 0.9, CUMULUS, 1), SS, 0.47, [0.390, 0.000, 2.751]),
    ],
)
def test_haze_and_cumulus_of_the_paper(case, scheme, forward, expected):
    fluxes = homogeneous(*case, scheme=scheme, forward=forward)
    found = np.array([fluxes.up[0, 0], fluxes.diffuse[0, -1], *fluxes.net[0, [0, 8, 12, 16]]])
    assert np.pi * case[-1] * found[: len(expected)] == pytest.approx(expected, abs=0.002)


# Table 5.7: planetary reflectance, then global flux, each by SS and by Eddington.
@pytest.mark.parametrize(
    ("mu0", "albedo", "tau", "expected"),
    [
        (1, 0, 1, [0.342, 0.338, 0.658, 0.662]),
        (0.6, 0, 1, [0.459, 0.452, 0.541, 0.548]),
        (0.1, 0, 1, [0.700, 0.671, 0.300, 0.329]),
        (1, 0.25, 1, [0.436, 0.444, 0.752, 0.741]),
        (0.6, 0.25, 1, [0.537, 0.540, 0.618, 0.614]),
        (0.1, 0.25, 1, [0.743, 0.724, 0.343, 0.368]),
        (1, 0.25, 0.15, [0.279, 0.285, 0.961, 0.954]),
        (0.6, 0, 0.06, [0.048, 0.048, 0.952, 0.952]),
    ],
)
def test_rayleigh_atmosphere_of_the_paper(mu0, albedo, tau, expected):
    both = [homogeneous(tau, 1, 0, mu0, albedo, scheme) for scheme in SCHEMES]
    found = [*(f.reflectance[0] for f in both), *(f.down[0, -1] for f in both)]
    assert found == pytest.approx(expected, abs=0.001)


@pytest.mark.parametrize("detuning", [0, 1e-7, -1e-4, 0.2])
def test_resonance_matches_the_integrated_equations(detuning):
    tau, ssa = 2.0, 0.5
    alpha1, alpha2 = 2 - ssa, ssa  # equation 2.33 for isotropic scattering
    mu0 = (1 + detuning) / np.sqrt(alpha1**2 - alpha2**2)
    source = ssa / (2 * mu0)
    system = [[-alpha1, alpha2, source], [-alpha2, alpha1, -source], [0, 0, -1 / mu0]]
    through = expm(tau * np.array(system))  # equation 2.30, for (down, up, beam)
    reflected = -through[1, 2] / through[1, 1]
    diffuse = through[0, 1] * reflected + through[0, 2]
    fluxes = homogeneous(tau, ssa, 0, mu0, scheme=SS, layers=1)
    assert [fluxes.up[0, 0], fluxes.diffuse[0, 1]] == pytest.approx([reflected, diffuse], abs=1e-6)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    ("limit", "near"),
    [
        ((5, 1), (5, 1 - 1e-8)),
        ((5, 0), (5, 1e-8)),
        ((0, 0.9), (1e-8, 0.9)),
        ((1000, 1), (1000, 1 - 1e-11)),
    ],
)
def test_limits_are_continuous(scheme, limit, near):
    at, beside = (stacked(homogeneous(*case, 0.8, 0.6, 0.3, scheme)) for case in (limit, near))
    assert at == pytest.approx(beside, abs=2e-6)


def test_a_pure_absorber_follows_beers_law():
    fluxes = homogeneous(3, 0, 0.5, 0.4)
    assert fluxes.down[0] == pytest.approx(np.exp(-np.linspace(0, 3, 17) / 0.4), rel=1e-5)
    assert not fluxes.up.any()


def test_thick_cloud_over_a_white_ground_returns_all_light():
    fluxes = homogeneous(1000, 1, 0.85, 0.5, albedo=1)
    assert np.abs(fluxes.net).max() < 1e-5


def test_no_light_from_a_sun_below_the_horizon():
    fluxes = stacked(solve(np.ones((3, 4)), 0.9, 0.5, [-0.3, 0, 0.5], 0.2))
    assert not fluxes[:, :2].any()
    assert fluxes[:, 2].all()


def test_close_to_sixteen_stream_disort():
    random = np.random.default_rng(1)
    optics = [random.uniform(low, high, (20, 16)) for low, high in ((0, 1), (0.9, 1), (0, 0.85))]
    truth = accuracy.exact(*optics, 0.7, 0.2)
    assert accuracy.ours(*optics, 0.7, 0.2, EDDINGTON) == pytest.approx(truth, abs=0.02)


@given(atmospheres(), st.none() | st.floats(0, 1))
def test_kernel_and_markov_chain_agree_and_energy_closes(given_, forward):
    fluxes, chain = solve(**given_, forward=forward), markov_chain(**given_, forward=forward)
    assert stacked(fluxes) == pytest.approx(stacked(chain.fluxes), abs=1e-5)
    ground = (1 - given_["albedo"]) * fluxes.down[:, -1]
    fates = np.column_stack([fluxes.reflectance, ground, fluxes.absorption])
    assert fates == pytest.approx(chain.final, abs=1e-5)
    assert fates.sum(axis=1) == pytest.approx(1, abs=1e-5)
    assert min(fluxes.up.min(), fluxes.diffuse.min(), fluxes.direct.min()) >= 0


@given(atmospheres(), st.floats(0, 1))
def test_splitting_layers_changes_nothing(given_, share):
    split = {name: np.repeat(given_[name], 2, axis=1) for name in ("tau", "ssa", "asymmetry")}
    split["tau"] *= np.resize([share, 1 - share], split["tau"].shape[1])
    finer = stacked(solve(**given_ | split))[..., ::2]
    assert finer == pytest.approx(stacked(solve(**given_)), abs=1e-5)


@given(st.lists(st.integers(0, 199), max_size=80))
def test_a_subset_of_columns_gives_the_same_bits(columns):
    random = np.random.default_rng(2)
    inputs = [*random.random((3, 200, 5)), *random.random((2, 200))]
    subset = solve(*(array[columns] for array in inputs))
    assert np.array_equal(stacked(subset), stacked(solve(*inputs))[:, columns])


def test_heating_rate_returns_the_absorbed_energy():
    fluxes = homogeneous(np.log(2), 0, 0, 1, layers=1)
    # Half of 1000 W m-2 into 1000 hPa of air, at g / cp = 9.76 K/km.
    expected = 500 * 9.76e-3 / 1e5 * 86400
    assert fluxes.heating_rate([0, 1000], 1000)[0] == pytest.approx([expected], rel=1e-3)
    with pytest.raises(ValueError, match="pressure must rise"):
        fluxes.heating_rate([1000, 0], 1000)


@pytest.mark.parametrize("solver", [solve, markov_chain])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tau": np.ones(3)}, r"tau must have the shape \(column, layer\)"),
        ({"ssa": np.ones((3, 2))}, r"ssa must have the shape \(2, 3\)"),
        ({"mu0": np.ones(3)}, r"mu0 must have the shape \(2,\)"),
        ({"tau": [[1, 1, 1], [1, 1, -2]]}, "tau must be finite and at least 0, not -2"),
        ({"tau": np.full((2, 3), np.inf)}, "tau must be finite"),
        ({"ssa": 1.01}, "ssa must be finite and from 0 to 1"),
        ({"asymmetry": np.nan}, "asymmetry must be finite"),
        ({"mu0": 30}, "mu0 must be finite and from -1 to 1"),
        ({"albedo": [0.1, -0.1]}, "albedo must be"),
        ({"forward": 2}, "forward must be"),
        ({"scheme": "eddington"}, "scheme must be one of"),
    ],
)
def test_wrong_input_is_named(solver, change, message):
    good = {"tau": np.ones((2, 3)), "ssa": 0.9, "asymmetry": 0.5, "mu0": 0.5, "albedo": 0.1}
    with pytest.raises(ValueError, match=message):
        solver(**good | change)
