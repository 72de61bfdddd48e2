import numpy as np
import pytest

from base_models.fitting.sharing import shared

T = np.linspace(0.1, 1, 900).reshape(3, 1, 300)
# The second row tells the last two points apart, and the first does not.
B = np.array([[1.0, 2, 1, 2, 2], [3, 4, 3, 4, 5], [6, 6, 6, 6, 6]])[..., None]


def test_copies_are_computed_once():
    sizes = []

    def part(t, b, k):
        sizes.append(b.shape[1])
        return np.exp(-b * t) * k, t**k

    first, second = shared(part, T, b=B, k=np.full((3, 1, 1), 2.0))
    assert sizes == [3]
    np.testing.assert_array_equal(first, np.exp(-B * T) * 2)
    np.testing.assert_allclose(second, T * T)


@pytest.mark.parametrize(
    ("t", "b"),
    [(T, 2.0), (0.5, B), (T[0, 0], B), (T * B, B), (T, B + T), (T[:1], B[0]), (T, B[:1])],
)
def test_any_shapes_broadcast_as_usual(t, b):
    np.testing.assert_array_equal(shared(lambda t, b: t * b, t, b=b), t * b)
