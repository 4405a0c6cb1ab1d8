import pytest

from perish_core.planning.events import Event
from perish_core.planning.ordering.basis import order_basis
from perish_core.planning.ordering.daily_forecast import day_after
from perish_core.planning.shop.range import Range
from perish_core.planning.shop.shop_file import ShopFile
from perish_core.sales import read_files
from perish_core.sales.sample import SAMPLE_NAME, sample_file
from perish_ui.screens.sales.product_charts import forecast_chart
from tests.core.planning.tills import job_of


def test_the_chart_shows_the_forecast_that_the_orders_rest_on_with_its_events():
    history = read_files([(SAMPLE_NAME, sample_file())])
    usual = job_of(Range(history, ShopFile()), "Sourdough loaf")
    busy = job_of(Range(history, ShopFile(events=(Event(day_after(history), factor=1.5),))), "Sourdough loaf")
    _, mean, band = forecast_chart(busy.demand).series
    assert mean.y == pytest.approx(order_basis(busy).terms.forecast.mean[:14])
    assert mean.y[0] == pytest.approx(1.5 * forecast_chart(usual.demand).series[1].y[0])
    assert ((band.y[0] < mean.y) & (mean.y < band.y[1])).all()


def test_undated_sales_have_no_chart():
    history = read_files([("sales.csv", b"Product,Units,Price\n" + b"Bun,5,1.2\nBun,7,1.1\n" * 9)])
    job = job_of(Range(history, ShopFile()))
    assert forecast_chart(job.demand) is None
