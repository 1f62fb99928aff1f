"""What Python packs, the page's own script must unpack."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from radcore.report.packing import Column, script
from radcore.report.site import assets

# As text, because Playwright's own transport would drop a key named __proto__.
READ = """() => {
    const [header, packed] = window.last.delivery;
    const [facts, layout] = JSON.parse(header);
    const columns = Object.entries(unpack(packed, layout)).map(([name, a]) => [name, [...a]]);
    return [JSON.stringify(facts), Object.fromEntries(columns)];
}"""


@pytest.fixture(scope="module")
def unpack(browser):
    page = browser.new_page()
    page.add_script_tag(path=assets()["report/data.js"])

    def run(facts, columns):
        content = script(facts, columns).decode("ascii")
        page.add_script_tag(content=f"{content}window.last = document.currentScript;")
        return page.evaluate(READ)

    return run


whole_numbers = st.one_of(st.integers(-3, 3), st.integers(-(2**24), 2**24), st.just(np.nan))


@given(st.lists(arrays(np.float32, st.integers(0, 80), elements=whole_numbers), max_size=3))
def test_whole_numbers_and_gaps_come_back_unchanged(unpack, series):
    columns = unpack({}, {f"c{i}": Column(values) for i, values in enumerate(series)})[1]
    assert len(columns) == len(series)
    for i, values in enumerate(series):
        np.testing.assert_array_equal(columns[f"c{i}"], values)


def test_a_diurnal_wave_comes_back_rounded_in_under_a_byte_a_value(unpack):
    hours = np.arange(2400)
    noise = np.random.default_rng(1).normal(0, 0.3, len(hours))
    values = 20 + 8 * np.sin(2 * np.pi * hours / 24) + noise
    columns = {"t": Column(values, 0.1)}
    np.testing.assert_allclose(unpack({}, columns)[1]["t"], values, atol=0.0501)
    assert len(script({}, columns)) < len(values)


def test_exact_columns_keep_any_float(unpack):
    values = np.array([1e30, -9999.5, np.nan, 1e-12], np.float32)
    columns = unpack({}, {"flags": Column(np.ones(5, np.int8)), "any": Column(values, None)})[1]
    np.testing.assert_array_equal(columns["any"], values)
    assert columns["flags"] == [1] * 5


def test_text_stays_text(unpack):
    facts = unpack({"__proto__": '"); boom("</script>São'}, {})[0]
    assert facts == '{"__proto__":"\\"); boom(\\"</script>São"}'
