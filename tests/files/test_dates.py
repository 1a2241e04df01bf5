import datetime as dt

import pytest

from loadcomp import InputError
from loadcomp.files.dates import parse_date


@pytest.mark.parametrize("text", ["2027-03-21", "2027/3/21", "21.03.2027", "21/03/2027", "03/21/2027"])
def test_a_date_that_can_mean_one_day_is_read(text):
    assert parse_date(text) == dt.date(2027, 3, 21)


@pytest.mark.parametrize(
    ("text", "cause"), [("03/10/2027", "day or month first"), ("2027-02-30", "not a day"), ("21.03.27", "not a date")]
)
def test_any_other_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_date(text)
